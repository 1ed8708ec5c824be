//! The outer iteration: continuation in the viscosity, grid sequencing, and pseudo-transient
//! continuation when the corrections grow or stall.

use algebra::parallel;
use grid_core::{Axis, Failure, Problem, ProblemError, Trend};

use super::mixing::Mixing;
use super::preconditioner::Preconditioner;
use crate::hierarchy::Hierarchy;
use crate::jacobian::Direct;
use crate::options::{Options, Scheme};
use crate::scheme::{PpeLevel, Scales};

/// Multiplications for factoring the coarsest grid: up to 40 × 40 cells.
const DIRECT_BUDGET: f64 = 8.5e7;
/// The residual, and the most steps, for a solution that only starts another.
const ROUGH_TOLERANCE: f64 = 1e-2;
const ROUGH_STEPS: usize = 20;
/// How often a step of the continuation may be halved, and the most steps in all.
const MAX_BISECTIONS: u32 = 2;
const MAX_CONTINUATION_STEPS: usize = 40;
/// The Jacobian is taken afresh once the velocity has moved by this fraction of the speed.
const STALE_AFTER: f64 = 0.03;
/// Steps allowed for the residual to halve.
const PATIENCE: usize = 40;
/// The shift 1/Δt that an implicit step in pseudo-time adds to the Jacobian's diagonal, in units of
/// U/L: one that only keeps it regular in still, inviscid fluid, and then one for each back-off.
const SHIFTS: [f64; 5] = [1e-4, 0.03, 0.1, 0.3, 1.0];
/// The most that one step may change the velocity, in the root mean square, as a fraction of the speed.
const TRUST: f64 = 0.1;
/// An iteration that stalls below this has met round-off, which no backing off cures.
const ROUND_OFF: f64 = 1e-11;

#[derive(Clone, Debug)]
pub(crate) struct Newton {
    hierarchy: Hierarchy,
    preconditioner: Preconditioner,
    /// On the finest level, once the first step has reached it.
    attempt: Option<Attempt>,
}

/// The iteration on one level.
#[derive(Clone, Debug)]
struct Attempt {
    depth: usize,
    mixing: Mixing,
    trend: Trend,
    /// The sum of the corrections since the Jacobian was taken.
    moved: f64,
    back_offs: usize,
}

impl Newton {
    pub(crate) fn new(
        problem: &Problem<2>,
        axes: &[Axis; 2],
        scales: Scales,
        options: &Options,
    ) -> Result<Self, ProblemError> {
        let hierarchy = Hierarchy::new(problem, axes, scales, options, |level| {
            Direct::cost(level) <= DIRECT_BUDGET
        })?;
        Ok(Self { preconditioner: Preconditioner::new(&hierarchy), hierarchy, attempt: None })
    }

    pub(crate) fn finest(&self) -> &PpeLevel {
        &self.hierarchy.levels[0]
    }

    /// Takes a step, and returns its residual with the failure, if any, that ends the iteration.
    pub(crate) fn step(&mut self) -> (f64, Option<Failure>) {
        let mut attempt = self.attempt.take().unwrap_or_else(|| self.start());
        let outcome = self.correct(&mut attempt);
        self.attempt = Some(attempt);
        outcome
    }

    /// Only the upwind scheme is sure to have a solution on grids too coarse for the flow, so it
    /// leads the way: by continuation in the viscosity on the coarsest grid, and then up to the finest.
    fn start(&mut self) -> Attempt {
        let _span = tracing::trace_span!("start").entered();
        let mut goals: Vec<f64> = self.hierarchy.continuation().collect();
        goals.reverse();
        let (own, mut depth) = (goals[0], self.hierarchy.bottom());
        let (mut reached, mut bisections) = (None::<f64>, 0);
        for _ in 0..MAX_CONTINUATION_STEPS {
            let goal = goals.last().copied().unwrap_or(own);
            let is_solved = self.solve_roughly(depth, goal);
            if is_solved {
                (reached, bisections) = (goals.pop(), 0);
            }
            match reached {
                Some(reached) if !is_solved && bisections < MAX_BISECTIONS && reached > goal => {
                    goals.push((reached * goal.max(reached / 9.0)).sqrt());
                    bisections += 1;
                }
                _ if is_solved && !goals.is_empty() => {}
                _ if depth == 0 => break,
                // Done on this grid; or its branch of solutions ends, and a finer one may go on.
                _ => {
                    (depth, bisections) = (depth - 1, 0);
                    self.hierarchy.interpolate(depth);
                }
            }
        }
        (0..depth).rev().for_each(|finer| self.hierarchy.interpolate(finer));
        self.set_viscosity(own);
        self.attempt(0)
    }

