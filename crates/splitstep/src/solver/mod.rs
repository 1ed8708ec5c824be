//! The time-dependent solver: its public interface, and the loop in time.

pub(crate) mod builder;
pub(crate) mod region;
mod saving;
mod signals;
mod start;
pub(crate) mod state;
mod stepping;

use std::fmt;
use std::sync::Arc;

use grid_core::{
    Flow, Loads, NarrowPeak, Observer, Point, Progress, Quantity, Unobserved, check_memory,
    compiled_once,
};
use overset::Composite;

use crate::bodies::{Walls, body_number};
use crate::fields::TimeLevels;
use crate::grid::Space;
use crate::moving::MovingGrids;
use crate::scheme::{Scheme, Setup};
use crate::time_step::{Clock, StepControl, Treatment};
use crate::{Error, Placement, Viscous};
use signals::Signals;

/// About what a solver holds for each slot.
const BYTES_PER_SLOT: usize = 400;
/// A sudden start leaves layers thinner than a cell on any grid, which last for fewer steps.
const STARTING_STEPS: usize = 60;

/// The version of the rules by which a step follows data that change in time. A stored run keeps its own.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepRules {
    /// It heeds only pulses and jumps.
    V1 = 1,
    /// It follows their kinks and curvature too, and damps the divergence as its own size allows.
    V2 = 2,
}

/// Marches a flow in time, from time zero.
///
/// On a [divided](Composite::divided) grid every rank makes the same calls, and gets the same errors.
pub struct Solver<const D: usize> {
    scheme: Scheme<D>,
    control: StepControl,
    levels: TimeLevels<D>,
    clock: Clock,
    moving: Option<MovingGrids<D>>,
    signals: Signals<D>,
    step_rules: StepRules,
    /// The first data that a fixed step has missed, and when.
    missed: Option<(String, f64)>,
    /// Of a grid that is too coarse, and of a step that is too long.
    has_warned: [bool; 2],
}

impl<const D: usize> Solver<D> {
    pub(crate) fn build(setup: &Setup<D>) -> Result<Self, Error> {
        let _span = tracing::info_span!("setup").entered();
        let Setup { problem, grid, options, .. } = setup;
        problem.check(&[grid_core::Ability::SidesInParts])?;
        options.check()?;
        check_memory(grid.held_count(), BYTES_PER_SLOT)?;
        let space = Space::new(Arc::clone(grid));
        let control = StepControl::new(&space, *options, problem.viscosity());
        let mut levels = TimeLevels::at_rest(grid.slots());
        let (moving, scheme, clock) = if setup.motions.is_empty() {
            let mut scheme = Scheme::new(setup, space, Walls::new(grid)?, None)?;
            if options.viscous != Viscous::Explicit {
                scheme.viscous_solver()?;
            }
            let initial = problem.field(Quantity::InitialVelocity)?;
            let clock = start::start(&mut scheme, &control, initial, &mut levels)?;
            (None, scheme, clock)
        } else {
            drop(space);
            setup.check_for_motion()?;
            let (moving, scheme, clock) = start::start_moving(setup, &control, &mut levels)?;
            (Some(moving), scheme, clock)
        };
        scheme.spatial.narrow_peaks().for_each(|peak| tracing::warn!("{peak}"));
        let (signals, missed) = (Signals::new(setup, &scheme.spatial), None);
        let mut solver = Self {
            scheme,
            control,
            levels,
            clock,
            moving,
            signals,
            step_rules: StepRules::V2,
            missed,
            has_warned: [false; 2],
        };
        solver.convert_tendencies(Treatment::Explicit);
        Ok(solver)
    }

    /// Checks that the prescribed motions are possible up to a time. [`Self::step_toward`] does too.
    ///
    /// # Errors
    /// If one jumps, is not finite, or brings a body too near to a side or to a body that is not free.
    pub fn check_motion(&mut self, end: f64) -> Result<(), Error> {
        compiled_once!(Solver::check_paths, fn(&mut Solver<D>, f64) -> Result<(), Error>)(self, end)
    }

    /// Tells that the run will go on to a time, so that its steps can prepare for what the data will do.
    /// [`Self::solve`] does so itself.
    #[doc(hidden)]
    pub fn look_ahead(&mut self, end: f64) {
        compiled_once!(Solver::survey_data, fn(&mut Solver<D>, f64))(self, end);
    }

    /// Takes its steps by other rules than the latest.
    #[doc(hidden)]
    pub fn set_step_rules(&mut self, rules: StepRules) {
        self.step_rules = rules;
    }

    fn survey_data(&mut self, end: f64) {
        self.signals.look_ahead(&self.scheme.spatial, end, self.control.first_step(0.0).min(end));
    }

    fn check_paths(&mut self, end: f64) -> Result<(), Error> {
        self.moving
            .as_mut()
            .filter(|_| end.is_finite())
            .map_or(Ok(()), |moving| moving.check_until(end))
    }

    /// Where a body, or a patch that moves, is now.
    ///
    /// # Errors
    /// If there is none of this name.
    pub fn placement(&self, name: &str) -> Result<Placement<D>, Error> {
        match self.moving.as_ref().and_then(|moving| moving.placement(name)) {
            Some(placement) => Ok(placement),
            None => body_number(self.grid(), name).map(|_| Placement::at_rest([0.0; D])),
        }
    }

