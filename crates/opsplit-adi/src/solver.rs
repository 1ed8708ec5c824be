//! The solver that users drive.

use grid_core::{Convergence, Flow, Grid, Observer, Problem, Progress, Stopping, Unobserved};

use crate::error::Error;
use crate::multigrid::Multigrid;
use crate::options::{Iteration, Options};
use crate::plain::Plain;
use crate::scheme::AdiLevel;

/// The fewest cells that leave a face between the fixed ones at either wall, with room to spare
/// for cubic sampling.
const MIN_CELLS: usize = 4;
/// What multigrid needs, which is more than the plain iteration does.
const BYTES_PER_CELL: usize = 480;

/// Solves for steady flow in a rectangle whose boundary velocities are known.
#[derive(Clone, Debug)]
pub struct Solver {
    engine: Engine,
    convergence: Convergence,
}

#[derive(Clone, Debug)]
enum Engine {
    Plain(Box<Plain>),
    Multigrid(Box<Multigrid>),
}

impl Solver {
    /// A solver with the default [`Options`].
    ///
    /// # Errors
    /// As for [`Solver::with_options`].
    pub fn new(problem: &Problem<2>, grid: &Grid<2>) -> Result<Self, Error> {
        Self::with_options(problem, grid, Options::default())
    }

    /// A solver with the given options. It will use the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// If the grid is mapped or has too few or too many cells; the viscosity is not positive; a
    /// side is neither a wall nor a velocity; the data are unsteady, not finite, or carry a net
    /// inflow; or an option is out of range.
    pub fn with_options(
        problem: &Problem<2>,
        grid: &Grid<2>,
        options: Options,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("setup").entered();
        let stopping = Stopping::new(options.tolerance, options.max_steps())?;
        grid.check_cartesian(MIN_CELLS, BYTES_PER_CELL)?;
        problem.check(&[])?;
        let (problem, peaks) = &problem.integrated(grid, 0);
        peaks.iter().for_each(|peak| tracing::warn!("{peak}"));
        problem.check_mass_balance(grid.axes())?;
        let level = AdiLevel::new(problem, grid.axes(), options.corners)?;
        let plain = |level, tau| Engine::Plain(Box::new(Plain::new(level, options.units, tau)));
        let engine = match options.iteration {
            Iteration::Multigrid => {
                Engine::Multigrid(Box::new(Multigrid::new(problem, level, options.corners)?))
            }
            Iteration::Plain => plain(level, None),
            Iteration::PlainWithTau(tau) if tau > 0.0 && tau.is_finite() => plain(level, Some(tau)),
            Iteration::PlainWithTau(tau) => return Err(Error::Tau { tau }),
        };
        Ok(Self { engine, convergence: Convergence::new(stopping) })
    }

    /// Takes one step: a multigrid cycle, or one iteration of the plain splitting.
    ///
    /// # Errors
    /// If the iteration diverges or stalls, and backing off does not cure it.
    pub fn step(&mut self) -> Result<Progress, Error> {
        let _span = tracing::debug_span!("step").entered();
        let tolerance = self.convergence.tolerance();
        let (residual, failure) = match &mut self.engine {
            Engine::Plain(plain) => plain.step(tolerance),
            Engine::Multigrid(multigrid) => multigrid.step(tolerance),
        };
        let progress = self.convergence.record(residual);
        tracing::trace!(progress.step, residual);
        failure.map_or(Ok(progress), |failure| Err(self.convergence.error(failure).into()))
    }

    /// Steps until the tolerance is met.
    ///
    /// # Errors
    /// If the iteration diverges, stalls or runs out of steps. The error carries the history, and
    /// [`Solver::flow`] still gives the last finite iterate.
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
            if !self.convergence.goes_on(&progress, &mut observer)? {
                return Ok(self.flow());
            }
        }
    }

    /// The present iterate, converged or not. Its pressure has zero mean.
    pub fn flow(&self) -> Flow<2> {
        match &self.engine {
            Engine::Plain(plain) => plain.level().flow(),
            Engine::Multigrid(multigrid) => multigrid.finest().flow(),
        }
    }

    /// The residual after each step so far: the larger of (3.5) and the scaled divergence.
    pub fn history(&self) -> &[f64] {
        self.convergence.history()
    }
}
