//! Body-fitted grids along the wall normals: an O-grid around an ellipse, and two overlapping
//! stereographic caps around an ellipsoid.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use geometry::fitting::{CurvePoint, Ellipsoid, Placed};
use geometry::{Frame, Solid};
use grid_core::vector::{axpy, dual_basis, norm, unit};
use grid_core::{Axis, End, Mapping, Point};

use super::distribution::distribute;
use super::plan::{Fitted, Plan, Shape};
use crate::error::AssemblyError;
use crate::grid::{Component, NodeBox};

/// The outermost cells of a cap may be this much longer than planned: few are that long.
const CAP_LENIENCE: f64 = 1.2;

/// The cells that put points of a great circle `spacing` apart, and at least 64 of them.
fn steps_around<const D: usize>(shape: &Ellipsoid<D>, spacing: f64) -> usize {
    ((TAU * shape.longest() / spacing).ceil() as usize).max(64)
}

pub(super) fn wall_points(shape: &Ellipsoid<2>, spacing: f64) -> impl Iterator<Item = Point<2>> {
    let count = steps_around(shape, spacing);
    (0..count).map(move |k| shape.position([TAU * k as f64 / count as f64, 0.0]))
}

/// The axes around the wall and away from it.
pub(super) fn axes<const D: usize>(
    shape: &Ellipsoid<2>,
    plan: &Plan<D>,
) -> Result<[Axis; 2], AssemblyError> {
    let ([a, b], fan_distance) =
        (shape.radii, plan.fan_distance(shape.shortest().midpoint(shape.longest())));
    let layers = plan.layers(plan.thickness(), shape.least_curvature_radius())?;
    if shape.is_round {
        // A multiple of 4 keeps the symmetries of the circle in a Cartesian grid.
        let quarter = (0.5 * PI * (a + fan_distance) / plan.spacing).ceil() as usize;
        let cells = plan.options.cells_around.unwrap_or(quarter.saturating_mul(4));
        return Ok([Axis::uniform(0.0, TAU, cells)?, layers]);
    }
    let count = 8 * steps_around(shape, plan.spacing.min(shape.shortest() / 4.0));
    let sample = |&angle: &f64| {
        let speed = (a * angle.sin()).hypot(b * angle.cos());
        let curvature = (a / speed) * (b / speed) / speed;
        CurvePoint { parameter: angle, position: shape.position([angle, 0.0]), curvature }
    };
    let samples: Vec<CurvePoint> =
        Axis::uniform(0.0, TAU, count)?.nodes().iter().map(sample).collect();
    let angles = distribute(&samples, plan.spacing, fan_distance, plan.options.cells_around)?;
    Ok([Axis::from_nodes(angles)?, layers])
}

impl Shape<2> for Ellipsoid<2> {
    fn wall_points(&self, spacing: f64, _: &Component<2>) -> Vec<Point<2>> {
        wall_points(self, spacing).collect()
    }

    fn clearance(&self, point: Point<2>) -> f64 {
        self.clearance(point)
    }

    fn fit(&self, plan: &Plan<2>) -> Result<Fitted<2>, AssemblyError> {
        let grids = vec![Component::o_grid(plan.name, *self, plan.frame, axes(self, plan)?)];
        Ok(Fitted::exact(grids))
    }
}

/// The stereographic chart of one pole. Coordinates: a, the distance from the wall, and b, with
/// s = (2a, ±2b, ±(1 − a² − b²))/(1 + a² + b²). The equator is a² + b² = 1.
#[derive(Clone, Copy, Debug)]
struct Cap {
    shape: Ellipsoid<3>,
    pole: End,
}

impl Cap {
    fn direction(&self, a: f64, b: f64) -> Point<3> {
        let (square, sign) = (a * a + b * b, self.pole.outward());
        [2.0 * a, sign * 2.0 * b, sign * (1.0 - square)].map(|x| x / (1.0 + square))
    }

    fn tangents(&self, [a, n, b]: Point<3>) -> [Point<3>; 3] {
        let (s, sign) = (self.direction(a, b), self.pole.outward());
        let along = |numerator: Point<3>, own: f64| {
            let change = axpy(numerator, -own, s).map(|x| 2.0 * x / (1.0 + a * a + b * b));
            self.shape.tangent(s, n, change)
        };
        let normal = unit(self.shape.shrink(s));
        [along([1.0, 0.0, -sign * a], a), normal, along([0.0, sign, -sign * b], b)]
    }
}

