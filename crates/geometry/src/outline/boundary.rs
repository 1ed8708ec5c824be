//! Plane shapes, as the curves that bound them.

use std::sync::Arc;

use grid_core::vector::distance;
use grid_core::{Mapping, Point};

use super::intersection;
use super::tree::Tree;
use crate::error::Error;
use crate::{BoundingBox, Curve, Frame, Segment, Shape, Solid};

/// Any plane shape: loops with the shape on their left, and open curves, which are plates of no
/// thickness. It may be empty, or have several pieces and holes. Clones share their curves.
///
/// A point on the surface counts as lying a hair toward +x, or on a level edge toward +y. So of two
/// shapes that share an edge, exactly one contains each of its points.
#[derive(Clone, Debug)]
pub struct Outline(pub(super) Arc<Boundary>);

#[derive(Debug)]
pub(super) struct Boundary {
    curves: Vec<Curve>,
    /// For each curve, the distance along it of the point that places are measured from.
    pub(super) origins: Vec<f64>,
    pub(super) bounds: BoundingBox<2>,
    pub(super) tree: Tree,
    pub(super) parts: usize,
}

impl From<Curve> for Outline {
    /// What a loop encloses, whichever way it runs, or the plate along an open curve. Where a loop
    /// crosses itself, the inside is what it goes round an odd number of times.
    fn from(curve: Curve) -> Self {
        Self::new(vec![if curve.signed_area() < 0.0 { curve.reversed() } else { curve }], 1)
            .as_one_part()
    }
}

impl Outline {
    pub(super) fn new(mut curves: Vec<Curve>, parts: usize) -> Self {
        curves.retain(|curve| !curve.segments().is_empty());
        let bounds =
            curves.iter().fold(BoundingBox::of([]), |all, curve| all.joined(&curve.bounds()));
        let (origins, tree) = (curves.iter().map(rightmost).collect(), Tree::new(&curves));
        Self(Arc::new(Boundary { curves, origins, bounds, tree, parts }))
    }

    /// With every segment changed.
    pub(super) fn with_segments(&self, parts: usize, change: impl Fn(Segment) -> Segment) -> Self {
        let changed = |curve: &Curve| {
            Curve::joined(
                curve.segments().iter().copied().map(&change).collect(),
                curve.is_closed(),
            )
        };
        Self::new(self.curves().iter().map(changed).collect(), parts)
    }

    pub(super) fn as_one_part(&self) -> Self {
        if self.0.parts == 1 && self.curves().iter().flat_map(Curve::segments).all(|s| s.part == 0)
        {
            return self.clone();
        }
        self.with_segments(1, |mut segment| {
            segment.part = 0;
            segment
        })
    }

    /// Its loops and plates. A loop around a hole runs clockwise.
    pub fn curves(&self) -> &[Curve] {
        &self.0.curves
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.curves().iter().map(Curve::signed_area).sum()
    }

    /// The same shape after a rigid motion: what was its origin and axes is then the frame's.
    ///
    /// # Errors
    /// If the result is not finite.
    pub fn moved(&self, frame: Frame<2>) -> Result<Self, Error> {
        self.mapped(|point| frame.position(point))
    }

    /// The same shape, so many times as large about its origin.
    ///
    /// # Errors
    /// If the factor is not positive, or the result is not finite.
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        crate::error::check_size("scale", factor)?;
        self.mapped(|point| point.map(|x| factor * x))
    }

    fn mapped(&self, map: impl Fn(Point<2>) -> Point<2>) -> Result<Self, Error> {
        let curves = self.curves().iter().map(|curve| curve.mapped(&map));
        Ok(Self::new(curves.collect::<Result<_, _>>()?, self.0.parts))
    }

    /// Its pieces that do not touch, in the order of its curves. Each is one plate, or one loop and
    /// then the holes in it.
    pub fn pieces(&self) -> Vec<Self> {
        let (holes, outer): (Vec<&Curve>, Vec<_>) =
            self.curves().iter().partition(|c| c.signed_area() < 0.0);
        let filled: Vec<Self> =
            outer.iter().map(|&curve| Self::new(vec![curve.clone()], 1)).collect();
        let areas: Vec<f64> = filled.iter().map(Self::area).collect();
        let mut pieces: Vec<Vec<Curve>> =
            outer.into_iter().map(|curve| vec![curve.clone()]).collect();
        for hole in holes {
            // Any point would do, but a vertex is where a hole may touch the loop around it.
            let point = hole.segments()[0].at(0.382);
            let around = (0..filled.len()).filter(|&k| filled[k].contains(point));
            if let Some(k) = around.min_by(|&a, &b| areas[a].total_cmp(&areas[b])) {
                pieces[k].push(hole.clone());
            }
        }
        pieces.into_iter().map(|curves| Self::new(curves, self.0.parts)).collect()
    }

    /// The point of either surface that is furthest from the other, and its distance from that: their
    /// Hausdorff distance, from points `spacing` apart and all corners.
    pub fn furthest_from(&self, other: &Self, spacing: f64) -> Option<(Point<2>, f64)> {
        let gaps = [(self, other), (other, self)].into_iter().flat_map(|(from, to)| {
            let points = from.curves().iter().flat_map(move |curve| curve.points(spacing));
            points.filter_map(|point| Some((point, distance(point, to.nearest(point)?.position))))
        });
        gaps.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A point where its curves cross themselves or each other, judged by close points along them.
    pub fn self_crossing(&self) -> Option<Point<2>> {
        let flattened = |curve: &Curve| {
            let points = curve.points(f64::INFINITY);
            Curve::joined(
                points.array_windows().map(|&[a, b]| Segment::line(a, b)).collect(),
                curve.is_closed(),
            )
        };
        let curves: Vec<Curve> = self.curves().iter().map(flattened).collect();
        intersection::self_crossing(&curves, &Tree::new(&curves))
    }
}

/// The distance along a loop of its point of greatest x, and of the lowest such on an upright edge.
fn rightmost(curve: &Curve) -> f64 {
    let segments = curve.segments().iter().enumerate().filter(|_| curve.is_closed());
    let extremes =
        segments.flat_map(|(k, segment)| segment.extremes(0).map(move |t| (k, t, segment.at(t))));
    let greatest =
        extremes.max_by(|a, b| a.2[0].total_cmp(&b.2[0]).then(b.2[1].total_cmp(&a.2[1])));
    greatest.map_or(0.0, |(k, t, _)| curve.arc_of(k, t))
}
