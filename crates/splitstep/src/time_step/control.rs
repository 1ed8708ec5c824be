//! The choice of the time step, and of whether its viscous term is implicit.
//!
//! The automatic step is the least of the CFL limit, a limit for accuracy, and for semi-implicit
//! steps a bound on νSΔt. [`StepControl::plan`] chooses it after each step, and
//! the solver shortens it where the data ask for that.

use super::cfl::{AtomicMax, CflEstimate, lane_sum};
use super::step::{DampingRate, Step, Treatment};
use crate::fields::TimeLevels;
use crate::grid::{PIECE, Space};
use crate::{Damping, Error, Options, PressureCondition, Stepper, TimeStep, Viscous};

/// The most that a step grows over the one before.
const GROWTH: f64 = 1.25;
/// A step changes only when it is this far from its limit, as a change costs the viscous solvers.
const SLACK: f64 = 0.95;
/// After a step so many times shorter, the older level is too near to extrapolate from.
const MAX_RATIO: f64 = 2.5;
/// Steps aim to keep the mean of Δt² |∂²u/∂t²| below the greatest speed over N², so that the error
/// in time falls with that in space. N counts the cells across the domain. It is at least this
/// before a grid is refined.
const LEAST_CELLS: f64 = 32.0;
/// A step may be so many times too long for that aim before it is shortened.
const ACCURACY_SLACK: f64 = 1.5;
/// The first step, and the least that accuracy may ask for, over the explicit limit.
const LEAST_STEP: f64 = 0.01;
/// A flow at this fraction of the speed that the data will drive is as good as at rest.
const NEGLIGIBLE: f64 = 1e-9;
/// A step so many times longer than its result allows is taken again.
const OVERRUN: f64 = 2.0;
/// How much longer a semi-implicit step must be for that form to be taken up, and to be kept.
const IMPLICIT_GAIN: [f64; 2] = [3.0, 2.0];

/// All that a run remembers, besides its levels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub(crate) steps: usize,
    pub(crate) time: f64,
    /// The size of the last step, or zero before the first.
    pub(crate) last: f64,
    /// The size of the next one, before it is fitted to an end time.
    pub(crate) planned: f64,
    pub(crate) treatment: Treatment,
    /// The greatest speed that the start, the boundary and the force have given.
    pub(crate) driven_speed: f64,
    /// The stable limit when a fixed step first exceeded it, or zero.
    pub(crate) exceeded: f64,
    /// Of the present level, with the speed of the boundary included.
    pub(crate) estimate: CflEstimate,
}

/// Means over the nodes of what a step did.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VelocityChange {
    /// Of the change in velocity.
    pub(crate) first: f64,
    /// Of its difference from the straight line through the two levels before.
    pub(crate) second: f64,
}

impl VelocityChange {
    pub(crate) fn of<const D: usize>(
        space: &Space<D>,
        levels: &TimeLevels<D>,
        step: &Step,
    ) -> Self {
        let (nodes, ratio) = (space.grid.active(), step.ratio.unwrap_or(0.0));
        let sums = nodes.reduce(
            [],
            #[inline(always)]
            |run, []| {
                let (mut first, mut second, mut sums) = ([0.0; PIECE], [0.0; PIECE], [0.0; 2]);
                for (_, piece) in run.pieces(PIECE) {
                    let len = piece.len.min(PIECE);
                    for m in 0..D {
                        let [before, now, next] = [&levels.before, &levels.now, &levels.next]
                            .map(|level| &level.velocity[m][piece.start..][..len]);
                        for i in 0..len {
                            first[i] = (next[i] - now[i]).abs();
                            second[i] = (next[i] - now[i] - ratio * (now[i] - before[i])).abs();
                        }
                        sums = [sums[0] + lane_sum(&first, len), sums[1] + lane_sum(&second, len)];
                    }
                }
                sums
            },
        );
        let total = nodes.total() as f64;
        let [first, second] = sums.map(|sum| sum / total);
        Self { first, second: if step.ratio.is_some() { second } else { 0.0 } }
    }
}

/// How the boundary data and the force change around the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DataChange {
    None,
    Smooth,
    /// The velocity of a boundary has just jumped, or is about to.
    Abrupt,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StepControl {
    options: Options,
    viscosity: f64,
    /// The greatest νS on the grid.
    viscous_rate: f64,
    /// The most νSΔt of a semi-implicit step.
    stiffness_limit: f64,
    /// N: the cells across the domain.
    cells: f64,
    /// Accuracy is judged against no lower speed.
    least_speed: f64,
    data: DataChange,
}

