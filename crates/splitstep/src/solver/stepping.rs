//! Around each step of the scheme: moving the grids, retrying with a shorter step, detecting blow-up.

use grid_core::vector::norm;
use grid_core::{Progress, max_or_nan};

use super::{Solver, StepRules};
use crate::boundary::SampleTime;
use crate::fields::at;
use crate::moving::MotionState;
use crate::scheme::Scheme;
use crate::time_step::{CflEstimate, Clock, DataChange, Step, Treatment, VelocityChange};
use crate::{Cause, Error};

/// A speed so many times what the data have driven is a blow-up.
const BLOW_UP_FACTOR: f64 = 1e3;
/// The user is warned once this fraction of the nodes is unresolved. A few always are, at a corner.
const UNRESOLVED_WARNING: f64 = 0.01;

/// A step that has been computed, and may still be thrown away.
struct Attempt<const D: usize> {
    step: Step,
    estimate: CflEstimate,
    change: VelocityChange,
    driven_speed: f64,
    /// Where the grids have moved to, if they move.
    moved: Option<(Scheme<D>, MotionState<D>)>,
}

impl<const D: usize> Solver<D> {
    pub(crate) fn take_step(&mut self, end: Option<f64>) -> Result<Progress, Error> {
        let _span = tracing::debug_span!("step").entered();
        let mut clock = self.clock;
        self.follow_data(&mut clock, end.unwrap_or(0.0));
        loop {
            let attempt = self.attempt(self.control.next_step(&clock, end)?)?;
            match self.control.retry(&attempt.step, &attempt.estimate, attempt.change) {
                Some(shorter) => clock.planned = shorter,
                None => return self.accept(attempt, clock, end),
            }
        }
    }

    /// Shortens an automatic step until it follows the data, and warns of data that a step misses.
    fn follow_data(&mut self, clock: &mut Clock, end: f64) {
        if self.signals.is_empty() {
            return;
        }
        let (time, least) = (clock.time, self.control.least_step(&clock.estimate));
        if self.step_rules == StepRules::V1
            && self.signals.missed(time, clock.planned, end).is_none()
            && !self.signals.is_abrupt(time, clock.planned, end)
        {
            return self.control.note(DataChange::None, self.signals.coming_speed);
        }
        let resolution = self.control.data_resolution();
        if let Some(cells) = resolution {
            clock.planned = self.signals.limit(time, [least, clock.planned], end, cells);
            if self.step_rules != StepRules::V1 && clock.planned <= least && time > 0.0 {
                clock.planned = self.signals.centred(time, [least, clock.planned], end, cells);
            }
        }
        let is_abrupt = self.signals.is_abrupt(time, clock.planned, end);
        let change = if is_abrupt { DataChange::Abrupt } else { DataChange::Smooth };
        self.control.note(change, self.signals.coming_speed);
        let can_miss =
            resolution.is_none() || clock.planned <= self.signals.shortest_step(time, end);
        if can_miss
            && self.missed.is_none()
            && let Some(data) = self.signals.missed(time, clock.planned, end)
        {
            tracing::warn!("after time {time:.4e} {data} changes too quickly for the time step");
            self.missed = Some((data.to_owned(), time));
        }
    }

    /// Moves the grids, samples the data, and advances the flow into the next level.
    fn attempt(&mut self, step: Step) -> Result<Attempt<D>, Error> {
        let Self { scheme, levels, moving, clock, .. } = self;
        let mut moved = moving
            .as_ref()
            .map(|moving| moving.begin(scheme, levels, &step, clock.driven_speed))
            .transpose()?;
        let current = &mut moved.as_mut().map_or(&mut *scheme, |(moved, _)| moved).spatial;
        let data = current.sample(SampleTime { time: step.time, span: step.size })?;
        let driven_speed = clock.driven_speed.max(data.speed) + step.size * data.force;
        if !current.boundary.is_steady() {
            current.boundary.check_balance(step.time, driven_speed)?;
        }
        let outcome = match &mut moved {
            Some((scheme, coupling)) => coupling.advance(scheme, levels, &step),
            None => scheme.advance(levels, &step, |_, _| Ok(())),
        };
        let moved = moved.map(|(scheme, coupling)| (scheme, coupling.state));
        let estimate = match outcome {
            Ok(estimate) => {
                CflEstimate { speed: max_or_nan(estimate.speed, data.speed), ..estimate }
            }
            Err(error) if self.fastest().1 <= BLOW_UP_FACTOR * driven_speed => return Err(error),
            Err(_) => return Err(self.blow_up(&step)),
        };
        let current = moved.as_ref().map_or(&self.scheme, |(moved, _)| moved);
        let change = VelocityChange::of(&current.spatial.space, &self.levels, &step);
        Ok(Attempt { step, estimate, change, driven_speed, moved })
    }

