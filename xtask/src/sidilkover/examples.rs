//! The three examples of §5, on the square of side 2. Level k has 2ᵏ cells a side.

use grid_core::{Axis, Condition, Equations, Field, Flow, Grid, Problem, Side, indices};
use ppe_multigrid::{Options, Solver};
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

    pub(super) fn solver(&self, level: u32, options: Options) -> Result<Solver, StudyError> {
        let axis = Axis::uniform(0.0, 2.0, 1 << level)?;
        Ok(Solver::with_options(&self.problem, &Grid::new([axis.clone(), axis]), options)?)
    }

    /// The mean magnitudes, over the interior nodes, of the errors in u, v and p and of the central
    /// divergence. The pressure is matched at the origin.
    pub(super) fn errors(&self, flow: &Flow<2>) -> [f64; 4] {
        let [u, v, p] =
            [&flow.velocity()[0], &flow.velocity()[1], flow.pressure()].map(|f| &f.fields()[0]);
        let (grid, at) = (p.grid(), |field: &Field<2>, node| field.get(node).unwrap_or(f64::NAN));
        let pressure_error = |node| at(p, node) - self.exact.pressure(grid.node(node), 0.0);
        let errors = |node @ [i, j]: [usize; 2]| {
            let [exact_u, exact_v] = self.exact.velocity(grid.node(node), 0.0);
            let outflow =
                at(u, [i + 1, j]) - at(u, [i - 1, j]) + at(v, [i, j + 1]) - at(v, [i, j - 1]);
            let divergence = outflow / (2.0 * grid.axes()[0].max_spacing());
            [
                at(u, node) - exact_u,
                at(v, node) - exact_v,
                pressure_error(node) - pressure_error([0, 0]),
                divergence,
            ]
        };
        let interior = indices(grid.cells().map(|cells| cells - 1)).map(|node| node.map(|k| k + 1));
        let all: Vec<[f64; 4]> = interior.map(errors).collect();
        std::array::from_fn(|k| Norms::of(all.iter().map(|errors| errors[k])).mean)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_examples_solve_their_problems() {
        for Example { exact, problem } in
            [Example::first(), Example::second(10.0), Example::third()]
        {
            assert!(exact.defect(&problem, [0.6, 1.3], 0.0) < 1e-7);
        }
    }

    #[test]
    fn the_second_example_is_no_solution_without_its_force() {
        assert!(
            Example::second(1.0).exact.defect(&Problem::navier_stokes(1.0), [0.6, 1.3], 0.0) > 1.0
        );
    }
}
