//! What the shape keys of one `[[body]]` give.

use grid_core::Point;

use super::{Figure, Kind};
use crate::case::Domain;
use crate::case::rotation::Rotation;

/// One connected solid.
#[derive(Clone)]
pub(crate) struct Shape<const D: usize> {
    pub(crate) solid: overset::Body<D>,
    /// The point that torques are taken about.
    pub(crate) center: Point<D>,
    /// The middle and the radius of a ball around it, or around a cylinder's section.
    pub(crate) middle: Point<D>,
    pub(crate) reach: f64,
    /// Its least radius, or for an outline twice the area over the perimeter.
    pub(crate) girth: f64,
    pub(crate) kind: Kind,
}

/// What is known before the keys of a shape are read.
pub(crate) struct Setting<'a, const D: usize> {
    pub(crate) name: &'a str,
    pub(crate) rotation: Rotation,
    pub(crate) scale: f64,
    pub(crate) domain: &'a Domain<D>,
}

pub(crate) struct Shapes<const D: usize> {
    /// Each has a name, and a force of its own.
    pub(crate) pieces: Vec<(String, Shape<D>)>,
    /// What the first release made of these keys, if that may differ.
    pub(crate) v1: Option<Shape<D>>,
    /// Absent if the shape is round.
    pub(crate) figure: Option<Figure>,
}
