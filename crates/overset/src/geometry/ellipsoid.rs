//! Circles, ellipses, spheres, ellipsoids and cylinders: normals, nearest points and distances.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::{axpy, dot, norm, unit};

use super::Solid;
use crate::error::{AssemblyError, check_size, require};

/// The longest semi-axis over the shortest, at most.
const MAX_ELONGATION: f64 = 1e3;

/// The points `radii ∘ s` with `s` on the unit sphere.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ellipsoid<const D: usize> {
    pub(crate) radii: Point<D>,
    pub(crate) is_round: bool,
}

impl<const D: usize> Ellipsoid<D> {
    pub(crate) fn new(name: &str, radii: Point<D>) -> Result<Self, AssemblyError> {
        radii.iter().try_for_each(|&radius| check_size(name, "radius", radius))?;
        let shape = Self { radii, is_round: radii.iter().all(|&radius| radius == radii[0]) };
        let elongation = shape.longest() / shape.shortest();
        require(elongation <= MAX_ELONGATION, name, "ratio of radii", elongation, "1000 or less")?;
        Ok(shape)
    }

    pub(crate) fn shortest(&self) -> f64 {
        self.radii.into_iter().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn longest(&self) -> f64 {
        self.radii.into_iter().fold(0.0, f64::max)
    }

    pub(crate) fn least_curvature_radius(&self) -> f64 {
        self.shortest() * (self.shortest() / self.longest())
    }

    pub(crate) fn shrink(&self, vector: Point<D>) -> Point<D> {
        from_fn(|d| vector[d] / self.radii[d])
    }

    /// The point at a distance `n` along the normal at `s`.
    #[inline]
    pub(crate) fn offset(&self, s: Point<D>, n: f64) -> Point<D> {
        let normal = if self.is_round { s } else { unit(self.shrink(s)) };
        from_fn(|d| self.radii[d] * s[d] + n * normal[d])
    }

    /// The change in [`Self::offset`] for a change `ds` in `s`.
    pub(crate) fn tangent(&self, s: Point<D>, n: f64, ds: Point<D>) -> Point<D> {
        let (normal, change) = (unit(self.shrink(s)), self.shrink(ds));
        let turning = axpy(change, -dot(normal, change), normal);
        axpy(from_fn(|d| self.radii[d] * ds[d]), n / norm(self.shrink(s)), turning)
    }

    /// The nearest point of the surface, as its `s`, and the signed distance: the inverse of
    /// [`Self::offset`], except deep inside.
    #[inline]
    pub(crate) fn foot(&self, point: Point<D>) -> Option<(Point<D>, f64)> {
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
    pub(crate) fn clearance(&self, point: Point<D>) -> f64 {
        self.foot(point).map_or(0.0, |(_, n)| n.max(0.0))
    }
}

impl<const D: usize> Solid<D> for Ellipsoid<D> {
    fn contains(&self, position: Point<D>) -> bool {
        let scaled = self.shrink(position);
        dot(scaled, scaled) < 1.0
    }
}

/// An ellipse extruded along z without end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cylinder {
    pub(crate) section: Ellipsoid<2>,
}

impl Solid<3> for Cylinder {
    fn contains(&self, [x, y, _]: Point<3>) -> bool {
        self.section.contains([x, y])
    }
}
