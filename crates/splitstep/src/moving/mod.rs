//! Steps on grids that move.
//!
//! A node keeps its slot as it moves, and its rate is the change in velocity that it sees. So a step
//! is that of grids at rest, once the overlap is made anew and the nodes that it uncovers have a past.

mod cast;
mod contact;
mod dynamics;
mod exposure;
mod gaps;
mod hull;
mod memory;
mod paths;
mod response;

use crate::Error;
use crate::boundary::Moment;
use crate::level::{Level, Levels};
use crate::loads::Walls;
use crate::placement::Placement;
use crate::point::step as add;
use crate::recipe::Recipe;
use crate::scheme::Scheme;
use crate::step::Step;
use crate::step::Treatment;
use crate::survey::Survey;
use cast::{Cast, Role};
use dynamics::Dynamics;
pub(crate) use memory::Memory;
use response::Response;

/// The fluid's response is measured again once the grids have crossed so many cells.
const STALE: f64 = 3.0;

#[derive(Debug)]
pub(crate) struct Moving<const D: usize> {
    cast: Cast<D>,
    pub(crate) memory: Memory<D>,
    /// The time up to which the prescribed motions are known to be possible.
    checked: f64,
}

/// All that depends on where the grids are.
#[derive(Debug)]
pub(crate) struct Stage<const D: usize> {
    pub(crate) scheme: Scheme<D>,
    pub(crate) walls: Walls<D>,
}

impl<const D: usize> Moving<D> {
    /// With the free bodies at rest. The rates of the others are differences over `span`.
    pub(crate) fn new(recipe: &Recipe<D>, span: f64) -> Result<Self, Error> {
        let cast = Cast::new(recipe)?;
        let zeros = vec![0.0; cast.freedoms.len()];
        let memory = Memory {
            placements: cast.placements(0.0, span)?,
            estimates: [zeros.clone(), zeros.clone()],
            earlier_velocities: zeros,
            response: Response::default(),
            travel: 0.0,
        };
        Ok(Self { cast, memory, checked: 0.0 })
    }

    /// The stage of a memory, with no data sampled. An `earlier` scheme lends what does not move.
    pub(crate) fn stage(
        &self,
        memory: &Memory<D>,
        time: f64,
        earlier: Option<&Scheme<D>>,
    ) -> Result<Stage<D>, Error> {
        let (space, walls) = self.cast.assemble(&memory.placements, time)?;
        Ok(Stage { scheme: self.cast.recipe.scheme(space, earlier)?, walls })
    }

    /// The grid at time zero.
    pub(crate) fn first_grid(&self) -> &overset::Composite<D> {
        &self.cast.recipe.grid
    }

    pub(crate) fn has_free_bodies(&self) -> bool {
        !self.cast.freedoms.is_empty()
    }

    pub(crate) fn placement(&self, name: &str) -> Option<Placement<D>> {
        Some(self.memory.placements[self.cast.names.iter().position(|known| known == name)?])
    }

    pub(crate) fn check_until(&mut self, end: f64) -> Result<(), Error> {
        if end > self.checked {
            self.cast.check_paths(self.checked, end)?;
            self.checked = end;
        }
        Ok(())
    }

    /// Finds the first accelerations of the free bodies, from the flow in which they have none.
    pub(crate) fn release(
        &mut self,
        stage: &mut Stage<D>,
        level: &Level<D>,
        instant: &Step,
    ) -> Result<(), Error> {
        let Self { cast, memory, .. } = self;
        memory.response = Response::new(
            &mut stage.scheme,
            &stage.walls,
            &cast.freedoms,
            &memory.placements,
            0.0,
        )?;
        let dynamics = Dynamics::new(cast, memory, instant)?;
        let accelerations = dynamics.improved(&memory.placements, &stage.walls, level);
        dynamics.impose(&accelerations, &mut memory.placements);
        memory.estimates = [accelerations.clone(), accelerations];
        stage.scheme.boundary.carry(&cast.carriers(&memory.placements));
        Ok(())
    }

    /// Moves the grids to the end of a step, and gives the levels what it will read.
    pub(crate) fn begin(
        &self,
        old: &Scheme<D>,
        levels: &mut Levels<D>,
        step: &Step,
        driven_speed: f64,
    ) -> Result<(Stage<D>, Trial<'_, D>), Error> {
        let _span = tracing::trace_span!("grid_motion").entered();
        let (cast, past) = (&self.cast, &self.memory);
        let mut placements = cast.placements(step.time, step.size)?;
        let mut dynamics = Dynamics::new(cast, past, step)?;
        dynamics.keep_apart(past, &placements, step.size, driven_speed);
        let ([now, before], ratio) = (&past.estimates, step.ratio.unwrap_or(0.0));
        let foreseen = now.iter().zip(before).map(|(now, before)| now + ratio * (now - before));
        dynamics.impose(&dynamics.allowed(foreseen.collect()), &mut placements);
        for (body, new) in placements.iter_mut().enumerate() {
            if let Role::Free { .. } = cast.roles[body] {
                let old = past.placements[body];
                let Placement { center, rotation, .. } =
                    old.displaced(add(old.velocity, 1.0, new.velocity), 0.5 * step.size);
                *new = Placement { center, rotation, ..*new };
            }
        }
        let earlier_velocities = cast.gather(|body| past.placements[body].velocity);
        let mut memory = Memory { placements, earlier_velocities, ..past.clone() };
        let mut stage = self.stage(&memory, step.time, Some(old))?;
        exposure::fill(old, &stage.scheme, levels, step);
        if step.treatment == Treatment::Implicit {
            let lag = exposure::viscous_lag(&stage.scheme, &levels.now, step);
            stage.scheme.viscous_solver()?.lag = Some(lag);
        }
        memory.travel += step.size * stage.scheme.space.sweep_rate;
        if memory.travel > STALE {
            memory.response = Response::new(
                &mut stage.scheme,
                &stage.walls,
                &cast.freedoms,
                &memory.placements,
                step.time,
            )?;
            memory.travel = 0.0;
        }
        Ok((stage, Trial { cast, dynamics, memory }))
    }
}

/// A step that is being tried.
pub(crate) struct Trial<'a, const D: usize> {
    cast: &'a Cast<D>,
    dynamics: Dynamics<'a, D>,
    pub(crate) memory: Memory<D>,
}

impl<const D: usize> Trial<'_, D> {
    /// [`Scheme::advance`], with the free bodies corrected between its stages.
    pub(crate) fn advance(
        &mut self,
        stage: &mut Stage<D>,
        levels: &mut Levels<D>,
        step: &Step,
    ) -> Result<Survey, Error> {
        let (Self { cast, dynamics, memory }, Stage { scheme, walls }) = (self, stage);
        scheme.predict(levels, step)?;
        if !cast.freedoms.is_empty() {
            let accelerations = dynamics.improved(&memory.placements, walls, &levels.next);
            dynamics.impose(&accelerations, &mut memory.placements);
            scheme.boundary.carry(&cast.carriers(&memory.placements));
            scheme.boundary.sample(Moment { time: step.time, span: step.size })?;
        }
        let survey = scheme.correct(levels, step)?;
        memory.estimates.swap(0, 1);
        memory.estimates[0] = dynamics.improved(&memory.placements, walls, &levels.next);
        Ok(survey)
    }
}