    /// Makes the next level the present one, and plans the step after it.
    fn accept(
        &mut self,
        attempt: Attempt<D>,
        clock: Clock,
        end: Option<f64>,
    ) -> Result<Progress, Error> {
        let Attempt { step, estimate, change, driven_speed, moved } = attempt;
        if !(estimate.speed <= BLOW_UP_FACTOR * driven_speed) {
            return Err(self.blow_up(&step));
        }
        if let Some((scheme, motion_state)) = moved {
            self.enter(scheme, motion_state);
        }
        self.levels.accept();
        let (steps, time, last) = (clock.steps + 1, step.time, step.size);
        self.clock = Clock { steps, time, last, driven_speed, estimate, ..clock };
        self.control.plan(&mut self.clock, step.size, change);
        self.convert_tendencies(step.treatment);
        self.report(&step);
        Ok(Progress::in_time(
            steps,
            time,
            self.residual(change.first / step.size),
            end == Some(time),
        ))
    }

    pub(super) fn enter(&mut self, scheme: Scheme<D>, motion_state: MotionState<D>) {
        self.scheme = scheme;
        if let Some(moving) = &mut self.moving {
            moving.state = motion_state;
        }
    }

    /// Brings the stored tendencies from one treatment to that of the clock.
    pub(super) fn convert_tendencies(&mut self, from: Treatment) {
        if from != self.clock.treatment {
            for level in [&mut self.levels.now, &mut self.levels.before] {
                self.scheme.spatial.momentum().convert(level, self.clock.treatment);
            }
            // The older level lay on other grids, so the next predictor does without it.
            if self.moving.is_some() {
                self.levels.before.tendency.clone_from(&self.levels.now.tendency);
            }
        }
    }

    fn residual(&self, acceleration: f64) -> f64 {
        let axes = self.grid().blocks()[0].grid().axes();
        let length = axes.iter().map(|axis| axis.length()).fold(f64::INFINITY, f64::min);
        let speed = self.clock.estimate.speed;
        let scale = speed * (speed + self.scheme.spatial.fluid.viscosity / length) / length;
        // In the far tail of a pulse the scale underflows.
        if acceleration == 0.0 || scale == 0.0 { 0.0 } else { acceleration / scale }
    }

    fn report(&mut self, step: &Step) {
        let Clock { steps, time, estimate: CflEstimate { speed, unresolved, .. }, .. } = self.clock;
        tracing::debug!(steps, time, size = step.size, speed, unresolved, treatment = ?step.treatment);
        let is_too_coarse = unresolved > UNRESOLVED_WARNING && !self.is_starting();
        if is_too_coarse && !std::mem::replace(&mut self.has_warned[0], true) {
            let percent = 100.0 * unresolved;
            tracing::warn!(
                "at time {time:.4e} the flow is too fine for the grid at {percent:.1} % of the \
                 nodes: refine the grid before you trust the results"
            );
        }
        if let Some(limit) = self.exceeded_limit()
            && !std::mem::replace(&mut self.has_warned[1], true)
        {
            tracing::warn!("the fixed step is beyond the stable limit of {limit:.2e}: shorten it");
        }
    }

    /// The slot and the speed of the fastest node of the level being made. NaN is the fastest.
    fn fastest(&self) -> (usize, f64) {
        let slots = self.grid().active().iter().flat_map(|run| run.slots());
        let speeds = slots.map(|slot| (slot, norm(at(&self.levels.next.velocity, slot)).abs()));
        self.grid().ranks().worst(speeds.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default())
    }

    fn blow_up(&self, step: &Step) -> Error {
        let (slot, speed) = self.fastest();
        let cause = match self.clock.exceeded {
            0.0 => Cause::Unresolved,
            limit => Cause::StepTooLarge { step: step.size, limit },
        };
        let position = self.grid().position(slot).map_or(Vec::new(), Vec::from);
        Error::BlowUp { step: self.clock.steps + 1, time: step.time, position, speed, cause }
    }
}
