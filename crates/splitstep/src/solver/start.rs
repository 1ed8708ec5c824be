//! The initial condition: its projection, its pressure, and the first time step.

use grid_core::{Quantity, VectorField};

use crate::boundary::SampleTime;
use crate::fields::{TimeLevel, TimeLevels};
use crate::moving::MovingGrids;
use crate::physics::sample_field;
use crate::scheme::{Discretisation, Scheme, Setup};
use crate::time_step::{Cfl, CflEstimate, Clock, Step, StepControl, Treatment, VelocityChange};
use crate::{Closure, Error, Start};

/// The momentum equation on the walls and the pressure depend on each other.
const COUPLING_PASSES: usize = 12;

/// Sets the levels at time zero, and returns the clock. Their tendencies are those of explicit steps.
pub(crate) fn start<const D: usize>(
    scheme: &mut Scheme<D>,
    control: &StepControl,
    initial: &VectorField<D>,
    levels: &mut TimeLevels<D>,
) -> Result<Clock, Error> {
    let velocity = &mut levels.now.velocity;
    let (_, inside) =
        sample_field(&scheme.spatial.space, initial, Quantity::InitialVelocity, 0.0, velocity)?;
    let speed = scheme
        .spatial
        .boundary
        .sample(SampleTime { time: 0.0, span: control.first_step(inside) })?
        .max(inside);
    let size = control.first_step(speed);
    let data = scheme.spatial.sample(SampleTime { time: 0.0, span: size })?;
    scheme.spatial.boundary.check_balance(0.0, speed + size * data.force)?;
    let mut clock = Clock {
        steps: 0,
        time: 0.0,
        last: 0.0,
        planned: size,
        treatment: Treatment::Explicit,
        // A force that is gone by the end of the first step still acts in it.
        driven_speed: speed.max(size * data.force),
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
    if scheme.spatial.options.start == Start::Projected {
        velocity.iter_mut().for_each(|component| scheme.spatial.boundary.extrapolate(component));
        let Discretisation { space, boundary, .. } = &scheme.spatial;
        let outcome = scheme.poisson.project(space, boundary, velocity);
        outcome.map_err(|source| Error::Solve { time: 0.0, source })?;
    }
    // The damping depends on the CFL estimate, and that on the velocity alone.
    scheme.spatial.apply_boundary_conditions(&mut levels.now);
    scheme.solve_pressure(&mut levels.now, &step)?;
    let estimate = scheme.compute_tendency(&mut levels.now, &step, Cfl::Estimate);
    clock.estimate = CflEstimate { speed: estimate.speed.max(speed), ..estimate };
    let step = Step { damping: control.damping(&clock), ..step };
    complete(scheme, &mut levels.now, &step)?;
    if scheme.spatial.options.start == Start::FromPast {
        let velocity = &mut levels.before.velocity;
        sample_field(&scheme.spatial.space, initial, Quantity::InitialVelocity, -size, velocity)?;
        scheme.spatial.sample(SampleTime { time: -size, span: size })?;
        complete(scheme, &mut levels.before, &Step { time: -size, ..step })?;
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
) -> Result<(MovingGrids<D>, Scheme<D>, Clock), Error> {
    let initial = setup.problem.field(Quantity::InitialVelocity)?;
    // The first step depends on the speeds of the paths, which are differences over it.
    let rough = MovingGrids::new(setup, control.first_step(0.0))?;
    let mut scheme = rough.scheme_at(&rough.state, 0.0, None)?;
    let clock = start(&mut scheme, control, initial, levels)?;
    let mut moving = MovingGrids::new(setup, clock.planned)?;
    let mut scheme = moving.scheme_at(&moving.state, 0.0, Some(&scheme))?;
    let mut clock = start(&mut scheme, control, initial, levels)?;
    if moving.has_free_bodies() {
        let (treatment, damping) = (Treatment::Explicit, control.damping(&clock));
        moving.release(
            &mut scheme,
            &levels.now,
            &Step { time: 0.0, size: 0.0, ratio: None, treatment, damping },
        )?;
        clock = start(&mut scheme, control, initial, levels)?;
    }
    Ok((moving, scheme, clock))
}

/// Completes a level for which no earlier pressure is known.
fn complete<const D: usize>(
    scheme: &mut Scheme<D>,
    level: &mut TimeLevel<D>,
    step: &Step,
) -> Result<(), Error> {
    let closure = scheme.spatial.options.closure;
    let is_coupled = closure == Closure::Paper && scheme.spatial.space.grid.order().reach() == 2;
    for _ in 0..if is_coupled { COUPLING_PASSES } else { 1 } {
        scheme.spatial.apply_boundary_conditions(level);
        scheme.solve_pressure(level, step)?;
    }
    scheme.compute_tendency(level, step, Cfl::Skip);
    Ok(())
}
