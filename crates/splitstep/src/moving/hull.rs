//! A body's surface points, and its volume, centroid and moments of inertia.

use std::array::from_fn;

use grid_core::vector::{axpy, distance, sub, unit};
use grid_core::{Mapping, Point};
use overset::geometry::Outline;

use crate::Placement;
use crate::bodies::{Wall, resized};

/// So many straight pieces give the moments of an outline to about 1e-6.
const OUTLINE_PIECES: f64 = 4096.0;

#[derive(Clone, Debug)]
pub(super) struct Hull<const D: usize> {
    /// Each with the unit normal out of the body.
    pub(super) points: Vec<[Point<D>; 2]>,
    /// Of the box around them.
    pub(super) bounds: [Point<D>; 2],
}

/// A body of unit density.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solid<const D: usize> {
    pub(super) volume: f64,
    pub(super) centroid: Point<D>,
    /// ∫ r rᵀ dV about the centroid.
    moments: [Point<D>; D],
}

impl<const D: usize> Hull<D> {
    pub(super) fn new(wall: &Wall<D>, placement: &Placement<D>) -> Self {
        let (frame, rotation) = (placement.frame(), placement.rotation_frame());
        let placed = wall.pieces().map(|(position, normal, _)| {
            [frame.position(position), rotation.position(normal).map(|n| -n)]
        });
        let points: Vec<_> = placed.collect();
        let widen = |[low, high]: [Point<D>; 2], [x, _]: &[Point<D>; 2]| {
            [from_fn(|d| low[d].min(x[d])), from_fn(|d| high[d].max(x[d]))]
        };
        let bounds = points.iter().fold([[f64::INFINITY; D], [f64::NEG_INFINITY; D]], widen);
        Self { points, bounds }
    }

    /// The points within a distance of another hull's box.
    pub(super) fn near(&self, other: &Self, distance: f64) -> Vec<[Point<D>; 2]> {
        let [low, high] = other.bounds;
        let is_near = |[x, _]: &[Point<D>; 2]| {
            (0..D).all(|d| (low[d] - distance..=high[d] + distance).contains(&x[d]))
        };
        self.points.iter().copied().filter(is_near).collect()
    }

    /// The distance of its furthest point.
    pub(super) fn reach(&self, from: Point<D>) -> f64 {
        self.points.iter().map(|&[x, _]| distance(x, from)).fold(0.0, f64::max)
    }
}

impl<const D: usize> Solid<D> {
    /// The solid and the density that stand for a body. Where its wall is not quite the shape that was
    /// given, as around a thin plate, the shape has the body's density and the rest is fluid.
    pub(super) fn of_body(wall: &Wall<D>, given: Option<&Outline>, density: f64) -> (Self, f64) {
        let within = Self::new(&wall.pieces().collect::<Vec<_>>());
        let Some(given) = given.filter(|given| given.area() > 0.0) else {
            return (within, density);
        };
        let piece = |&[a, b]: &[Point<2>; 2]| {
            let (middle, [x, y]) = (axpy(a, 0.5, sub(b, a)), unit(sub(b, a)));
            (resized(middle), resized([-y, x]), distance(a, b))
        };
        let lines =
            given.curves().iter().map(|curve| curve.points(curve.length() / OUTLINE_PIECES));
        let given = Self::new(
            &lines
                .flat_map(|points| points.array_windows().map(piece).collect::<Vec<_>>())
                .collect::<Vec<_>>(),
        );
        let mean_density = 1.0 + (density - 1.0) * given.volume / within.volume;
        let moment = |a: usize, b: usize| {
            (within.moments[a][b] + (density - 1.0) * given.moments[a][b]) / mean_density
        };
        let moments = from_fn(|a| from_fn(|b| moment(a, b)));
        (Self { volume: within.volume, centroid: given.centroid, moments }, mean_density)
    }

    /// By Gauss's theorem in the x-y plane, so that the open ends of a cylinder along z need no wall.
    /// Each piece of the surface has its position, its normal into the body, and its area.
    fn new(pieces: &[(Point<D>, Point<D>, f64)]) -> Self {
        let integral = |origin: Point<D>, factors: &[usize]| {
            let degree = factors.iter().filter(|&&d| d < 2).count() as f64;
            let term = |(position, normal, area): (Point<D>, Point<D>, f64)| {
                let r = sub(position, origin);
                -area
                    * (r[0] * normal[0] + r[1] * normal[1])
                    * factors.iter().map(|&d| r[d]).product::<f64>()
            };
            pieces.iter().copied().map(term).sum::<f64>() / (2.0 + degree)
        };
        let area: f64 = pieces.iter().map(|piece| piece.2).sum();
        let middle = pieces.iter().fold([0.0; D], |sum, &(x, _, part)| axpy(sum, part / area, x));
        let volume = integral(middle, &[]);
        let centroid = from_fn(|d| middle[d] + integral(middle, &[d]) / volume);
        Self { volume, centroid, moments: from_fn(|a| from_fn(|b| integral(centroid, &[a, b]))) }
    }

    /// The tensor of inertia, as the body is now rotated.
    pub(super) fn inertia(&self, placement: &Placement<D>) -> [[f64; 3]; 3] {
        let rotation = placement.rotation_frame();
        let half = self.moments.map(|row| rotation.position(row));
        let rotated: [Point<D>; D] = from_fn(|a| rotation.position(half.map(|row| row[a])));
        let trace: f64 = (0..D).map(|d| rotated[d][d]).sum();
        let row = |a: usize| rotated.get(a).map_or([0.0; 3], |&row| resized(row));
        from_fn(|a| from_fn(|b| trace * f64::from(a == b) - row(a)[b]))
    }
}
