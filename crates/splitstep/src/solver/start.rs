//! The first level of a run.

use grid_core::{Quantity, VectorField};

use crate::boundary::SampleTime;
use crate::fields::{TimeLevel, TimeLevels};
use crate::moving::{MovingGrids, Stage};
use crate::physics::sample_field;
use crate::scheme::{Scheme, Setup};
use crate::time_step::{Cfl, CflEstimate, Clock, Step, StepControl, Treatment, VelocityChange};
use crate::{Closure, Error, Start};

/// The momentum equation on the walls and the pressure depend on each other.
const COUPLING_PASSES: usize = 12;

/// Sets the levels at time zero, and returns the clock. Their rates are those of explicit steps.
pub(crate) fn start<const D: usize>(
    scheme: &mut Scheme<D>,
    control: &StepControl,
    initial: &VectorField<D>,
    levels: &mut TimeLevels<D>,
) -> Result<Clock, Error> {
    let velocity = &mut levels.now.velocity;
    let inside = sample_field(&scheme.space, initial, Quantity::InitialVelocity, 0.0, velocity)?;
    let speed = scheme
        .boundary
        .sample(SampleTime { time: 0.0, span: control.first_step(inside) })?
        .max(inside);
    let size = control.first_step(speed);
    let drive = scheme.sample(SampleTime { time: 0.0, span: size })?;
    scheme.boundary.check_balance(0.0, speed + size * drive.force)?;
    let mut clock = Clock {
        steps: 0,
        time: 0.0,
        last: 0.0,
        planned: size,
        treatment: Treatment::Explicit,
        driven_speed: speed,
        exceeded: 0.0,
        estimate: CflEstimate { speed, ..CflEstimate::default() },
    };
    let step = Step {
        time: 0.0,
        size,
        ratio: None,
        treatment: clock.treatment,
        damping: control.damping(&clock),
    };
    if scheme.options.start == Start::Projected {
        velocity.iter_mut().for_each(|component| scheme.boundary.extrapolate(component));
        let Scheme { pressure, space, boundary, .. } = scheme;
        pressure
            .project(space, boundary, velocity)
            .map_err(|source| Error::Solve { time: 0.0, source })?;
    }
    // The damping depends on the survey, and the survey on the velocity alone.
    let estimate = scheme.evaluate(&mut levels.now, &step, Cfl::Estimate);
    let estimate = estimate.map_err(|source| Error::Solve { time: 0.0, source })?;
    clock.estimate = CflEstimate { speed: estimate.speed.max(speed), ..estimate };
    let step = Step { damping: control.damping(&clock), ..step };
    settle(scheme, &mut levels.now, &step)?;
    if scheme.options.start == Start::FromPast {
        let velocity = &mut levels.before.velocity;
        sample_field(&scheme.space, initial, Quantity::InitialVelocity, -size, velocity)?;
        scheme.sample(SampleTime { time: -size, span: size })?;
        settle(scheme, &mut levels.before, &Step { time: -size, ..step })?;
        clock.last = size;
    }
    control.plan(&mut clock, size, VelocityChange::default());
    clock.planned = clock.planned.min(size);
    Ok(clock)
}

/// As [`start`], for grids that move.
pub(crate) fn start_moving<const D: usize>(
    setup: &Setup<D>,
    control: &StepControl,
    levels: &mut TimeLevels<D>,
) -> Result<(MovingGrids<D>, Stage<D>, Clock), Error> {
    let initial = setup.problem.field(Quantity::InitialVelocity)?;
    // The first step depends on the speeds of the paths, which are differences over it.
    let rough = MovingGrids::new(setup, control.first_step(0.0))?;
    let mut stage = rough.stage(&rough.state, 0.0, None)?;
    let clock = start(&mut stage.scheme, control, initial, levels)?;
    let mut moving = MovingGrids::new(setup, clock.planned)?;
    let mut stage = moving.stage(&moving.state, 0.0, Some(&stage.scheme))?;
    let mut clock = start(&mut stage.scheme, control, initial, levels)?;
    if moving.has_free_bodies() {
        let (treatment, damping) = (Treatment::Explicit, control.damping(&clock));
        moving.release(
            &mut stage,
            &levels.now,
            &Step { time: 0.0, size: 0.0, ratio: None, treatment, damping },
        )?;
        clock = start(&mut stage.scheme, control, initial, levels)?;
    }
    Ok((moving, stage, clock))
}

/// Completes a level for which no earlier pressure is known.
fn settle<const D: usize>(
    scheme: &mut Scheme<D>,
    level: &mut TimeLevel<D>,
    step: &Step,
) -> Result<(), Error> {
    let closure = scheme.options.closure;
    let is_coupled = closure == Closure::Paper && scheme.space.grid.order().reach() == 2;
    for _ in 0..if is_coupled { COUPLING_PASSES } else { 1 } {
        scheme
            .evaluate(level, step, Cfl::Skip)
            .map_err(|source| Error::Solve { time: step.time, source })?;
    }
    Ok(())
}
