//! Maps from a grid's own coordinates to space.

use std::f64::consts::{PI, TAU};
use std::fmt::Debug;

use crate::Point;

/// A smooth, invertible map from the coordinates along a grid's axes to Cartesian space.
pub trait Mapping<const D: usize>: Debug + Send + Sync {
    /// The Cartesian position of the given coordinates.
    fn position(&self, coordinates: Point<D>) -> Point<D>;

    /// The coordinates of a Cartesian position, if it has any. They may lie beyond the axes.
    fn coordinates(&self, position: Point<D>) -> Option<Point<D>>;

    /// The Cartesian gradient of each coordinate: row `a` is ∇r_a.
    fn coordinate_gradients(&self, coordinates: Point<D>) -> [Point<D>; D];
}

/// A Cartesian frame rotated about its origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation {
    origin: Point<2>,
    sin: f64,
    cos: f64,
}

impl Rotation {
    /// The frame whose origin lies at `origin`, rotated anticlockwise by `radians`.
    pub fn new(origin: Point<2>, radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self { origin, sin, cos }
    }
}

impl Mapping<2> for Rotation {
    fn position(&self, [a, b]: Point<2>) -> Point<2> {
        [self.origin[0] + self.cos * a - self.sin * b, self.origin[1] + self.sin * a + self.cos * b]
    }

    fn coordinates(&self, [x, y]: Point<2>) -> Option<Point<2>> {
        let (x, y) = (x - self.origin[0], y - self.origin[1]);
        Some([self.cos * x + self.sin * y, self.cos * y - self.sin * x])
    }

    fn coordinate_gradients(&self, _: Point<2>) -> [Point<2>; 2] {
        [[self.cos, self.sin], [-self.sin, self.cos]]
    }
}

/// Polar coordinates: radius, then angle in radians, anticlockwise from the x direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polar {
    center: Point<2>,
    middle_angle: f64,
}

impl Polar {
    /// Polar coordinates about `center`, for a grid whose angles lie within π of `middle_angle`.
    pub fn new(center: Point<2>, middle_angle: f64) -> Self {
        Self { center, middle_angle }
    }
}

impl Mapping<2> for Polar {
    fn position(&self, [radius, angle]: Point<2>) -> Point<2> {
        let (sin, cos) = angle.sin_cos();
        [self.center[0] + radius * cos, self.center[1] + radius * sin]
    }

    fn coordinates(&self, [x, y]: Point<2>) -> Option<Point<2>> {
        let (x, y) = (x - self.center[0], y - self.center[1]);
        let cut = self.middle_angle - PI;
        Some([x.hypot(y), cut + (y.atan2(x) - cut).rem_euclid(TAU)])
    }

    fn coordinate_gradients(&self, [radius, angle]: Point<2>) -> [Point<2>; 2] {
        let (sin, cos) = angle.sin_cos();
        [[cos, sin], [-sin / radius, cos / radius]]
    }
}