impl StepControl {
    pub(crate) fn new<const D: usize>(space: &Space<D>, options: Options, viscosity: f64) -> Self {
        let (maximum, mut rows) = (AtomicMax::default(), [[0.0; PIECE]; 2]);
        for (_, piece) in space.grid.active().iter().flat_map(|run| run.pieces(PIECE)) {
            let [scratch, stiffness] = &mut rows;
            space.stiffness(&piece, scratch, stiffness);
            maximum.include(piece.len, |i| stiffness[i]);
        }
        let across = space.grid.blocks()[0].grid().cells().into_iter().min();
        let cells = (across.unwrap_or(0) as f64).max(LEAST_CELLS * space.grid.refinement());
        // The explicit pressure condition is stable to about twice these. With the corrector
        // curl-curl has no limit, but Crank-Nicolson takes νSΔt steps to damp the shortest waves.
        let stiffness_limit = match (options.pressure_condition, options.stepper) {
            (PressureCondition::DivGrad, Stepper::AdamsBashforth) => 0.25,
            (PressureCondition::DivGrad, Stepper::PredictorCorrector) => 0.5,
            (_, Stepper::AdamsBashforth) if space.grid.order().reach() == 1 => 12.0,
            (_, Stepper::AdamsBashforth) => 3.0,
            (_, Stepper::PredictorCorrector) => 100.0,
        };
        let [stiffest] = space.grid.ranks().greatest([maximum.value()]);
        Self {
            options,
            cells,
            least_speed: 0.0,
            data: DataChange::None,
            stiffness_limit,
            viscosity,
            viscous_rate: viscosity * stiffest,
        }
    }

    /// The largest stable step.
    pub(crate) fn limit(&self, estimate: &CflEstimate, treatment: Treatment) -> f64 {
        match treatment {
            Treatment::Explicit => estimate.explicit_rate.recip(),
            Treatment::Implicit => {
                estimate.advective_rate.max(self.viscous_rate / self.stiffness_limit).recip()
            }
        }
    }

    /// The size of the first step, for a start whose speed crosses so many cells in unit time.
    pub(crate) fn first_step(&self, speed: f64) -> f64 {
        let crossings = speed * (self.viscous_rate / self.viscosity).sqrt();
        match self.options.time_step {
            TimeStep::Fixed(size) => size,
            TimeStep::Automatic(fraction) => {
                fraction * LEAST_STEP / (crossings + 2.0 * self.viscous_rate)
            }
        }
    }

    /// A stored clock, changed where it contradicts the options.
    pub(crate) fn adopt(&self, clock: Clock) -> Clock {
        let treatment = match self.options.viscous {
            Viscous::Automatic => clock.treatment,
            Viscous::Explicit => Treatment::Explicit,
            Viscous::SemiImplicit => Treatment::Implicit,
        };
        let planned = match self.options.time_step {
            TimeStep::Fixed(size) => size,
            TimeStep::Automatic(fraction) => {
                clock.planned.min(fraction * self.limit(&clock.estimate, treatment))
            }
        };
        Clock { treatment, planned, ..clock }
    }

    /// Takes note of the data, and of a speed that they will drive.
    pub(crate) fn note(&mut self, data: DataChange, coming_speed: f64) {
        (self.data, self.least_speed) = (data, NEGLIGIBLE * coming_speed);
    }

    /// The N that an automatic step follows the data with. A fixed step has none.
    pub(crate) fn data_resolution(&self) -> Option<f64> {
        let TimeStep::Automatic(fraction) = self.options.time_step else { return None };
        Some(self.cells / fraction)
    }

    /// The step that is short enough to cross a jump in the data.
    pub(crate) fn least_step(&self, estimate: &CflEstimate) -> f64 {
        LEAST_STEP / estimate.explicit_rate
    }

    /// The next step, which divides the time to `end` evenly if there is one.
    pub(crate) fn next_step(&self, clock: &Clock, end: Option<f64>) -> Result<Step, Error> {
        let (mut size, mut time) = (clock.planned, clock.time + clock.planned);
        if let Some(end) = end {
            let count = ((end - clock.time) / size * (1.0 - 1e-9)).ceil().max(1.0);
            size = (end - clock.time) / count;
            // Rounding is no reason to change the shift of the viscous solvers.
            size = if (size - clock.last).abs() <= 1e-12 * size { clock.last } else { size };
            time = if count == 1.0 { end } else { clock.time + size };
        }
        let goal = end.unwrap_or(time);
        if !(clock.planned > 1e3 * f64::EPSILON * goal) {
            return Err(Error::Stalled { step: clock.planned, end: goal });
        }
        let ratio = Some(size / clock.last).filter(|&ratio| ratio <= MAX_RATIO);
        Ok(Step { time, size, ratio, treatment: clock.treatment, damping: self.damping(clock) })
    }

