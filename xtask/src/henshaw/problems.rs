//! The manufactured solutions, and runs forced to follow them.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::Arc;

use splitstep::{Builder, Composite, Equations, Flow, Options, Solver, VectorField};
use validate::{DualNum, ExactSolution, Number};

use super::grids::BODY;
use crate::study::StudyError;

pub(super) const EQUATIONS: Equations = Equations::NavierStokes;
/// An error below this is round-off: five digits above the precision, and ten below the solution.
pub(super) const ROUNDING: f64 = 1e-11;

/// The named errors on one grid.
pub(super) type Row = Vec<(&'static str, f64)>;

fn growth(t: Number) -> Number {
    t * t / 3.0 + t * 0.5 + 1.0
}

/// The polynomial of section 2, without its factor T(t).
pub(super) fn quadratic([x, y]: [Number; 2]) -> ([Number; 2], Number) {
    ([x * x + x * y * 2.0 + y * y, x * x - x * y * 2.0 - y * y], x * x + x * y * 0.5 + y * y - 1.0)
}

pub(super) fn polynomial_2d() -> ExactSolution<2> {
    ExactSolution::unsteady(|position, t| {
        let (velocity, pressure) = quadratic(position);
        (velocity.map(|u| u * growth(t)), pressure * growth(t))
    })
}

pub(super) fn polynomial_3d() -> ExactSolution<3> {
    polynomial_with::<1>()
}

/// The same as printed, with 3xz in v.
pub(super) fn misprinted_3d() -> ExactSolution<3> {
    polynomial_with::<0>()
}

/// v holds 3z times the coordinate of this number.
fn polynomial_with<const COORDINATE: usize>() -> ExactSolution<3> {
    ExactSolution::unsteady(|position @ [x, y, z], t| {
        let ([u, v], pressure) = quadratic([x, y]);
        let velocity = [u + x * z, v + position[COORDINATE] * z * 3.0, x * x + y * y - z * z * 2.0];
        let ([u, v, w], growth) = (velocity, growth(t));
        ([u * growth, v * growth, w * growth], (pressure + z * z) * growth)
    })
}

/// The solution of Tables 4 and 5. The paper leaves out f; only 2π gives its divergences.
pub(super) fn trigonometric() -> ExactSolution<2> {
    ExactSolution::unsteady(|position, t| {
        let ([(a, cos_x), (b, cos_y)], swing) =
            (position.map(|x| (x * TAU).sin_cos()), (t * TAU).cos());
        let pressure = a * b * swing;
        ([pressure * a * cos_y * 2.0, -pressure * b * cos_x * 2.0], pressure)
    })
}

/// Vortices in a stream that crosses every boundary, times a function of time.
pub(super) fn vortices<const D: usize>(
    position: [Number; D],
    swing: Number,
) -> ([Number; D], Number) {
    let waves: [_; D] = from_fn(|d| (position[d] * 1.5 + 0.3 * d as f64 + 0.2).sin_cos());
    let mode =
        |m: usize| (0..D).fold(swing, |all, d| all * if d == m { waves[d].0 } else { waves[d].1 });
    let share = |m: usize| if m == 0 { 1.0 } else { -1.0 / (D - 1) as f64 };
    (from_fn(|m| mode(m) * share(m) + 0.5 / (m + 1) as f64), mode(1))
}

/// The exact solution gives the start, the data on every boundary, and the force with its
/// divergence.
pub(super) fn forced<const D: usize>(
    exact: &ExactSolution<D>,
    grid: impl Into<Arc<Composite<D>>>,
    viscosity: f64,
    options: Options,
) -> Builder<D> {
    forced_by(exact.forcing(EQUATIONS, viscosity), exact, grid, viscosity, options)
}

/// The same with another force, of the same divergence.
pub(super) fn forced_by<const D: usize>(
    force: VectorField<D>,
    exact: &ExactSolution<D>,
    grid: impl Into<Arc<Composite<D>>>,
    viscosity: f64,
    options: Options,
) -> Builder<D> {
    let (grid, velocity, solution) = (grid.into(), exact.velocity_field(), exact.clone());
    let has_body = grid.bodies().next().is_some();
    let problem = exact
        .problem(EQUATIONS, viscosity)
        .with_force(force)
        .with_initial_velocity(velocity.clone());
    let builder =
        Solver::builder(&problem, grid).options(options).force_divergence(move |position, time| {
            solution.force_divergence(EQUATIONS, position, time)
        });
    if has_body { builder.body_velocity(BODY, velocity) } else { builder }
}

/// The largest errors of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errors<const D: usize> {
    pub(super) pressure: f64,
    pub(super) velocity: [f64; D],
    pub(super) divergence: f64,
}

impl<const D: usize> Errors<D> {
    pub(super) fn of(exact: &ExactSolution<D>, flow: &Flow<D>, time: f64) -> Self {
        let errors = exact.errors(flow, time);
        let velocity = errors.velocity.map(|norms| norms.max);
        Self { pressure: errors.pressure.max, velocity, divergence: flow.max_divergence() }
    }

    pub(super) fn at(
        time: f64,
        exact: &ExactSolution<D>,
        builder: &Builder<D>,
    ) -> Result<Self, StudyError> {
        Ok(Self::of(exact, &builder.build()?.solve(time)?, time))
    }

    /// As Tables 1 to 3 list them: p, each component, and the divergence.
    pub(super) fn columns(&self) -> Row {
        let velocity = ["u", "v", "w"].into_iter().zip(self.velocity);
        [("p", self.pressure)]
            .into_iter()
            .chain(velocity)
            .chain([("div", self.divergence)])
            .collect()
    }

    /// As Tables 4 and 5 list them: the worst component, p, and the divergence.
    pub(super) fn summary(&self) -> Row {
        let velocity = self.velocity.into_iter().fold(0.0, grid_core::max_or_nan);
        vec![("u", velocity), ("p", self.pressure), ("div", self.divergence)]
    }
}
