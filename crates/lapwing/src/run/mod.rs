//! A case being solved: the loop over the steps, and what can be read along the way.

mod checkpoint;
mod fields;
mod frames;
mod history;
mod overview;
mod plots;
mod report;
mod schedule;
mod shapes;
mod start;
mod state;
mod summary;
mod warnings;
mod writer;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use grid_core::Progress;

use crate::case::ParsedCase;
use crate::error::{Error, ErrorKind, Failure};
use crate::method::{Choice, Prepare};
use crate::output::folder::Mode;
use crate::output::table::{History, Table};
pub use fields::GridFields;
pub use overview::Overview;
pub(crate) use state::Run;
use summary::Halt;
pub use summary::{BodyResult, Coefficients, ProbeResult, Status, Summary};
use writer::Writer;

/// A [`Case`](crate::Case) being solved. Its pressures and forces are physical, as in the files.
pub struct Simulation {
    run: AnyRun,
    writer: Option<Writer>,
    /// Why it last stopped, if it has not stepped since.
    halt: Option<Halt>,
}

/// Hides the dimension, so that all generic code is compiled here and not by callers.
pub(crate) enum AnyRun {
    Plane(Box<Run<2>>),
    Solid(Box<Run<3>>),
}

impl From<Run<2>> for AnyRun {
    fn from(run: Run<2>) -> Self {
        Self::Plane(Box::new(run))
    }
}

impl From<Run<3>> for AnyRun {
    fn from(run: Run<3>) -> Self {
        Self::Solid(Box::new(run))
    }
}

/// Evaluates an expression in whichever dimension a run has.
macro_rules! with_run {
    ($any:expr, $run:ident => $body:expr) => {
        match $any {
            AnyRun::Plane($run) => $body,
            AnyRun::Solid($run) => $body,
        }
    };
}

impl Simulation {
    /// A checkpoint's scheme comes first, then an `inherited` one, and then the case's own.
    pub(crate) fn start<const D: usize>(
        case: Arc<ParsedCase<D>>,
        prepare: Prepare<D>,
        inherited: Option<Choice>,
        folder: Option<(&Path, Mode)>,
    ) -> Result<Self, Error>
    where
        AnyRun: From<Run<D>>,
    {
        let (run, writer) = start::start(case, prepare, inherited, folder)?;
        Ok(Self { run: run.into(), writer, halt: None })
    }

    /// Takes one time step, or one iteration of a steady solve. The last is `finished`, and so is any
    /// later call, which takes no step. A folder gets frames and checkpoints on the way, and all results
    /// after the last step or a failure. If the choice of `auto` fails, the next method takes its first
    /// step instead, and the [overview](Self::overview) changes.
    ///
    /// # Errors
    /// If the solver fails, `max_steps` is reached, or a file cannot be written.
    pub fn step(&mut self) -> Result<Progress, Error> {
        let outcome = self.take_step();
        if self.writer.is_none() || outcome.as_ref().is_ok_and(|progress| !progress.finished) {
            return outcome;
        }
        self.conclude(outcome).map(|(progress, _)| progress)
    }

    /// Takes the remaining steps. A folder then gets all results, after a failure too.
    ///
    /// # Errors
    /// As for [`Self::step`].
    pub fn run(&mut self) -> Result<Summary, Error> {
        self.run_with(|_, _| ControlFlow::Continue(()))
    }

    /// [`Self::run`], with an observer that sees each step. If it breaks, the run ends as
    /// [`Status::Interrupted`], and running it again gives the results of an unbroken run.
    ///
    /// # Errors
    /// As for [`Self::step`].
    pub fn run_with(
        &mut self,
        mut observer: impl FnMut(&Self, &Progress) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        let outcome = self.advance(&mut observer);
        self.conclude(outcome).map(|((), summary)| summary)
    }

    /// How it is solved.
    pub fn overview(&self) -> &Overview {
        with_run!(&self.run, run => &run.overview)
    }

    /// The time reached, which stays zero in a steady case.
    pub fn time(&self) -> f64 {
        with_run!(&self.run, run => run.histories.time())
    }

    /// The results so far. This visits the whole flow, so it may cost as much as a step.
    pub fn summary(&self) -> Summary {
        with_run!(&self.run, run => run.summary(&run.solver.flow(), self.halt.as_ref()))
    }

