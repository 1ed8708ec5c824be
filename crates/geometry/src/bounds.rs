//! Axis-aligned bounding boxes.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::{distance, norm};

/// A box with sides along the Cartesian axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundingBox<const D: usize> {
    /// The least of each coordinate.
    pub low: Point<D>,
    /// The greatest.
    pub high: Point<D>,
}

impl<const D: usize> BoundingBox<D> {
    /// The least box that holds some points. That of none contains nothing.
    pub fn of(points: impl IntoIterator<Item = Point<D>>) -> Self {
        let empty = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };
        points.into_iter().fold(empty, |all, point| all.joined(&Self { low: point, high: point }))
    }

    /// The least box that holds both.
    #[must_use]
    pub fn joined(self, other: &Self) -> Self {
        Self {
            low: from_fn(|d| self.low[d].min(other.low[d])),
            high: from_fn(|d| self.high[d].max(other.high[d])),
        }
    }

    /// With each side moved out by a margin.
    #[must_use]
    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low.map(|x| x - margin), high: self.high.map(|x| x + margin) }
    }

    /// Whether a point is in it or on it.
    pub fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|d| self.low[d] <= point[d] && point[d] <= self.high[d])
    }

    /// Whether two boxes overlap or touch.
    pub fn intersects(&self, other: &Self) -> bool {
        (0..D).all(|d| self.low[d] <= other.high[d] && other.low[d] <= self.high[d])
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        distance(self.low, self.high)
    }

    /// Its middle.
    pub fn center(&self) -> Point<D> {
        from_fn(|d| self.low[d].midpoint(self.high[d]))
    }

    pub(crate) fn distance(&self, point: Point<D>) -> f64 {
        norm::<D>(from_fn(|d| (self.low[d] - point[d]).max(point[d] - self.high[d]).max(0.0)))
    }

    /// The spacing of doubles at its greatest coordinate, about.
    pub(crate) fn rounding(&self) -> f64 {
        f64::EPSILON * self.low.iter().chain(&self.high).fold(0.0, |most, x| x.abs().max(most))
    }
}
