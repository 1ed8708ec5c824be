//! The three examples of §5, on the square of side 2. Level k has 2ᵏ cells a side.

use std::f64::consts::PI;

use grid_core::{Axis, Condition, Equations, Failure, Field, Flow, Grid, Problem, Side, indices};
use ppe_multigrid::{Cycle, Error, Iteration, Options, Solver, Start};
use validate::{DualNum, ExactSolution, Norms};

use crate::study::StudyError;

/// A problem, whose exact solution reaches the solver as boundary data and forcing only.
pub(super) struct Example {
    exact: ExactSolution<2>,
    problem: Problem<2>,
}

pub(super) fn spacing(level: u32) -> f64 {
    2.0 / f64::from(1 << level)
}

pub(super) fn grid(level: u32) -> Result<Grid<2>, StudyError> {
    let axis = Axis::uniform(0.0, 2.0, 1 << level)?;
    Ok(Grid::new([axis.clone(), axis]))
}

/// The paper's equations, by this cycle.
pub(super) fn fas(cycle: Cycle) -> Options {
    Options::paper().with_iteration(Iteration::Fas(cycle))
}

/// The paper's cycle in its "FAS-FMG setting" (§4).
pub(super) fn full_multigrid() -> Cycle {
    Cycle::paper().with_start(Start::FullMultigrid)
}

/// The mean factor by which a residual falls from one entry to the next.
pub(super) fn reduction(history: &[f64]) -> f64 {
    let [first, .., last] = history else { return f64::NAN };
    (first / last).powf(1.0 / (history.len() - 1) as f64)
}

impl Example {
    /// (5.1) to (5.3).
    pub(super) fn first() -> Self {
        let exact = ExactSolution::steady(|[x, y]| {
            ([x + 2.0, -y + 2.0], -x * (x / 2.0 + 2.0) - y * (y / 2.0 - 2.0))
        });
        let problem = Problem::navier_stokes(1.0)
            .with_boundaries(Condition::velocity(exact.velocity_field()));
        Self { exact, problem }
    }

    /// (5.4) and (5.5), with the force s = 2νu that they need: the paper says s = 0.
    pub(super) fn second(viscosity: f64) -> Self {
        let exact = ExactSolution::steady(|[x, y]| {
            ([x.sin() * y.sin(), x.cos() * y.cos()], -(y.cos().powi(2) + x.sin().powi(2)) / 2.0)
        });
        Self { problem: exact.problem(Equations::NavierStokes, viscosity), exact }
    }

    /// (5.6) to (5.8): inviscid, with the pressure given where the fluid leaves.
    pub(super) fn third() -> Self {
        let exact = ExactSolution::steady(|[x, y]| ([y.exp(), x.exp()], -(x + y).exp()));
        let problem = Problem::navier_stokes(0.0)
            .with_boundaries(Condition::velocity(exact.velocity_field()))
            .with_boundary(
                Side::Right,
                Condition::traction(|[x, y]: [f64; 2]| [(x + y).exp(), 0.0]),
            )
            .with_boundary(Side::Top, Condition::traction(|[x, y]: [f64; 2]| [0.0, (x + y).exp()]));
        Self { exact, problem }
    }

    /// The channel of §5.1, periodic in x between walls at rest. The paper gives no solution: ours
    /// is Poiseuille's flow with a row of vortices, of stream function sin(πx) y²(2 − y)²/4.
    pub(super) fn channel() -> Self {
        let exact = ExactSolution::steady(|[x, y]| {
            let ((sin, cos), parabola) = ((x * PI).sin_cos(), y * (-y + 2.0));
            let (u, v) = (sin * parabola * (-y + 1.0), -cos * parabola * parabola * (PI / 4.0));
            ([parabola + u, v], cos * y.sin())
        });
        let problem = Problem::navier_stokes(1.0)
            .with_force(exact.forcing(Equations::NavierStokes, 1.0))
            .with_boundary(Side::Left, Condition::Periodic)
            .with_boundary(Side::Right, Condition::Periodic);
        Self { exact, problem }
    }

    pub(super) fn exact(&self) -> &ExactSolution<2> {
        &self.exact
    }

    pub(super) fn solver(&self, level: u32, options: Options) -> Result<Solver, StudyError> {
        Ok(Solver::with_options(&self.problem, &grid(level)?, options)?)
    }

    /// Cycles to the tolerance, or until the residual stalls, as in a closed box it must (Remark 1).
    pub(super) fn iterated(&self, level: u32, options: Options) -> Result<Solver, StudyError> {
        let mut solver = self.solver(level, options)?;
        match solver.solve() {
            Err(Error::Iteration(error))
                if error.failure == Failure::Stalled && self.is_closed() => {}
            result => _ = result?,
        }
        Ok(solver)
    }

    fn is_closed(&self) -> bool {
        !Side::all::<2>().any(|side| matches!(self.problem.condition(side), Condition::Traction(_)))
    }

    /// The mean magnitudes of the errors in u, v and p, over the nodes whose velocity is not given,
    /// and of the central divergence, over the interior. The pressure is matched at the origin.
    pub(super) fn errors(&self, flow: &Flow<2>) -> [f64; 4] {
        let [u, v, p] =
            [&flow.velocity()[0], &flow.velocity()[1], flow.pressure()].map(|f| &f.fields()[0]);
        let (grid, at) = (p.grid(), |field: &Field<2>, node| field.get(node).unwrap_or(f64::NAN));
        let mean = |counts: [usize; 2], error: &dyn Fn([usize; 2]) -> f64| {
            Norms::of(indices(counts).map(|node| error(node.map(|k| k + 1)))).mean
        };
        let is_given =
            |side| matches!(self.problem.condition(side), Condition::Wall | Condition::Velocity(_));
        let ([nx, ny], spacing) = (grid.cells(), grid.axes()[0].max_spacing());
        let unknown =
            [nx - usize::from(is_given(Side::Right)), ny - usize::from(is_given(Side::Top))];
        let velocity_error =
            |c: usize, node| at([u, v][c], node) - self.exact.velocity(grid.node(node), 0.0)[c];
        let pressure_error = |node| at(p, node) - self.exact.pressure(grid.node(node), 0.0);
        let divergence = |[i, j]: [usize; 2]| {
            (at(u, [i + 1, j]) - at(u, [i - 1, j]) + at(v, [i, j + 1]) - at(v, [i, j - 1]))
                / (2.0 * spacing)
        };
        [
            mean(unknown, &|node| velocity_error(0, node)),
            mean(unknown, &|node| velocity_error(1, node)),
            mean(unknown, &|node| pressure_error(node) - pressure_error([0, 0])),
            mean([nx - 1, ny - 1], &divergence),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_examples_solve_their_problems() {
        for Example { exact, problem } in
            [Example::first(), Example::second(10.0), Example::third(), Example::channel()]
        {
            assert!(exact.defect(&problem, [0.6, 1.3], 0.0) < 1e-7);
        }
    }
}
