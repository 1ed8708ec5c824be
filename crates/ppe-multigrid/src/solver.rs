//! The solver that users drive.

use grid_core::{
    Convergence, Flow, Grid, Observer, Problem, Progress, Quantity, Side, Stopping, Unobserved,
};

use crate::error::Error;
use crate::fas::{self, Fas};
use crate::hierarchy::MIN_CELLS;
use crate::newton::Newton;
use crate::options::{Damping, Iteration, Options};
use crate::scheme::{Scales, SideKind, side_kind};

/// The equations in a corner read so many nodes along each side.
const CORNER_REACH: usize = 3;

const NEWTON_BYTES_PER_CELL: usize = 1700;

/// Solves for steady flow in a rectangle, on a uniform grid.
#[derive(Clone, Debug)]
pub struct Solver {
    engine: Engine,
    convergence: Convergence,
    /// Without damping, a divergence as large as the flow's own gradients is a sign of a leak.
    suspect_divergence: f64,
}

#[derive(Clone, Debug)]
enum Engine {
    Newton(Box<Newton>),
    Fas(Box<Fas>),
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
    /// If the grid is mapped, stretched, or has too few or too many cells; the viscosity is
    /// negative; a side is slip, or periodic without [`Iteration::Fas`]; no side gives the velocity; the data are unsteady, not
    /// finite, or carry a net inflow into a closed box; or an option is out of range.
    pub fn with_options(
        problem: &Problem<2>,
        grid: &Grid<2>,
        options: Options,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("setup").entered();
        let stopping = Stopping::new(options.tolerance, options.max_steps)?;
        let is_newton = options.iteration == Iteration::Newton;
        grid.check_cartesian(
            MIN_CELLS,
            if is_newton { NEWTON_BYTES_PER_CELL } else { fas::BYTES_PER_CELL },
        )?;
        grid.check_uniform()?;
        problem.check(&[grid_core::Ability::Inviscid])?;
        let (problem, peaks) = &problem.integrated(grid, CORNER_REACH);
        peaks.iter().for_each(|peak| tracing::warn!("{peak}"));
        check_sides(problem, grid, options.iteration)?;
        let (axes, scales) = (grid.axes(), Scales::new(problem, grid)?);
        let engine = match options.iteration {
            Iteration::Newton => {
                Engine::Newton(Box::new(Newton::new(problem, axes, scales, &options)?))
            }
            Iteration::Fas(cycle) => {
                Engine::Fas(Box::new(Fas::new(problem, axes, scales, &options, cycle)?))
            }
        };
        let suspect_divergence = if options.damping == Damping::Off {
            scales.speed / scales.length
        } else {
            f64::INFINITY
        };
        Ok(Self { engine, convergence: Convergence::new(stopping), suspect_divergence })
    }

    /// Takes one step: a cycle. The first also does the work on the coarser grids.
    ///
    /// # Errors
    /// If the iteration diverges or stalls.
    pub fn step(&mut self) -> Result<Progress, Error> {
        let _span = tracing::debug_span!("step").entered();
        let (residual, failure) = match &mut self.engine {
            Engine::Newton(newton) => newton.step(),
            Engine::Fas(fas) => fas.step(),
        };
        let progress = self.convergence.record(residual);
        let failure = failure.filter(|_| !progress.finished);
        failure.map_or(Ok(progress), |failure| Err(self.convergence.error(failure).into()))
    }

    /// Steps until the tolerance is met.
    ///
    /// # Errors
    /// If the iteration diverges, stalls or runs out of steps. The error carries the history, and
    /// [`Solver::flow`] still gives the last iterate.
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
                let flow = self.flow();
                if flow.max_divergence() > self.suspect_divergence {
                    tracing::warn!(
                        max_divergence = flow.max_divergence(),
                        "the flow leaks mass, and may be wrong: turn the damping on"
                    );
                }
                return Ok(flow);
            }
        }
    }

    /// The present iterate, converged or not. The scheme never imposes ∇·u = 0, so
    /// [`Flow::max_divergence`] is a gauge of its error. In a closed box the pressure has zero mean.
    pub fn flow(&self) -> Flow<2> {
        match &self.engine {
            Engine::Newton(newton) => newton.finest().flow(),
            Engine::Fas(fas) => fas.finest().flow(),
        }
    }

    /// The residual after each step so far.
    pub fn history(&self) -> &[f64] {
        self.convergence.history()
    }
}

fn check_sides(problem: &Problem<2>, grid: &Grid<2>, iteration: Iteration) -> Result<(), Error> {
    let of_kind = |kind| Side::all::<2>().filter(move |&side| side_kind(problem, side) == kind);
    for side in of_kind(SideKind::Periodic) {
        // Newton's incomplete LU has no entries across a periodic boundary, so it needs data there.
        if iteration == Iteration::Newton {
            problem.field(Quantity::BoundaryVelocity(side))?;
        }
        if of_kind(SideKind::Periodic).filter(|other| other.direction() == side.direction()).count()
            < 2
        {
            return Err(Error::UnpairedPeriodicSide { side });
        }
    }
    if of_kind(SideKind::Velocity).next().is_none() {
        return Err(Error::NoVelocitySide);
    }
    if of_kind(SideKind::Traction).next().is_none() {
        problem.check_mass_balance(grid.axes())?;
    }
    Ok(())
}
