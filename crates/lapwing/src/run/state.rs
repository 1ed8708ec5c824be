//! A run in memory, and its step. It knows nothing of files.

use std::sync::Arc;

use grid_core::{Flow, Progress, Scalar};

use super::history::Histories;
use super::overview::Overview;
use super::schedule::{ROUNDING, Stop};
use super::warnings::Warnings;
use crate::case::{Goal, ParsedCase};
use crate::communicator::Communicator;
use crate::error::{Error, Failure};
use crate::method::memory::Files;
use crate::method::{Choice, Prepare, Solver};

/// A steady iteration that has neither converged nor stalled is given up after so many steps.
const STEADY_STEPS: usize = 100_000;

pub(crate) struct Run<const D: usize> {
    pub(super) case: Arc<ParsedCase<D>>,
    pub(super) choice: Choice,
    /// For the next method, if this one fails.
    pub(super) prepare: Prepare<D>,
    pub(super) files: Files,
    pub(super) solver: Box<dyn Solver<D>>,
    pub(super) overview: Overview,
    pub(super) histories: Histories,
    pub(super) warnings: Warnings,
    /// The last step of a steady solve, once it has converged.
    pub(super) converged: Option<Progress>,
}

/// The greatest component of the velocity, and the greatest pressure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scales {
    pub(crate) speed: f64,
    pub(crate) pressure: f64,
}

impl<const D: usize> Run<D> {
    /// Where it ended, if it has reached its goal.
    pub(super) fn end(&self) -> Option<Progress> {
        let Goal::Until(end) = self.case.solve.goal else { return self.converged };
        let (steps, time) = (self.histories.steps(), self.histories.time());
        let residual = self.histories.residual().unwrap_or(0.0);
        (time >= end * (1.0 - ROUNDING)).then(|| Progress::in_time(steps, time, residual, true))
    }

    /// Whether the case's own `max_steps` is spent, which is no failure of the method.
    pub(super) fn is_out_of_steps(&self) -> bool {
        self.case.solve.max_steps.is_some_and(|most| self.histories.steps() >= most)
    }

    /// Takes a step and records it. Also says whether it has landed on a multiple of `every`.
    pub(super) fn step(&mut self) -> Result<(Progress, bool), Error> {
        self.check_step_limit()?;
        let (stop, failure): (_, fn(_) -> _) = match self.case.solve.goal {
            Goal::Until(end) => {
                (Stop::after(self.histories.time(), end, self.case.output.every), Failure::Solve)
            }
            Goal::Steady => (Stop::NEVER, Failure::NotSteady),
        };
        let mut progress = self.solver.step(stop.time).map_err(failure)?;
        self.record(&progress);
        let has_frame = progress.finished && stop.has_frame;
        progress.finished = self.end().is_some();
        Ok((progress, has_frame))
    }

    fn check_step_limit(&self) -> Result<(), Failure> {
        let (steps, solve) = (self.histories.steps(), &self.case.solve);
        match (solve.goal, solve.max_steps) {
            (Goal::Until(end), Some(most)) if steps >= most => {
                Err(Failure::StepLimit { steps: most, time: self.histories.time(), end })
            }
            (Goal::Steady, most) if steps >= most.unwrap_or(STEADY_STEPS) => {
                Err(Failure::Unconverged {
                    steps,
                    residual: self.histories.residual().unwrap_or(f64::NAN),
                    tolerance: solve.steady_tolerance(),
                })
            }
            _ => Ok(()),
        }
    }

    /// A steady iterate is no flow until it has converged, so only its residual is kept.
    fn record(&mut self, progress: &Progress) {
        let case = &*self.case;
        let reading = (progress.time.is_some() || progress.finished).then(|| self.solver.reading());
        self.warnings.extend(&self.overview.warnings);
        self.histories.push(progress, reading.as_ref(), case);
        reading.as_ref().inspect(|reading| self.warnings.review(case, reading, progress.time));
        self.converged = (progress.time.is_none() && progress.finished).then_some(*progress);
        if self.converged.is_some() && !case.bodies.is_empty() {
            self.warnings.review_wakes(case, Scales::of(&self.solver.flow(), &case.comm).speed);
        }
        if let Some(reading) = reading.filter(|_| self.end().is_some()) {
            self.warnings.review_end(case, &*self.solver, reading.speed, progress.time);
        }
        if !case.comm.is_alone() {
            let ranks::Traffic { messages, bytes, reductions, .. } = case.comm.traffic();
            tracing::debug!(step = progress.step, messages, bytes, reductions, "sent so far");
        }
    }
}

impl Scales {
    pub(super) fn of<const D: usize>(flow: &Flow<D>, comm: &Communicator) -> Self {
        let greatest = |scalar: &Scalar<D>| {
            let values = scalar.fields().iter().flat_map(|field| field.node_values()).flatten();
            values.fold(0.0, |most: f64, value| most.max(value.abs()))
        };
        let speed = flow.velocity().iter().map(greatest).fold(0.0, f64::max);
        let [speed, pressure] = comm.greatest([speed, greatest(flow.pressure())]);
        Self { speed, pressure }
    }
}
