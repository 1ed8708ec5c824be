//! The solver that users drive.

use algebra::Acceleration;
use grid_core::{
    Convergence, Flow, IterationError, Observer, Problem, Progress, Stopping, Trend, Unobserved,
};

use crate::acceleration::Scaled;
use crate::diagnostics::Diagnostics;
use crate::error::Error;
use crate::options::{Iteration, Options};
use crate::region::Region;
use crate::schwarz::Schwarz;

/// Steps allowed for the residual to halve: accelerated, and of SOR for each cell along the grids.
const ACCELERATED_PATIENCE: usize = 500;
const SOR_PATIENCE_PER_CELL: usize = 200;

/// Solves for steady Stokes flow on a union of overlapping domains.
#[derive(Clone, Debug)]
pub struct Solver {
    schwarz: Schwarz,
    acceleration: Option<Acceleration>,
    convergence: Convergence,
    trend: Trend,
    patience: usize,
    viscosity: f64,
}

impl Solver {
    /// A solver with the default [`Options`].
    ///
    /// # Errors
    /// As for [`Solver::with_options`].
    pub fn new(problem: &Problem<2>, grid: impl Into<Region>) -> Result<Self, Error> {
        Self::with_options(problem, grid, Options::default())
    }

    /// A solver with the given options. List the coarse domains first: where several overlap, the
    /// result is taken from the last.
    ///
    /// # Errors
    /// If the problem is not a steady Stokes problem with finite data and no net inflow; a domain is
    /// malformed; the domains do not overlap enough, leave a hole uncovered or close a ring; or an
    /// option is out of range.
    pub fn with_options(
        problem: &Problem<2>,
        grid: impl Into<Region>,
        options: Options,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("setup").entered();
        let stopping = Stopping::new(options.tolerance, options.max_steps())?;
        if let Iteration::SorWith { omega, gamma } = options.iteration
            && !(omega > 0.0 && omega < 2.0 && gamma > 0.0 && gamma.is_finite())
        {
            return Err(Error::Relaxation { omega, gamma });
        }
        let domains = grid.into().0?;
        let mut schwarz = Schwarz::new(problem, &domains, &options)?;
        let viscosity = problem.viscosity();
        let acceleration = (options.iteration == Iteration::Accelerated)
            .then(|| Scaled { subdomains: &mut schwarz.subdomains, viscosity }.accelerated());
        let cells: usize = domains.iter().flat_map(|domain| domain.cells).sum();
        let patience = if acceleration.is_some() {
            ACCELERATED_PATIENCE
        } else {
            SOR_PATIENCE_PER_CELL * cells
        };
        let (convergence, trend) = (Convergence::new(stopping), Trend::default());
        Ok(Self { schwarz, acceleration, convergence, trend, patience, viscosity })
    }

    /// Takes one step: a pass over each domain in turn.
    ///
    /// # Errors
    /// If the iteration diverges or stalls.
    pub fn step(&mut self) -> Result<Progress, Error> {
        let _span = tracing::debug_span!("step").entered();
        // Mixing comes first, so that a step ends on the state that its residual describes.
        if let Some(acceleration) = &mut self.acceleration
            && !self.convergence.history().is_empty()
        {
            let _span = tracing::trace_span!("acceleration").entered();
            acceleration.mix(&mut Scaled {
                subdomains: &mut self.schwarz.subdomains,
                viscosity: self.viscosity,
            });
        }
        let residual = self.schwarz.alternate()?;
        let progress = self.convergence.record(residual);
        tracing::trace!(progress.step, residual);
        match self.trend.review(residual, self.patience) {
            Err(failure) if !progress.finished => {
                Err(self.located(self.convergence.error(failure)))
            }
            _ => Ok(progress),
        }
    }

    /// Steps until the tolerance is met.
    ///
    /// # Errors
    /// If the iteration diverges, stalls or runs out of steps. The error carries the history and the
    /// place, and [`Solver::flow`] still gives the last iterate.
    pub fn solve(&mut self) -> Result<Flow<2>, Error> {
        self.solve_with(Unobserved)
    }

    /// [`Solver::solve`], showing each step to an observer.
    ///
    /// # Errors
    /// As for [`Solver::solve`], or if the observer cancels.
    pub fn solve_with(&mut self, mut observer: impl Observer) -> Result<Flow<2>, Error> {
        let _span = tracing::info_span!("solve").entered();
        loop {
            let progress = self.step()?;
            if !self
                .convergence
                .goes_on(&progress, &mut observer)
                .map_err(|error| self.located(error))?
            {
                return Ok(self.flow());
            }
        }
    }

    /// The present iterate, converged or not, with a patch for each domain. The domains' pressures
    /// are matched into one, whose mean over the nodes is zero.
    pub fn flow(&self) -> Flow<2> {
        self.schwarz.flow()
    }

    /// The divergence of each domain and the agreement of the pressures, after the last step.
    pub fn diagnostics(&self) -> Diagnostics {
        self.schwarz.diagnostics()
    }

    /// The residual after each step so far.
    pub fn history(&self) -> &[f64] {
        self.convergence.history()
    }

    fn located(&self, mut error: IterationError) -> Error {
        error.place = self.schwarz.worst_place();
        error.into()
    }
}
