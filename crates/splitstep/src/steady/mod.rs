//! Steady flow: the march's own equations without ∂u/∂t, by Newton's method with grid sequencing.

mod equations;
mod jacobian;
mod newton;
mod nodes;
mod options;
mod preconditioner;
mod scales;
mod start;

use std::fmt;
use std::sync::Arc;

use grid_core::{
    Convergence, Flow, Loads, NarrowPeak, Observer, Point, Progress, Quantity, Trend, Unobserved,
    check_memory, compiled_once,
};
use overset::Composite;

use crate::Error;
use crate::bodies::Walls;
use crate::scheme::Setup;
use equations::Equations;
use newton::{Guess, Newton};
pub use options::SteadyOptions;

/// About what a solve holds for each slot.
const BYTES_PER_SLOT: usize = 3000;
/// Grids are coarsened while they have more points than this, and so many cells along each axis.
const FEW_POINTS: usize = 6000;
const FEW_CELLS: usize = 24;
/// A coarser grid only gives a start, so this residual is enough on it.
const COARSE_TOLERANCE: f64 = 1e-3;
/// A flow that is unresolved at more than this fraction of its nodes may not be the only one.
const SUSPECT: f64 = 0.01;
/// An iteration has stalled after so many steps in which its residual has not halved. One that has
/// reached the level of rounding is given fewer.
const PATIENCE: usize = 80;
const ROUNDING: (f64, usize) = (1e-11, 3);

/// Finds the flow that [`Solver`](crate::Solver) would leave unchanged, without marching toward it.
///
/// Like any direct method, it may find a steady flow that a disturbance would upset, such as the
/// symmetric wake of a cylinder at Re 100. Only a march shows that.
///
/// On a [divided](Composite::divided) grid every rank makes the same calls, and gets the same errors.
pub struct SteadySolver<const D: usize> {
    finest: Newton<D>,
    /// Those that are yet to be solved, the coarsest last.
    coarser: Vec<Newton<D>>,
    walls: Walls<D>,
    convergence: Convergence,
    /// On the present grid.
    trend: Trend,
    /// Whether creeping flow has been tried as a start, or would be no other start.
    has_restarted: bool,
}

impl<const D: usize> SteadySolver<D> {
    pub(crate) fn build(setup: &Setup<D>, options: SteadyOptions) -> Result<Self, Error> {
        let _span = tracing::info_span!("setup").entered();
        let (problem, grid) = (&setup.problem, &setup.grid);
        problem.check(&[grid_core::Ability::SidesInParts])?;
        if let Some((name, _)) = setup.motions.first() {
            return Err(Error::Unsteady { data: format!("the place of {name:?}") });
        }
        let convergence = Convergence::new(options.stopping()?);
        check_memory(grid.held_count(), BYTES_PER_SLOT)?;
        let mut finest = Newton::new(Equations::new(setup, Arc::clone(grid))?);
        finest.equations.spatial.narrow_peaks().for_each(|peak| tracing::warn!("{peak}"));
        let coarsen = |grid: &Arc<Composite<D>>| {
            let cells = grid.blocks()[0].grid().cells();
            let is_large = grid.points() > FEW_POINTS && cells.iter().all(|&n| n >= FEW_CELLS);
            let coarse = is_large.then(|| grid.coarsened().ok())??;
            // The grids of bodies grow thicker as the cells do.
            (2 * coarse.points() < grid.points()).then(|| Arc::new(coarse))
        };
        // The Stokes equations are linear, and need no start.
        let first = coarsen(grid).filter(|_| finest.equations.spatial.fluid.has_inertia());
        let mut coarser: Vec<_> = std::iter::successors(first, coarsen)
            .map_while(|grid| Equations::new(setup, grid).ok().map(Newton::new))
            .collect();
        for newton in [&mut finest].into_iter().chain(&mut coarser) {
            let initial = problem.field(Quantity::InitialVelocity)?;
            let flow = start::given(&mut newton.equations, initial)?;
            newton.start(flow, Guess::Far);
        }
        let (walls, trend) = (Walls::new(grid)?, Trend::default());
        // Without a wall, nothing need hold creeping flow back.
        let spatial = &finest.equations.spatial;
        let has_wall = spatial.boundary.faces.iter().any(|face| face.gives_velocity());
        let has_restarted = !(has_wall && spatial.fluid.has_inertia());
        Ok(Self { finest, coarser, walls, convergence, trend, has_restarted })
    }

    /// Takes one step of Newton's method, at first on coarser grids. Unlike a step in time, it
    /// allocates.
    ///
    /// # Errors
    /// If the iteration stalls, as it does where there is no steady flow, or memory runs out.
    pub fn step(&mut self) -> Result<Progress, Error> {
        compiled_once!(SteadySolver::take_step, fn(&mut SteadySolver<D>) -> Result<Progress, Error>)(
            self,
        )
    }