impl Mapping<3> for Cap {
    fn position(&self, [a, n, b]: Point<3>) -> Point<3> {
        self.shape.offset(self.direction(a, b), n)
    }

    fn coordinates(&self, position: Point<3>) -> Option<Point<3>> {
        let (([x, y, z], n), sign) = (self.shape.foot(position)?, self.pole.outward());
        let scale = 1.0 + sign * z;
        (scale > 1e-6).then(|| [x / scale, n, sign * y / scale])
    }

    fn coordinate_gradients(&self, coordinates: Point<3>) -> [Point<3>; 3] {
        dual_basis(self.tangents(coordinates))
    }
}

pub(crate) fn caps(
    shape: Ellipsoid<3>,
    name: &str,
    frame: Frame<3>,
    axes: [Axis; 3],
) -> [Component<3>; 2] {
    let solid: Arc<dyn Solid<3>> = Arc::new(Placed { frame, inner: shape });
    End::BOTH.map(|pole| {
        let grid = format!("{name} ({} cap)", pole.pick("lower", "upper"));
        let mapping = Placed { frame, inner: Cap { shape, pole } };
        Component::shell(grid, axes.clone(), mapping, name, solid.clone())
    })
}

/// The axis of a or b. Its nodes are a = tan α at equal steps of α, which evens out the cells
/// between pole and equator, and it reaches far enough past the equator for the overlap.
fn cap_axis(shape: &Ellipsoid<3>, plan: &Plan<3>, direction: usize) -> Result<Axis, AssemblyError> {
    // Half the size, since the cost grows as its square.
    let (cap, fan_distance) =
        (Cap { shape: *shape, pole: End::High }, plan.fan_distance(0.5 * shape.longest()));
    let lattice = NodeBox::cube([0; 2], 33).iter().map(|node| node.map(|k| k as f64 / 32.0));
    let speed = |[a, b]: Point<2>| {
        let own = [a, 0.0, b][direction];
        norm(cap.tangents([a, fan_distance, b])[direction]) * (1.0 + own * own)
    };
    let fastest = lattice.filter(|&ab| norm(ab) <= 1.0).map(speed).fold(0.0, f64::max);
    let planned = (0.5 * PI * fastest / (CAP_LENIENCE * plan.spacing)).ceil() as usize;
    let beyond = 2 * plan.order.reach();
    let pole_to_pole = plan.options.cells_around.map_or(planned, |cells| cells.div_ceil(2));
    let pole_to_pole = pole_to_pole.max(4 * beyond);
    let reach = 0.25 * PI + 0.5 * PI * beyond as f64 / pole_to_pole as f64;
    let angles = Axis::uniform(-reach, reach, pole_to_pole.saturating_add(2 * beyond))?;
    Ok(Axis::from_nodes(angles.nodes().iter().map(|angle| angle.tan()))?)
}

impl Shape<3> for Ellipsoid<3> {
    fn wall_points(&self, spacing: f64, _: &Component<3>) -> Vec<Point<3>> {
        let steps = steps_around(self, spacing).next_multiple_of(4);
        let angle = move |k: usize| (TAU * k as f64 / steps as f64).sin_cos();
        let parallel = |(sin, cos): (f64, f64)| {
            (0..steps).map(angle).map(move |(y, x)| self.offset([sin * x, sin * y, cos], 0.0))
        };
        (0..=steps / 2).map(angle).flat_map(parallel).collect()
    }

    fn clearance(&self, point: Point<3>) -> f64 {
        self.clearance(point)
    }

    fn fit(&self, plan: &Plan<3>) -> Result<Fitted<3>, AssemblyError> {
        let layers = plan.layers(plan.thickness(), self.least_curvature_radius())?;
        let axes = [cap_axis(self, plan, 0)?, layers, cap_axis(self, plan, 2)?];
        Ok(Fitted::exact(caps(*self, plan.name, plan.frame, axes).into()))
    }
}
