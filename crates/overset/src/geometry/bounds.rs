//! Axis-aligned bounding boxes.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::distance;

/// A box with sides along the Cartesian axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundingBox<const D: usize> {
    pub(crate) low: Point<D>,
    pub(crate) high: Point<D>,
}

impl<const D: usize> BoundingBox<D> {
    pub(crate) fn of(points: impl IntoIterator<Item = Point<D>>) -> Self {
        let empty = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };
        points.into_iter().fold(empty, |Self { low, high }, point| Self {
            low: from_fn(|d| low[d].min(point[d])),
            high: from_fn(|d| high[d].max(point[d])),
        })
    }

    pub(crate) fn widened(self, margin: f64) -> Self {
        Self { low: self.low.map(|x| x - margin), high: self.high.map(|x| x + margin) }
    }

    pub(crate) fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|d| self.low[d] <= point[d] && point[d] <= self.high[d])
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        (0..D).all(|d| self.low[d] <= other.high[d] && other.low[d] <= self.high[d])
    }

    pub(crate) fn diagonal(&self) -> f64 {
        distance(self.low, self.high)
    }
}