    /// Takes one step, without allocating unless grids move. The residual is the root mean square
    /// of ∂u/∂t over U²/L + νU/L², where U is the greatest speed and L the shortest axis of the
    /// background.
    ///
    /// # Errors
    /// If data are not finite or do not conserve mass, or the flow blows up. The solver then still
    /// holds the flow from before the step.
    pub fn step(&mut self) -> Result<Progress, Error> {
        self.step_until(None)
    }

    /// Takes one of the equal steps that end at `end`. The last one is `finished`, and so is a call
    /// at that time, which does nothing.
    ///
    /// # Errors
    /// As for [`Self::step`], or if `end` is past or not finite.
    pub fn step_toward(&mut self, end: f64) -> Result<Progress, Error> {
        // An end that differs from the time by rounding alone, as 0.1 + 0.2 does from 0.3.
        if (end - self.clock.time).abs() <= 8.0 * f64::EPSILON * self.clock.time {
            return Ok(Progress::in_time(self.clock.steps, self.clock.time, 0.0, true));
        }
        if !(end > self.clock.time && end.is_finite()) {
            let expected = "that the solver has not passed";
            return Err(Error::BadNumber { name: "end time", value: end, expected });
        }
        self.check_motion(end)?;
        self.step_until(Some(end))
    }

    fn step_until(&mut self, end: Option<f64>) -> Result<Progress, Error> {
        compiled_once!(
            Solver::take_step,
            fn(&mut Solver<D>, Option<f64>) -> Result<Progress, Error>
        )(self, end)
    }

    /// Marches to the time `end`, and returns the flow there.
    ///
    /// # Errors
    /// As for [`Self::step_toward`].
    pub fn solve(&mut self, end: f64) -> Result<Flow<D>, Error> {
        self.solve_with(end, Unobserved)
    }

    /// [`Self::solve`], with an observer that sees each step.
    ///
    /// # Errors
    /// As for [`Self::step_toward`], or if the observer cancels.
    pub fn solve_with(&mut self, end: f64, mut observer: impl Observer) -> Result<Flow<D>, Error> {
        let _span = tracing::info_span!("solve").entered();
        self.look_ahead(end);
        loop {
            let progress = self.step_toward(end)?;
            let is_cancelled = observer.observe(&progress).is_break();
            if progress.finished {
                return Ok(self.flow());
            }
            if is_cancelled {
                return Err(Error::Cancelled { time: self.clock.time });
            }
        }
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The steps taken.
    pub fn steps(&self) -> usize {
        self.clock.steps
    }

    /// How the next step will treat the viscous term: never [`Viscous::Automatic`].
    pub fn viscous(&self) -> Viscous {
        match self.clock.treatment {
            Treatment::Explicit => Viscous::Explicit,
            Treatment::Implicit => Viscous::SemiImplicit,
        }
    }

    /// Whether the first steps are not yet over. In them a sudden start is unresolved on any grid.
    pub fn is_starting(&self) -> bool {
        self.clock.steps < STARTING_STEPS
    }

    /// The fraction of the nodes at which the flow is now too fine for the grid, so that dissipation
    /// acts. Above 0.01 the results need a finer grid, and unless it [is starting](Self::is_starting)
    /// the solver warns through `tracing`.
    pub fn unresolved_share(&self) -> f64 {
        self.clock.estimate.unresolved
    }

    /// If a fixed step has been longer than the scheme's stable limit, that limit when it first was. The
    /// results are then not to be trusted, and the solver warns through `tracing`.
    pub fn exceeded_limit(&self) -> Option<f64> {
        Some(self.clock.exceeded).filter(|&limit| limit > 0.0)
    }

    /// That of the flow now, and of its boundary.
    #[doc(hidden)]
    pub fn greatest_speed(&self) -> f64 {
        self.clock.estimate.speed
    }

    /// The name of the first data that came and went too quickly for a fixed step, and the time.
    #[doc(hidden)]
    pub fn missed_data(&self) -> Option<&(String, f64)> {
        self.missed.as_ref()
    }

    /// The peaks of the data that are too narrow for the grid.
    #[doc(hidden)]
    pub fn narrow_peaks(&self) -> Vec<NarrowPeak> {
        self.scheme.spatial.narrow_peaks().collect()
    }

    /// The grid, with its bodies where they now are.
    pub fn grid(&self) -> &Arc<Composite<D>> {
        &self.scheme.spatial.space.grid
    }

    /// The Cartesian components of the velocity, each a function on the [grid](Self::grid).
    pub fn velocity(&self) -> [&[f64]; D] {
        self.levels.now.velocity.each_ref().map(Vec::as_slice)
    }

    /// The kinematic pressure, as a function on the [grid](Self::grid). Without an outflow, its
    /// mean over the nodes is zero.
    pub fn pressure(&self) -> &[f64] {
        &self.levels.now.pressure
    }

    /// A copy of the present flow: on a divided grid, of this rank's pieces.
    pub fn flow(&self) -> Flow<D> {
        crate::scheme::flow(&self.scheme.spatial, &self.levels.now)
    }

    /// The force on a body, and the torque about `center`.
    ///
    /// # Errors
    /// If no body has this name.
    pub fn loads(&self, body: &str, center: Point<D>) -> Result<Loads<D>, Error> {
        let wall = self.scheme.walls.of(self.grid(), body)?;
        Ok(wall.loads(&self.levels.now, self.scheme.spatial.fluid.viscosity, center))
    }
}

impl<const D: usize> fmt::Debug for Solver<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Solver"))
            .field("time", &self.time())
            .field("steps", &self.steps())
            .field("points", &self.grid().points())
            .finish_non_exhaustive()
    }
}
