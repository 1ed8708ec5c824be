//! Rigid frames: a translation and a rotation.

use std::array::from_fn;

use grid_core::vector::{axpy, dot, identity, sub, unit};
use grid_core::{Mapping, Point};

use crate::Solid;

/// A Cartesian frame, translated and rotated. As a [`Mapping`] it carries its own coordinates to space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame<const D: usize> {
    origin: Point<D>,
    axes: [Point<D>; D],
}

impl<const D: usize> Frame<D> {
    /// The unrotated frame with this origin.
    pub fn at(origin: Point<D>) -> Self {
        Self { origin, axes: identity() }
    }

    /// This frame, rotated about its origin by a rotation vector: an axis times an angle in radians.
    /// In 2D only its z counts.
    #[must_use]
    pub fn rotated(self, rotation: [f64; 3]) -> Self {
        let rotation = if D == 2 { [0.0, 0.0, rotation[2]] } else { rotation };
        let angle = rotation[0].hypot(rotation[1]).hypot(rotation[2]);
        let ((sin, cos), k) = (angle.sin_cos(), rotation.map(|x| x / angle));
        let rodrigues = |v: Point<D>| {
            let v: Point<3> = from_fn(|d| v.get(d).copied().unwrap_or(0.0));
            from_fn(|d| {
                let (e, f) = ((d + 1) % 3, (d + 2) % 3);
                cos * v[d] + sin * (k[e] * v[f] - k[f] * v[e]) + (1.0 - cos) * dot(k, v) * k[d]
            })
        };
        if angle == 0.0 { self } else { Self { axes: self.axes.map(rodrigues), ..self } }
    }

    /// Whether its origin and its axes are finite.
    pub fn is_finite(&self) -> bool {
        self.axes.as_flattened().iter().chain(&self.origin).all(|x| x.is_finite())
    }

    /// The coordinates of a position in this frame.
    pub fn local(&self, position: Point<D>) -> Point<D> {
        self.axes.map(|axis| dot(axis, sub(position, self.origin)))
    }

    /// The vector in space that has these components in this frame.
    pub fn direction(&self, local: Point<D>) -> Point<D> {
        (0..D).fold([0.0; D], |sum, a| axpy(sum, local[a], self.axes[a]))
    }
}

impl Frame<2> {
    /// This frame, rotated anticlockwise about its origin.
    #[must_use]
    pub fn turned(self, radians: f64) -> Self {
        self.rotated([0.0, 0.0, radians])
    }
}

impl Frame<3> {
    /// This frame, rotated by the right-hand rule about a direction in space through its origin.
    #[must_use]
    pub fn turned_about(self, direction: Point<3>, radians: f64) -> Self {
        self.rotated(unit(direction).map(|x| x * radians))
    }
}

impl<const D: usize> Mapping<D> for Frame<D> {
    fn position(&self, coordinates: Point<D>) -> Point<D> {
        axpy(self.origin, 1.0, self.direction(coordinates))
    }

    fn coordinates(&self, position: Point<D>) -> Option<Point<D>> {
        Some(self.local(position))
    }

    fn coordinate_gradients(&self, _: Point<D>) -> [Point<D>; D] {
        self.axes
    }
}

/// Something described in its own frame.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Placed<T, const D: usize> {
    pub frame: Frame<D>,
    pub inner: T,
}

impl<M: Mapping<D>, const D: usize> Mapping<D> for Placed<M, D> {
    fn position(&self, coordinates: Point<D>) -> Point<D> {
        self.frame.position(self.inner.position(coordinates))
    }

    fn coordinates(&self, position: Point<D>) -> Option<Point<D>> {
        self.inner.coordinates(self.frame.local(position))
    }

    fn coordinate_gradients(&self, coordinates: Point<D>) -> [Point<D>; D] {
        self.inner.coordinate_gradients(coordinates).map(|row| self.frame.direction(row))
    }
}

impl<S: Solid<D>, const D: usize> Solid<D> for Placed<S, D> {
    fn contains(&self, position: Point<D>) -> bool {
        self.inner.contains(self.frame.local(position))
    }
}