    /// The signs so far that the results should not be trusted.
    pub fn warnings(&self) -> Vec<String> {
        with_run!(&self.run, run => run.warnings.all())
    }

    /// A copy of what the steps so far have recorded.
    pub fn history(&self, history: History) -> Table {
        with_run!(&self.run, run => run.histories.table(history, &run.case))
    }

    /// The present flow at some points, as the columns `x`, `y`, `u`, `v` and `p`, with `z` and `w`
    /// in 3D. It is NaN outside the fluid.
    ///
    /// # Errors
    /// If a point does not have a finite coordinate for each direction.
    pub fn sample(&self, points: &[impl AsRef<[f64]>]) -> Result<Table, Error> {
        self.sample_slices(&points.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    /// The present flow on each grid. Among ranks, each gets its own pieces.
    pub fn fields(&self) -> Vec<GridFields> {
        with_run!(&self.run, run => run.fields())
    }

    /// Whether its folder lies on a file system without locks, where a second run is not kept out.
    #[doc(hidden)]
    pub fn lacks_lock(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| writer.folder().lacks_lock())
    }

    pub(crate) fn choice(&self) -> &Choice {
        with_run!(&self.run, run => &run.choice)
    }

    fn sample_slices(&self, points: &[&[f64]]) -> Result<Table, Error> {
        with_run!(&self.run, run => run.sample(points))
    }

    fn take_step(&mut self) -> Result<Progress, Error> {
        let outcome = with_run!(&mut self.run, run => step(run, self.writer.as_mut()));
        self.halt = outcome.as_ref().err().map(|error| Halt::Failed(error.to_string()));
        outcome
    }

    fn advance(
        &mut self,
        observer: &mut dyn FnMut(&Self, &Progress) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.halt = None;
        let comm = with_run!(&self.run, run => run.case.comm.clone());
        while self.halt.is_none() && with_run!(&self.run, run => run.end().is_none()) {
            let progress = self.take_step()?;
            if comm.any(observer(self, &progress).is_break()) && !progress.finished {
                self.halt = Some(Halt::Cancelled);
            }
        }
        Ok(())
    }

    fn conclude<T>(&mut self, outcome: Result<T, Error>) -> Result<(T, Summary), Error> {
        let Some(writer) = &mut self.writer else {
            return outcome.map(|value| (value, self.summary()));
        };
        with_run!(&self.run, run => conclude(run, writer, &mut self.halt, outcome))
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("overview", self.overview()).finish_non_exhaustive()
    }
}

fn step<const D: usize>(run: &mut Run<D>, writer: Option<&mut Writer>) -> Result<Progress, Error> {
    if let Some(end) = run.end() {
        return Ok(end);
    }
    let Some(writer) = writer else { return Ok(step_by_any_method(run)?.0) };
    writer.before_step(run)?;
    let (progress, has_frame) = step_by_any_method(run)?;
    writer.after_step(run, has_frame).map(|()| progress)
}

fn step_by_any_method<const D: usize>(run: &mut Run<D>) -> Result<(Progress, bool), Error> {
    loop {
        match run.step() {
            Err(error) if !run.is_out_of_steps() => run.fall_back(error)?,
            outcome => return outcome,
        }
    }
}

/// Writes the results, and last the summary, which tells of a failure to write them too.
fn conclude<const D: usize, T>(
    run: &Run<D>,
    writer: &mut Writer,
    halt: &mut Option<Halt>,
    outcome: Result<T, Error>,
) -> Result<(T, Summary), Error> {
    let flow = run.solver.flow();
    let outcome = match (outcome, writer.write_results(run, &flow)) {
        // After one failure to write, a second is no news.
        (Err(first), Err(second)) if first.kind() != ErrorKind::System => {
            Err(Failure::AlsoUnsaved(Box::new([first, second])).into())
        }
        (outcome, saved) => outcome.and_then(|value| saved.map(|()| value)),
    };
    if let Err(error) = &outcome {
        *halt = Some(Halt::Failed(error.to_string()));
    }
    let mut summary = run.summary(&flow, halt.as_ref());
    let written = writer.write_summary(run, &mut summary);
    outcome.and_then(|value| written.map(|()| (value, summary)))
}