    fn take_step(&mut self) -> Result<Progress, Error> {
        let _span = tracing::debug_span!("step").entered();
        let tolerance = self.convergence.tolerance();
        let Some(coarse) = self.coarser.last_mut() else {
            let residual = self.finest.step(tolerance)?;
            let idle = self.stall(residual).filter(|_| residual > tolerance);
            // Dissipation can hold up a flow with layers that the true one lacks.
            let is_suspect = residual <= tolerance && self.unresolved_share() > SUSPECT;
            if (idle.is_some() || is_suspect)
                && !std::mem::replace(&mut self.has_restarted, true)
                && self.finest.try_creeping_flow(tolerance)?
            {
                self.trend = Trend::default();
                return Ok(self.convergence.record(residual.max(2.0 * tolerance)));
            }
            let progress = self.convergence.record(residual);
            if progress.finished {
                self.finest.release();
            } else if let Some(idle) = idle {
                let (steps, own) = (progress.step, self.history().iter().rev().take(idle + 1));
                let least = own.copied().fold(f64::INFINITY, f64::min);
                return Err(Error::NoSteadyState { steps, least, tolerance });
            }
            return Ok(progress);
        };
        let residual = coarse.step(COARSE_TOLERANCE)?;
        if residual <= COARSE_TOLERANCE {
            self.refine(Guess::Near);
        } else if self.stall(residual).is_some() {
            self.refine(Guess::Far);
        }
        // No coarser grid's flow is the answer.
        Ok(self.convergence.record(residual.max(2.0 * tolerance)))
    }

    /// The steps since the residual last halved, if they are too many.
    fn stall(&mut self, residual: f64) -> Option<usize> {
        let patience = if self.trend.best() < ROUNDING.0 { ROUNDING.1 } else { PATIENCE };
        Some(self.trend.note(residual)).filter(|&idle| idle > patience)
    }

    /// Leaves the present grid for the next finer, which takes its flow if that is near.
    fn refine(&mut self, guess: Guess) {
        self.trend = Trend::default();
        if let Some(mut coarse) = self.coarser.pop().filter(|_| guess == Guess::Near) {
            coarse.release();
            let fine = self.coarser.last_mut().unwrap_or(&mut self.finest);
            fine.start(start::interpolated(&fine.equations, &mut coarse.equations), guess);
        }
    }

    /// Steps until the tolerance is met.
    ///
    /// # Errors
    /// As for [`Self::step`], or if the steps run out.
    pub fn solve(&mut self) -> Result<Flow<D>, Error> {
        self.solve_with(Unobserved)
    }

    /// [`Self::solve`], showing each step to an observer.
    ///
    /// # Errors
    /// As for [`Self::solve`], or if the observer cancels.
    pub fn solve_with(&mut self, mut observer: impl Observer) -> Result<Flow<D>, Error> {
        let _span = tracing::info_span!("solve").entered();
        loop {
            let progress = self.step()?;
            if !self.convergence.goes_on(&progress, &mut observer)? {
                return Ok(self.flow());
            }
        }
    }

    /// The residual after each step so far.
    pub fn history(&self) -> &[f64] {
        self.convergence.history()
    }

    /// As [`Solver::unresolved_share`](crate::Solver::unresolved_share).
    pub fn unresolved_share(&self) -> f64 {
        self.finest.estimate.unresolved
    }

    /// That of the flow, and of its boundary.
    #[doc(hidden)]
    pub fn greatest_speed(&self) -> f64 {
        self.finest.estimate.speed.max(self.finest.equations.data.speed)
    }

    /// The peaks of the data that are too narrow for the grid.
    #[doc(hidden)]
    pub fn narrow_peaks(&self) -> Vec<NarrowPeak> {
        self.finest.equations.spatial.narrow_peaks().collect()
    }

    /// The grid.
    pub fn grid(&self) -> &Arc<Composite<D>> {
        &self.finest.equations.spatial.space.grid
    }

    /// The Cartesian components of the velocity, each a function on the [grid](Self::grid).
    pub fn velocity(&self) -> [&[f64]; D] {
        self.finest.equations.level.velocity.each_ref().map(Vec::as_slice)
    }

    /// The kinematic pressure, as a function on the [grid](Self::grid). Without an outflow, its
    /// mean over the nodes is zero.
    pub fn pressure(&self) -> &[f64] {
        &self.finest.equations.level.pressure
    }

    /// The present iterate, converged or not. Until the coarser grids are solved, it is the start.
    pub fn flow(&self) -> Flow<D> {
        crate::scheme::flow(&self.finest.equations.spatial, &self.finest.equations.level)
    }

    /// The force on a body, and the torque about `center`.
    ///
    /// # Errors
    /// If no body has this name.
    pub fn loads(&self, body: &str, center: Point<D>) -> Result<Loads<D>, Error> {
        let Equations { level, spatial, .. } = &self.finest.equations;
        Ok(self.walls.of(self.grid(), body)?.loads(level, spatial.fluid.viscosity, center))
    }
}

impl<const D: usize> fmt::Debug for SteadySolver<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("SteadySolver"))
            .field("steps", &self.history().len())
            .field("points", &self.grid().points())
            .finish_non_exhaustive()
    }
}
