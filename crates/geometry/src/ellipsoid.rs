//! Circles, ellipses, spheres, ellipsoids and cylinders: normals, nearest points and distances.

#![allow(missing_docs, clippy::missing_errors_doc, reason = "only our grid generator sees these")]

use std::array::from_fn;
use std::f64::consts::TAU;

use grid_core::vector::{axpy, dot, dual_basis, norm, unit};
use grid_core::{Mapping, Point};

use crate::Solid;
use crate::error::{Error, check_size, require};

/// The longest semi-axis over the shortest, at most.
const MAX_ELONGATION: f64 = 1e3;

/// The points `radii ∘ s` with `s` on the unit sphere.
#[derive(Clone, Copy, Debug)]
pub struct Ellipsoid<const D: usize> {
    pub radii: Point<D>,
    pub is_round: bool,
}

impl<const D: usize> Ellipsoid<D> {
    pub fn new(radii: Point<D>) -> Result<Self, Error> {
        radii.iter().try_for_each(|&radius| check_size("radius", radius))?;
        let shape = Self { radii, is_round: radii.iter().all(|&radius| radius == radii[0]) };
        let elongation = shape.longest() / shape.shortest();
        require(elongation <= MAX_ELONGATION, "ratio of radii", elongation, "1000 or less")?;
        Ok(shape)
    }

    pub fn shortest(&self) -> f64 {
        self.radii.into_iter().fold(f64::INFINITY, f64::min)
    }

    pub fn longest(&self) -> f64 {
        self.radii.into_iter().fold(0.0, f64::max)
    }

    pub fn least_curvature_radius(&self) -> f64 {
        self.shortest() * (self.shortest() / self.longest())
    }

    pub fn shrink(&self, vector: Point<D>) -> Point<D> {
        from_fn(|d| vector[d] / self.radii[d])
    }

    /// The point at a distance `n` along the normal at `s`.
    #[inline]
    pub fn offset(&self, s: Point<D>, n: f64) -> Point<D> {
        let normal = if self.is_round { s } else { unit(self.shrink(s)) };
        from_fn(|d| self.radii[d] * s[d] + n * normal[d])
    }

    /// The change in [`Self::offset`] for a change `ds` in `s`.
    pub fn tangent(&self, s: Point<D>, n: f64, ds: Point<D>) -> Point<D> {
        let (normal, change) = (unit(self.shrink(s)), self.shrink(ds));
        let turning = axpy(change, -dot(normal, change), normal);
        axpy(from_fn(|d| self.radii[d] * ds[d]), n / norm(self.shrink(s)), turning)
    }

    /// The nearest point of the surface, as its `s`, and the signed distance: the inverse of
    /// [`Self::offset`], except deep inside.
    #[inline]
    pub fn foot(&self, point: Point<D>) -> Option<(Point<D>, f64)> {
        if self.is_round {
            let length = norm(point);
            return (length > 0.0).then(|| (point.map(|x| x / length), length - self.radii[0]));
        }
        // s_d = a_d x_d/(a_d² + t) must have length 1. As 1/|s| is concave and nearly linear in t,
        // Newton's method rises to the root from any t below it.
        let (a, floor) = (self.radii, self.shortest().powi(2));
        let lowest = if self.contains(point) { -0.9 * floor } else { 0.0 };
        let mut t = (0..D).fold(lowest, |t, d| t.max(a[d] * (point[d].abs() - a[d])));
        for _ in 0..64 {
            let s: Point<D> = from_fn(|d| a[d] * point[d] / (a[d] * a[d] + t));
            let length = norm(s);
            if !(length > 1.0 + 4.0 * f64::EPSILON) {
                return (length > 1.0 - 1e-12).then(|| (s, t * norm(self.shrink(s))));
            }
            let derivative: f64 = (0..D).map(|d| s[d] * s[d] / (a[d] * a[d] + t)).sum();
            t += (length - 1.0) * length * length / derivative;
        }
        None
    }

    /// The distance from the surface, or zero inside.
    pub fn clearance(&self, point: Point<D>) -> f64 {
        self.foot(point).map_or(0.0, |(_, n)| n.max(0.0))
    }
}

impl<const D: usize> Solid<D> for Ellipsoid<D> {
    fn contains(&self, position: Point<D>) -> bool {
        let scaled = self.shrink(position);
        dot(scaled, scaled) < 1.0
    }
}

/// Coordinates: the angle on the unit circle, and the distance from the wall.
impl Mapping<2> for Ellipsoid<2> {
    #[inline]
    fn position(&self, [angle, n]: Point<2>) -> Point<2> {
        let (sin, cos) = angle.sin_cos();
        self.offset([cos, sin], n)
    }

    #[inline]
    fn coordinates(&self, position: Point<2>) -> Option<Point<2>> {
        let ([cos, sin], n) = self.foot(position)?;
        let angle = sin.atan2(cos);
        Some([if angle < 0.0 { angle + TAU } else { angle }, n])
    }

    #[inline]
    fn coordinate_gradients(&self, [angle, n]: Point<2>) -> [Point<2>; 2] {
        let (sin, cos) = angle.sin_cos();
        dual_basis([self.tangent([cos, sin], n, [-sin, cos]), unit(self.shrink([cos, sin]))])
    }
}

/// An ellipse extruded along z without end.
#[derive(Clone, Copy, Debug)]
pub struct Cylinder {
    pub section: Ellipsoid<2>,
}

impl Solid<3> for Cylinder {
    #[inline]
    fn contains(&self, [x, y, _]: Point<3>) -> bool {
        self.section.contains([x, y])
    }
}

/// Coordinates: the angle, the distance from the wall, and z.
impl Mapping<3> for Cylinder {
    #[inline]
    fn position(&self, [angle, n, z]: Point<3>) -> Point<3> {
        let [x, y] = self.section.position([angle, n]);
        [x, y, z]
    }

    #[inline]
    fn coordinates(&self, [x, y, z]: Point<3>) -> Option<Point<3>> {
        self.section.coordinates([x, y]).map(|[angle, n]| [angle, n, z])
    }

    #[inline]
    fn coordinate_gradients(&self, [angle, n, _]: Point<3>) -> [Point<3>; 3] {
        let [around, across] =
            self.section.coordinate_gradients([angle, n]).map(|[x, y]| [x, y, 0.0]);
        [around, across, [0.0, 0.0, 1.0]]
    }
}
