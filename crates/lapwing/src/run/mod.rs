//! `lapwing run`: the loop over the steps, and what is saved along the way.

mod history;
mod meter;
mod plots;
mod results;
mod schedule;
mod state;
mod stored;
pub(crate) mod summary;
mod table;
mod warnings;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use grid_core::Progress;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::case::{Case, Goal, Method};
use crate::console::{self, Console};
use crate::error::{Error, Exit};
use crate::file::File;
use crate::folder::{Folder, Inspection, Mode};
use crate::method::{self, Prepare};
use crate::team;
use meter::Meter;
pub(crate) use results::trajectory_columns;
use schedule::{CheckpointTimer, ROUNDING, Stop};
use state::Run;
use stored::Stored;
use summary::{Scales, Status, Summary};

/// A steady iteration that has neither converged nor stalled is given up after so many steps.
const STEADY_STEPS: usize = 100_000;

pub(crate) fn run<const D: usize>(
    case: &Case<D>,
    prepare: Prepare<D>,
    place: (&Path, Mode),
    console: Console,
) -> Result<Exit, Error> {
    let summary = solve(case, method::choose(case)?, prepare, place, console)?;
    console.say(table::of(&summary, place.0, &File::of_run(case)));
    Ok(if summary.status == Status::Interrupted { Exit::Interrupted } else { Exit::Done })
}

/// Solves a case, and writes its results into a folder.
pub(crate) fn solve<const D: usize>(
    case: &Case<D>,
    method: Method,
    prepare: Prepare<D>,
    (path, mode): (&Path, Mode),
    console: Console,
) -> Result<Summary, Error> {
    team::agreed(method::memory::check(case, method))?;
    let files = File::of_run(case);
    let inspection = team::on_first(|| Inspection::new(path, mode, &files))?;
    let was_cut_short =
        team::ranks().any(inspection.as_ref().is_some_and(Inspection::was_cut_short));
    let stored = match mode {
        Mode::Resume => team::agreed(Stored::read(path, was_cut_short, case, method))?,
        _ => None,
    };
    let mut simulation = prepare(case, method)?;
    let Stored { history, frames, warnings, .. } = match stored {
        Some(stored) => stored.restore(path, &mut *simulation)?,
        None => Stored::default(),
    };

    // Nothing has been changed so far, so a signal could simply end the process.
    let interrupt = team::agreed(catch_signals())?;
    let take = |inspection: Inspection| {
        let folder = inspection.take(mode, &files)?;
        folder.remove(&File::Summary.name()).map(|()| folder)
    };
    let folder =
        team::agreed(inspection.map(take).transpose())?.unwrap_or_else(|| Folder::shared(path));
    let grids = simulation.grids();
    console.introduce(case, method, &grids);
    if mode == Mode::Resume {
        console.say(format_args!("Going on from step {}", history.steps()));
    }
    let series = results::series(&folder, frames);
    let mut run = Run { case, method, simulation, grids, folder, series, history, warnings };
    let mut meter = Meter::new(console, &case.solve, run.history.time());
    let outcome = run.advance(interrupt, &mut meter);
    meter.finish();
    run.conclude(outcome)
}

/// All runs share the flag, so a signal between two of them ends the second.
fn catch_signals() -> Result<&'static AtomicBool, Error> {
    static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let interrupt = INTERRUPT.get_or_init(Arc::default);
    let catch = |signal, flag| {
        signal_hook::flag::register(signal, flag)
            .map_err(|source| Error::System { action: "catch signals", source })
    };
    for signal in [SIGINT, SIGTERM] {
        catch(signal, Arc::clone(interrupt))?;
    }
    // A limit on the size of files then gives an error, like a full disk, and does not kill.
    #[cfg(unix)]
    catch(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(interrupt)
}

impl<const D: usize> Run<'_, D> {
    fn advance(&mut self, interrupt: &AtomicBool, meter: &mut Meter) -> Result<Status, Error> {
        let mut pace = CheckpointTimer::new();
        if self.case.output.every.is_some() && self.history.steps() == 0 {
            self.write_frame()?;
        }
        loop {
            let stop = match self.case.solve.goal {
                Goal::Until(end) if self.history.time() >= end * (1.0 - ROUNDING) => {
                    return Ok(Status::Finished);
                }
                Goal::Until(end) => Stop::after(self.history.time(), end, self.case.output.every),
                Goal::Steady => Stop::NEVER,
            };
            if team::ranks().any(interrupt.load(Ordering::Relaxed)) {
                return Ok(Status::Interrupted);
            }
            self.check_step_limit()?;
            let failure =
                if self.case.solve.goal == Goal::Steady { Error::NotSteady } else { Error::Solve };
            let progress = self.simulation.step(stop.time).map_err(failure)?;
            self.observe(&progress, meter);
            match (progress.finished, progress.time) {
                (true, None) => return Ok(Status::Converged),
                (true, Some(_)) if stop.has_frame => self.write_frame()?,
                _ => {}
            }
            pace.when_due(|| self.write_checkpoint().and_then(|()| self.write_histories()))?;
        }
    }

    fn check_step_limit(&self) -> Result<(), Error> {
        let (steps, solve) = (self.history.steps(), &self.case.solve);
        match (solve.goal, solve.max_steps) {
            (Goal::Until(end), Some(most)) if steps >= most => {
                Err(Error::StepLimit { steps: most, time: self.history.time(), end })
            }
            (Goal::Steady, most) if steps >= most.unwrap_or(STEADY_STEPS) => {
                Err(Error::Unconverged {
                    steps,
                    residual: self.history.residual().unwrap_or(f64::NAN),
                    tolerance: solve.steady_tolerance(),
                })
            }
            _ => Ok(()),
        }
    }

    /// A steady iterate is no flow until it has converged, so only its residual is kept.
    fn observe(&mut self, progress: &Progress, meter: &mut Meter) {
        let reading =
            (progress.time.is_some() || progress.finished).then(|| self.simulation.reading());
        self.history.push(progress, reading.as_ref(), self.case);
        for warning in reading
            .iter()
            .flat_map(|reading| self.warnings.review(self.case, reading, progress.time))
        {
            meter.interject(|| console::warn(warning));
        }
        meter.show(progress);
        if !team::ranks().is_alone() {
            let ranks::Traffic { messages, bytes, reductions, .. } = team::ranks().traffic();
            tracing::debug!(step = progress.step, messages, bytes, reductions, "sent so far");
        }
    }

    /// Saves whatever was reached, the checkpoint first. The summary tells of a failure to do so too.
    fn conclude(mut self, outcome: Result<Status, Error>) -> Result<Summary, Error> {
        let flow = self.simulation.flow();
        let scales = Scales::of(&flow);
        if matches!(outcome, Ok(Status::Converged)) {
            let warning = self.warnings.review_wakes(self.case, scales.speed);
            warning.inspect(|warning| console::warn(warning));
        }
        let saved = self.write_checkpoint().and_then(|()| self.write_histories());
        let saved = saved.and_then(|()| self.write_final(&flow));
        let outcome = match (outcome, saved) {
            (Err(first), Err(second)) if first.to_string() != second.to_string() => {
                team::ranks().is_first().then(|| console::report(&second));
                Err(first)
            }
            (outcome, saved) => outcome.and_then(|status| saved.map(|()| status)),
        };
        let summary = self.summary(&outcome, flow.max_divergence(), scales);
        let written = team::on_first(|| self.folder.write_json(File::Summary, &summary));
        outcome.and(written).map(|_| summary)
    }
}