    fn set_viscosity(&mut self, viscosity: f64) {
        self.hierarchy.levels.iter_mut().for_each(|level| level.operator.viscosity = viscosity);
    }

    /// Solves the upwind equations on one level, or leaves its state as it was.
    fn solve_roughly(&mut self, depth: usize, viscosity: f64) -> bool {
        self.set_viscosity(viscosity);
        let before = self.hierarchy.levels[depth].clone();
        self.hierarchy.levels[depth].operator.scheme = Scheme::Upwind;
        let mut attempt = self.attempt(depth);
        let steps = (0..ROUGH_STEPS).map(|_| self.correct(&mut attempt));
        let is_solved = steps
            .take_while(|(_, failure)| failure.is_none())
            .any(|(residual, _)| residual <= ROUGH_TOLERANCE);
        tracing::debug!(cells = ?before.operator.cells, viscosity, is_solved);
        match is_solved {
            true => self.hierarchy.levels[depth].operator = before.operator,
            false => self.hierarchy.levels[depth] = before,
        }
        is_solved
    }

    fn attempt(&self, depth: usize) -> Attempt {
        let mixing = Mixing::new(&self.hierarchy.levels[depth], &self.hierarchy.scales);
        Attempt { depth, mixing, trend: Trend::default(), moved: f64::INFINITY, back_offs: 0 }
    }

    /// The residual is the size of the correction, which estimates the error, over the speed.
    fn correct(&mut self, attempt: &mut Attempt) -> (f64, Option<Failure>) {
        let (hierarchy, depth) = (&mut self.hierarchy, attempt.depth);
        if attempt.moved > STALE_AFTER {
            let rate = hierarchy.levels[depth].operator.advection * hierarchy.scales.speed
                / hierarchy.scales.length;
            self.preconditioner.rebuild(hierarchy, depth, attempt.shift() * rate);
            attempt.mixing.restart();
            attempt.moved = 0.0;
        }
        let (correction, constant) = self.preconditioner.correction(hierarchy, depth);
        let (level, scales) = (&mut hierarchy.levels[depth], &hierarchy.scales);
        let speed = scales.speed.max(level.speed());
        // A shift shortens the corrections of the slowest modes, which would understate the error.
        let shortening = (1.0 + attempt.shift() / SHIFTS[1])
            .max(attempt.shift() * scales.slowness(&level.operator));
        let residual = attempt.mixing.size(correction) / speed * shortening;
        tracing::trace!(depth, residual);
        match attempt.trend.review(residual, PATIENCE) {
            Ok(has_halved) => {
                if has_halved {
                    attempt.mixing.keep_as_best();
                }
                let squares: f64 =
                    correction[..2].iter().map(|changes| parallel::sum(changes, |x| x * x)).sum();
                let change = (squares / correction[0].len() as f64).sqrt() / speed;
                let fraction = (TRUST / change).min(1.0);
                attempt.moved += fraction * change;
                let _span = tracing::trace_span!("acceleration").entered();
                attempt.mixing.advance(level, fraction, correction, constant);
                (residual, None)
            }
            Err(failure) => (residual, attempt.back_off(level, failure).err()),
        }
    }
}

impl Attempt {
    fn shift(&self) -> f64 {
        SHIFTS[self.back_offs]
    }

    /// Returns to the best iterate, to go on with a fresh Jacobian and a larger shift.
    fn back_off(&mut self, level: &mut PpeLevel, failure: Failure) -> Result<(), Failure> {
        self.mixing.return_to_best(level);
        if self.back_offs + 1 == SHIFTS.len() || self.trend.best() < ROUND_OFF {
            return Err(failure);
        }
        (self.back_offs, self.moved, self.trend) =
            (self.back_offs + 1, f64::INFINITY, Trend::default());
        tracing::debug!(?failure, self.back_offs, "backing off");
        Ok(())
    }
}