    pub(crate) fn damping(&self, clock: &Clock) -> DampingRate {
        // Half the stepper's stable range. Viscosity is strongest on the waves where damping is
        // weakest, so the two share that range.
        let fraction = if self.options.stepper == Stepper::AdamsBashforth { 0.4 } else { 1.0 };
        // The longest step that may come, and not the next: else a change of step would change the
        // flow, which would call for another.
        let longest = match (self.options.time_step, self.options.viscous) {
            (TimeStep::Fixed(size), _) => size,
            (_, Viscous::Explicit) => self.limit(&clock.estimate, Treatment::Explicit),
            _ => self.limit(&clock.estimate, Treatment::Implicit).max(clock.planned),
        };
        // Data that change may hold the step far below that, and leave a divergence for long.
        let longest = match self.data {
            DataChange::None => longest,
            _ if self.options.damping != Damping::Automatic => longest,
            DataChange::Smooth => longest.min(clock.planned.log2().ceil().exp2()),
            DataChange::Abrupt => clock.planned,
        };
        let (factor, advective) = match self.options.damping {
            // Differences over unequal steps miscount the impulse of a jump. The strongest damping that
            // is stable takes out the divergence which that leaves, by half in each step.
            Damping::Automatic if self.data == DataChange::Abrupt => (f64::INFINITY, 0.0),
            Damping::Automatic => (2.0, clock.estimate.speed),
            Damping::Viscous(factor) => (factor, 0.0),
        };
        DampingRate { viscous: factor * self.viscosity, advective, cap: fraction / longest }
    }

    /// A shorter step to try, if this one turns out to have been far too long.
    pub(crate) fn retry(
        &self,
        step: &Step,
        estimate: &CflEstimate,
        change: VelocityChange,
    ) -> Option<f64> {
        let allowed = self
            .limit(estimate, step.treatment)
            .min(2.0 * self.accurate(step.size, estimate, change));
        let is_automatic = matches!(self.options.time_step, TimeStep::Automatic(_));
        (is_automatic && step.size > OVERRUN * allowed)
            .then(|| (0.5 * allowed).max(0.1 * step.size))
    }

    /// Chooses the treatment and the size of the step after one of this size and effect.
    pub(crate) fn plan(&self, clock: &mut Clock, size: f64, change: VelocityChange) {
        let [explicit, implicit] =
            [Treatment::Explicit, Treatment::Implicit].map(|t| self.limit(&clock.estimate, t));
        let accurate = self.accurate(size, &clock.estimate, change);
        let is_implicit = usize::from(clock.treatment == Treatment::Implicit);
        let is_worthwhile = match self.options.time_step {
            TimeStep::Fixed(size) => size > [1.0, 0.8][is_implicit] * explicit,
            TimeStep::Automatic(_) => {
                implicit.min(accurate) > IMPLICIT_GAIN[is_implicit] * explicit
            }
        };
        let (treatment, limit) = match self.options.viscous {
            Viscous::Automatic if is_worthwhile => (Treatment::Implicit, implicit),
            Viscous::SemiImplicit => (Treatment::Implicit, implicit),
            Viscous::Automatic | Viscous::Explicit => (Treatment::Explicit, explicit),
        };
        clock.treatment = treatment;
        match self.options.time_step {
            // Later limits are those of a flow that the step has already spoilt.
            TimeStep::Fixed(size) if size > limit && clock.exceeded == 0.0 => {
                clock.exceeded = limit
            }
            TimeStep::Fixed(_) => {}
            TimeStep::Automatic(fraction) => {
                let target =
                    (fraction * limit).min(with_hysteresis(fraction * accurate, clock.planned));
                if !(SLACK * SLACK * target..=target).contains(&clock.planned) {
                    clock.planned = (SLACK * target).min(GROWTH * clock.planned);
                }
            }
        }
    }

    /// The step that would have followed the flow closely enough.
    fn accurate(&self, size: f64, estimate: &CflEstimate, change: VelocityChange) -> f64 {
        if change.second == 0.0 {
            return f64::INFINITY;
        }
        let step =
            size * (estimate.speed.max(self.least_speed) / change.second).sqrt() / self.cells;
        step.max(self.least_step(estimate))
    }
}

/// Accuracy shortens a step only when it is well too long, and by half at most: each change of
/// step disturbs the flow a little, which must not call for the next.
fn with_hysteresis(accurate: f64, planned: f64) -> f64 {
    if accurate < planned / ACCURACY_SLACK {
        accurate.max(0.5 * planned)
    } else {
        accurate.max(planned)
    }
}
