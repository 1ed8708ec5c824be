//! Time steps on grids that move rigidly, and their coupling to free bodies.
//!
//! A node keeps its slot as it moves at the grid velocity w, so the momentum equation takes the
//! arbitrary Lagrangian-Eulerian form, with advection by u − w. A step is then that of grids at rest,
//! once the overlap is rebuilt and the exposed points are filled.

mod added_mass;
mod bodies;
mod contact;
mod dynamics;
mod exposed_points;
mod gaps;
mod hull;
mod jumps;
mod paths;
mod state;

use grid_core::vector::axpy;
use overset::Composite;

use crate::boundary::SampleTime;
use crate::fields::{TimeLevel, TimeLevels};
use crate::scheme::{Scheme, Setup};
use crate::time_step::{CflEstimate, Step, Treatment};
use crate::{Error, Placement};
use added_mass::AddedMass;
use bodies::MovingBodies;
use dynamics::Dynamics;
pub(crate) use state::MotionState;

/// The added mass is computed again once the grids have crossed so many cells.
const REFRESH_DISTANCE: f64 = 3.0;

#[derive(Debug)]
pub(crate) struct MovingGrids<const D: usize> {
    bodies: MovingBodies<D>,
    pub(crate) state: MotionState<D>,
    /// The time up to which the prescribed motions are known to be possible.
    checked: f64,
}

impl<const D: usize> MovingGrids<D> {
    /// With the free bodies at rest. The velocities of the others are differences over `span`.
    pub(crate) fn new(setup: &Setup<D>, span: f64) -> Result<Self, Error> {
        let bodies = MovingBodies::new(setup)?;
        let zeros = vec![0.0; bodies.dofs.len()];
        let state = MotionState {
            placements: bodies.placements(0.0, span)?,
            estimates: [zeros.clone(), zeros.clone()],
            earlier_velocities: zeros,
            added_mass: AddedMass::default(),
            travel: 0.0,
        };
        Ok(Self { bodies, state, checked: 0.0 })
    }

    /// The scheme on the grids where a state puts them, with no data sampled.
    pub(crate) fn scheme_at(
        &self,
        state: &MotionState<D>,
        time: f64,
        earlier: Option<&Scheme<D>>,
    ) -> Result<Scheme<D>, Error> {
        let (space, walls) = self.bodies.assemble(&state.placements, time)?;
        Scheme::new(&self.bodies.setup, space, walls, earlier)
    }

    /// The grid at time zero.
    pub(crate) fn first_grid(&self) -> &Composite<D> {
        &self.bodies.setup.grid
    }

    pub(crate) fn has_free_bodies(&self) -> bool {
        !self.bodies.dofs.is_empty()
    }

    pub(crate) fn placement(&self, name: &str) -> Option<Placement<D>> {
        Some(self.state.placements[self.bodies.names.iter().position(|known| known == name)?])
    }

    pub(crate) fn check_until(&mut self, end: f64) -> Result<(), Error> {
        if end > self.checked {
            self.bodies.check_continuity(self.checked, end)?;
            self.bodies.check_paths(self.checked, end)?;
            self.checked = end;
        }
        Ok(())
    }

    /// Finds the first accelerations of the free bodies, from the flow in which they have none.
    pub(crate) fn release(
        &mut self,
        scheme: &mut Scheme<D>,
        level: &TimeLevel<D>,
        instant: &Step,
    ) -> Result<(), Error> {
        let Self { bodies, state, .. } = self;
        state.added_mass = AddedMass::new(scheme, &bodies.dofs, &state.placements, 0.0)?;
        let dynamics = Dynamics::new(bodies, state, instant)?;
        let accelerations = dynamics.corrected(&state.placements, &scheme.walls, level);
        dynamics.impose(&accelerations, &mut state.placements);
        state.estimates = [accelerations.clone(), accelerations];
        scheme.spatial.boundary.set_rigid_frames(&bodies.rigid_frames(&state.placements));
        Ok(())
    }

    /// Moves the grids to the end of a step, and fills the exposed points of the old levels.
    pub(crate) fn begin(
        &self,
        old: &Scheme<D>,
        levels: &mut TimeLevels<D>,
        step: &Step,
        driven_speed: f64,
    ) -> Result<(Scheme<D>, BodyCoupling<'_, D>), Error> {
        let _span = tracing::trace_span!("grid_motion").entered();
        let (bodies, past) = (&self.bodies, &self.state);
        let mut placements = bodies.placements(step.time, step.size)?;
        let mut dynamics = Dynamics::new(bodies, past, step)?;
        dynamics.find_contacts(past, &placements, step.size, driven_speed);
        let ([now, before], ratio) = (&past.estimates, step.ratio.unwrap_or(0.0));
        let predicted = now.iter().zip(before).map(|(now, before)| now + ratio * (now - before));
        dynamics.impose(&dynamics.allowed(predicted.collect()), &mut placements);
        for (body, new) in placements.iter_mut().enumerate() {
            if bodies.is_free(body) {
                let old = past.placements[body];
                let Placement { center, rotation, .. } =
                    old.displaced(axpy(old.velocity, 1.0, new.velocity), 0.5 * step.size);
                *new = Placement { center, rotation, ..*new };
            }
        }
        let earlier_velocities = bodies.gather(|body| past.placements[body].velocity);
        let mut state = MotionState { placements, earlier_velocities, ..past.clone() };
        let mut scheme = self.scheme_at(&state, step.time, Some(old))?;
        exposed_points::fill(&old.spatial, &scheme.spatial, levels, step);
        if step.treatment == Treatment::Implicit {
            let lag = exposed_points::viscous_lag(&scheme.spatial, &levels.now, step);
            scheme.viscous_solver()?.lag = Some(lag);
        }
        state.travel += step.size * scheme.spatial.space.grid_cfl_rate;
        if state.travel > REFRESH_DISTANCE {
            state.added_mass =
                AddedMass::new(&mut scheme, &bodies.dofs, &state.placements, step.time)?;
            state.travel = 0.0;
        }
        Ok((scheme, BodyCoupling { bodies, dynamics, state }))
    }
}

/// The bodies' part in a step that is being tried.
pub(crate) struct BodyCoupling<'a, const D: usize> {
    bodies: &'a MovingBodies<D>,
    dynamics: Dynamics<'a, D>,
    pub(crate) state: MotionState<D>,
}

impl<const D: usize> BodyCoupling<'_, D> {
    /// [`Scheme::advance`], with the free bodies corrected between its stages.
    pub(crate) fn advance(
        &mut self,
        scheme: &mut Scheme<D>,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<CflEstimate, Error> {
        let Self { bodies, dynamics, state } = self;
        let estimate = scheme.advance(levels, step, |scheme, predicted| {
            if !bodies.dofs.is_empty() {
                let accelerations = dynamics.corrected(&state.placements, &scheme.walls, predicted);
                dynamics.impose(&accelerations, &mut state.placements);
                let boundary = &mut scheme.spatial.boundary;
                boundary.set_rigid_frames(&bodies.rigid_frames(&state.placements));
                boundary.sample(SampleTime { time: step.time, span: step.size })?;
            }
            Ok(())
        })?;
        state.estimates.swap(0, 1);
        state.estimates[0] = dynamics.corrected(&state.placements, &scheme.walls, &levels.next);
        Ok(estimate)
    }
}
