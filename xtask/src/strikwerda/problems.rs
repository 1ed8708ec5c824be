//! The paper's two test problems (§6, §7). Its figures give the geometry; without them, these are
//! the readings that fit its tables.

use grid_core::{Condition, Flow, Problem, Side};
use stokes_sor::{Diagnostics, Domain, Iteration, Options, Shift, Solver};
use validate::{DualNum, ExactSolution};

use super::norms;
use crate::study::StudyError;

/// The paper's J: the cells around the half-annulus.
pub(super) const ANGLES: usize = 14;
/// How far the hole in the rectangle reaches from the centre.
pub(super) const HOLE: f64 = 0.4;
pub(super) const CHOSEN_HOLE: &str = "the paper gives neither its hole nor its formula in r. We take a \
    hole that reaches 0.4 and the quadratic, which fit best, with the signs of (6.4), (6.5) and of \
    the c_J term corrected";
/// The names of the six errors, in the order of the tables.
pub(super) const ERRORS: [(usize, &str); 6] =
    [(0, "u"), (0, "v"), (0, "p"), (1, "u"), (1, "v"), (1, "p")];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Geometry {
    /// A triangle hangs below the rectangle, as half of a tilted one.
    Tilted,
    /// A half-annulus covers a hole in the rectangle.
    Polar { outer_radius: f64 },
}

/// One solve, and its errors in the paper's norm.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) m: usize,
    pub(super) flow: Flow<2>,
    pub(super) errors: [f64; 6],
    pub(super) diagnostics: Diagnostics,
    pub(super) sweeps: usize,
}

impl Run {
    /// Places among the errors.
    pub(super) const CARTESIAN_U: usize = 0;
    pub(super) const CARTESIAN_P: usize = 2;
}

impl Geometry {
    pub(super) const POLAR: Self = Self::Polar { outer_radius: 0.9 };

    pub(super) fn grid_names(self) -> [&'static str; 2] {
        if self == Self::Tilted { ["main", "tilted"] } else { ["cartesian", "polar"] }
    }

    pub(super) fn error_names(self) -> [String; 6] {
        ERRORS.map(|(grid, field)| format!("{} {field}", self.grid_names()[grid]))
    }

    fn domains(self, m: usize) -> [Domain; 2] {
        let main = Domain::rectangle([-1.0, 0.0], [2.0, 1.0], [2 * m, m]);
        match self {
            Self::Tilted => {
                [main, Domain::rectangle([-0.5, 0.0], [0.8, 0.6], [m, m]).turned(-0.6_f64.asin())]
            }
            Self::Polar { outer_radius } => [
                main.with_hole([-HOLE, 0.0], [HOLE, HOLE]),
                Domain::half_annulus([0.0, 0.0], [0.2, outer_radius], [m, ANGLES]),
            ],
        }
    }

    /// The flow of a point force outside the region.
    pub(super) fn stokeslet(self) -> ExactSolution<2> {
        let center = if self == Self::Tilted { -0.5 } else { 0.0 };
        ExactSolution::steady(move |[x, y]| {
            let (x, y) = (x - center, y - center);
            let square = x * x + y * y;
            ([((x * x - y * y) / square - square.ln()) / 2.0, x * y / square], x * 2.0 / square)
        })
    }

    /// The exact solution reaches the solver as boundary data only.
    fn problem(self, exact: &ExactSolution<2>) -> Problem<2> {
        let problem =
            Problem::stokes(1.0).with_boundaries(Condition::velocity(exact.velocity_field()));
        if self == Self::Tilted {
            problem
        } else {
            problem.with_boundary(Side::Bottom, Condition::Slip)
        }
    }

    /// The paper's iteration with its ω and γ. Table 1 fits the opposite of the printed shifts.
    pub(super) fn options(self, m: usize) -> Options {
        let (constant, shift) =
            if self == Self::Tilted { (4.0, Shift::Backward) } else { (9.0, Shift::Forward) };
        let gamma = constant / m as f64;
        let sor = Iteration::SorWith { omega: 2.0 / (1.0 + gamma), gamma };
        Options::paper().with_iteration(sor).with_shift(shift)
    }

    /// That iteration with some options varied, stopped where the paper stops it.
    pub(super) fn stopped(
        self,
        m: usize,
        vary: impl Fn(Options) -> Options,
    ) -> Result<Run, StudyError> {
        self.solve(m, &self.stokeslet(), vary(self.options(m)))
    }

    /// The same, run on until its own error is negligible.
    pub(super) fn converged(
        self,
        m: usize,
        vary: impl Fn(Options) -> Options,
    ) -> Result<Run, StudyError> {
        self.stopped(m, |options| vary(options).with_tolerance(1e-9))
    }

    /// The d of each grid after every sweep whose residual is within this range.
    pub(super) fn divergences(
        self,
        m: usize,
        [high, low]: [f64; 2],
    ) -> Result<Vec<[f64; 2]>, StudyError> {
        let options = self.options(m).with_tolerance(low);
        let mut solver =
            Solver::with_options(&self.problem(&self.stokeslet()), &self.domains(m), options)?;
        let mut divergences = Vec::new();
        loop {
            let progress = solver.step()?;
            if progress.residual <= high {
                let found = solver.diagnostics().divergences;
                divergences.push([found[0].mean, found[1].mean]);
            }
            if progress.finished {
                return Ok(divergences);
            }
        }
    }

    pub(super) fn solve(
        self,
        m: usize,
        exact: &ExactSolution<2>,
        options: Options,
    ) -> Result<Run, StudyError> {
        let mut solver = Solver::with_options(&self.problem(exact), &self.domains(m), options)?;
        let flow = solver.solve()?;
        let on_grids =
            [0, 1].map(|grid| norms::errors(&flow, grid, exact, self.row_stride(&flow, grid)));
        let errors = std::array::from_fn(|k| on_grids[k / 3][k % 3]);
        Ok(Run {
            m,
            flow,
            errors,
            diagnostics: solver.diagnostics(),
            sweeps: solver.history().len(),
        })
    }

    /// The result holds an annulus on extra angles; the solver's own are this many apart.
    pub(super) fn row_stride(self, flow: &Flow<2>, grid: usize) -> usize {
        let is_annulus = self != Self::Tilted && grid == 1;
        if is_annulus { flow.pressure().fields()[grid].grid().cells()[1] / ANGLES } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_stokeslets_need_no_force() {
        for geometry in [Geometry::Tilted, Geometry::POLAR] {
            let exact = geometry.stokeslet();
            assert!(exact.defect(&geometry.problem(&exact), [0.4, 0.7], 0.0) < 1e-8);
        }
    }
}
