use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

use elliptic::overset::{self, Axis, Body, Component, Composite, Order, Point, Side, Surface};
use elliptic::{Condition, Method, Report, Solver};
use grid_core::max_or_nan;
use proptest::test_runner::{Config, RngSeed};

pub(crate) const ORDERS: [Order; 2] = [Order::Second, Order::Fourth];

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2001), failure_persistence: None, ..Config::default() }
}

/// The box from −half to half each way.
pub(crate) fn brick<const D: usize>(half: Point<D>, cells: [usize; D]) -> Component<D> {
    Component::cartesian("box", from_fn(|d| Axis::uniform(-half[d], half[d], cells[d]).unwrap()))
}

pub(crate) fn circle_in_square(cells: usize) -> overset::Builder<2> {
    Composite::builder(brick([2.0; 2], [cells; 2]))
        .body(Body::circle("circle", [0.1, 0.0], 0.5).unwrap())
}

pub(crate) fn built<const D: usize>(grid: overset::Builder<D>, order: Order) -> Arc<Composite<D>> {
    Arc::new(grid.order(order).build().unwrap())
}

/// An equation and its conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Dirichlet,
    Neumann,
    Robin,
    /// Dirichlet on the right side, Neumann elsewhere.
    Mixed,
    Helmholtz,
}

impl Kind {
    pub(crate) const ALL: [Self; 5] =
        [Self::Dirichlet, Self::Neumann, Self::Robin, Self::Mixed, Self::Helmholtz];

    fn shift(self) -> f64 {
        if self == Self::Helmholtz { 30.0 } else { 0.0 }
    }

    fn on(self, surface: Surface) -> Condition {
        match self {
            Self::Dirichlet | Self::Helmholtz => Condition::Dirichlet,
            Self::Mixed if surface == Surface::Side(Side::Right) => Condition::Dirichlet,
            Self::Neumann | Self::Mixed => Condition::Neumann,
            Self::Robin => Condition::Robin(2.0),
        }
    }
}

/// A manufactured problem. Its solution has the period 2 in every direction.
pub(crate) struct Case<const D: usize> {
    pub(crate) solver: Solver<D>,
    pub(crate) right_side: Vec<f64>,
    kind: Kind,
}

pub(crate) fn exact<const D: usize>(x: Point<D>) -> f64 {
    (0..D).map(|d| (PI * x[d] + 0.3 + d as f64).cos()).product()
}

fn derivative<const D: usize>(mut x: Point<D>, d: usize) -> f64 {
    x[d] += 0.5;
    PI * exact(x)
}

pub(crate) fn describe<const D: usize>(
    grid: &Arc<Composite<D>>,
    kind: Kind,
) -> elliptic::Builder<D> {
    let builder = Solver::builder(Arc::clone(grid)).shift(kind.shift());
    grid.surfaces().fold(builder, |builder, surface| builder.boundary(surface, kind.on(surface)))
}

impl<const D: usize> Case<D> {
    pub(crate) fn new(grid: &Arc<Composite<D>>, kind: Kind, method: Method) -> Self {
        Self::of(describe(grid, kind).method(method), kind)
    }

    pub(crate) fn of(builder: elliptic::Builder<D>, kind: Kind) -> Self {
        let solver = builder.build().unwrap();
        let right_side = solver.right_side(
            |x| -(D as f64 * PI * PI + kind.shift()) * exact(x),
            |at| {
                let flux: f64 = (0..D).map(|d| at.normal[d] * derivative(at.position, d)).sum();
                match kind.on(at.surface) {
                    Condition::Dirichlet => exact(at.position),
                    Condition::Robin(kappa) => flux + kappa * exact(at.position),
                    _ => flux,
                }
            },
        );
        Self { solver, right_side, kind }
    }

    pub(crate) fn solve(&mut self) -> (Vec<f64>, Report) {
        let mut solution = vec![0.0; self.right_side.len()];
        let report = self.solver.solve(&self.right_side, &mut solution);
        (solution, report.unwrap_or_else(|error| panic!("{:?}: {error}", self.kind)))
    }

    /// The largest error, about the best constant if that is free.
    pub(crate) fn error(&mut self) -> f64 {
        let (solution, _) = self.solve();
        let errors = || self.solver.grid().nodes().map(|(slot, x)| solution[slot] - exact(x));
        let [above, below] =
            [1.0, -1.0].map(|sign| errors().map(|e| sign * e).fold(f64::MIN, max_or_nan));
        if self.kind == Kind::Neumann { above.midpoint(below) } else { max_or_nan(above, below) }
    }
}

pub(crate) fn distance<const D: usize>(grid: &Composite<D>, a: &[f64], b: &[f64]) -> f64 {
    grid.nodes().map(|(slot, _)| (a[slot] - b[slot]).abs()).fold(0.0, max_or_nan)
}
