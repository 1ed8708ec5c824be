//! The questions that every shape answers.

use std::fmt::Debug;
use std::sync::Arc;

use grid_core::Point;

use crate::BoundingBox;

/// Something that has an inside.
pub trait Solid<const D: usize>: Debug + Send + Sync {
    /// Whether a point is inside.
    fn contains(&self, position: Point<D>) -> bool;
}

/// A solid with a surface.
///
/// The answers agree with each other exactly, for points on the surface too: the crossings of a
/// segment enter and leave by turns, from the side of its start to the side of its end.
pub trait Shape<const D: usize>: Solid<D> {
    /// A box that holds it.
    fn bounds(&self) -> BoundingBox<D>;

    /// Where a segment crosses the surface, in order from its start. A wall of no thickness is
    /// entered and left at one point.
    fn crossings(&self, from: Point<D>, to: Point<D>) -> Vec<Crossing<D>>;

    /// The nearest point of the surface, unless the shape is empty or the position not finite.
    fn nearest(&self, position: Point<D>) -> Option<SurfacePoint<D>>;
}

/// A point on the surface of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint<const D: usize> {
    /// Where it is.
    pub position: Point<D>,
    /// The unit normal, out of the shape. At a corner it lies along the line to the point that was
    /// asked about.
    pub normal: Point<D>,
    /// Where it is on the surface.
    pub place: Place,
}

/// A place along an outline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Which of the shapes that were joined or subtracted it comes from, counted from 0.
    pub part: usize,
    /// Which of the outline's curves it lies on.
    pub curve: usize,
    /// The distance along that curve, with the shape on the left: from its point of greatest x if
    /// it is closed, and otherwise from its start.
    pub arc: f64,
}

/// A point where a segment passes through a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing<const D: usize> {
    /// From 0 at the segment's start to 1 at its end.
    pub fraction: f64,
    /// Which way the segment goes.
    pub passage: Passage,
    /// The point.
    pub point: SurfacePoint<D>,
}

/// The way through a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// Into the shape.
    Entry,
    /// Out of it.
    Exit,
}

impl<const D: usize> Solid<D> for Arc<dyn Solid<D>> {
    fn contains(&self, position: Point<D>) -> bool {
        self.as_ref().contains(position)
    }
}
