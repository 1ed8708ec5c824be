//! The driven cavity of aspect ratio two, (4.4) and (4.5).

use grid_core::{Axis, Condition, Extremum, ExtremumKind, Flow, Grid, Problem, Side};
use opsplit_adi::{Iteration, Options, Solver};

use crate::study::StudyError;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cavity {
    pub(super) reynolds: u32,
    /// Across the width: the paper's 1/h.
    pub(super) cells: usize,
    /// The largest cell over the smallest.
    pub(super) stretch: f64,
}

impl Cavity {
    pub(super) fn uniform(reynolds: u32, cells: usize) -> Self {
        Self { reynolds, cells, stretch: 1.0 }
    }

    pub(super) fn solver(self, options: Options) -> Result<Solver, StudyError> {
        let problem = Problem::navier_stokes(1.0 / f64::from(self.reynolds))
            .with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
        let x = Axis::stretched(0.0, 1.0, self.cells, self.stretch)?;
        let y = Axis::stretched(0.0, 2.0, 2 * self.cells, self.stretch)?;
        Ok(Solver::with_options(&problem, &Grid::new([x, y]), options)?)
    }

    /// The paper's discrete solution, reached by multigrid. Its residual gauges the error itself,
    /// so this tolerance leaves ψ good to eight decimals.
    pub(super) fn as_in_paper(self) -> Result<Flow<2>, StudyError> {
        let options = Options::paper().with_iteration(Iteration::Multigrid).with_tolerance(1e-8);
        Ok(self.solver(options)?.solve()?)
    }

    /// The solution with our second-order corners. The tolerance leaves ψ good to six digits.
    pub(super) fn with_sealed_corners(self) -> Result<Flow<2>, StudyError> {
        Ok(self.solver(Options::default().with_tolerance(1e-6))?.solve()?)
    }
}

/// The columns of Table 4.1: ψ, x and y of the top vortex, then of the bottom one.
pub(super) fn primary_vortices(strongest_first: &[Extremum]) -> Result<[f64; 6], StudyError> {
    let find = |kind| strongest_first.iter().find(|vortex| vortex.kind == kind);
    let top = find(ExtremumKind::Minimum).ok_or("the top vortex is missing")?;
    let bottom = find(ExtremumKind::Maximum).ok_or("the bottom vortex is missing")?;
    let ([top_x, top_y], [bottom_x, bottom_y]) = (top.position, bottom.position);
    Ok([top.value, top_x, top_y, bottom.value, bottom_x, bottom_y])
}
