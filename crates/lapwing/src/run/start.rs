//! From a case to a run that is ready to step: anew, or from its checkpoint.

use std::path::Path;
use std::sync::Arc;

use super::checkpoint::Restart;
use super::history::Histories;
use super::overview::Overview;
use super::state::Run;
use super::warnings::Warnings;
use super::writer::Writer;
use crate::case::ParsedCase;
use crate::error::Error;
use crate::method::memory::Files;
use crate::method::{Choice, GridGenerator, Prepare, Ready};
use crate::output::file::File;
use crate::output::folder::{Folder, Inspection, Mode};

/// The folder is changed last, so a case that is refused leaves it as it was.
pub(super) fn start<const D: usize>(
    case: Arc<ParsedCase<D>>,
    prepare: Prepare<D>,
    inherited: Option<Choice>,
    folder: Option<(&Path, Mode)>,
) -> Result<(Run<D>, Option<Writer>), Error> {
    let mut choice = inherited.map_or_else(|| Choice::first(&case), Ok)?;
    let files = Files::of(&case, folder.is_some());
    let ready = |choice: Choice| {
        let is_v1 = choice.scheme.generator == GridGenerator::V1;
        let case = if is_v1 { case.with_v1_bodies() } else { Arc::clone(&case) };
        let ready = choice.prepare(&case, prepare, files);
        ready.map(|ready| Run::new(Arc::clone(&case), prepare, files, ready))
    };
    let Some((path, mode)) = folder else { return Ok((ready(choice)?, None)) };
    let comm = case.comm.clone();
    let inspection = comm.on_first(|| Inspection::new(path, mode, &File::of_run(&case)))?;
    let was_cut_short = comm.any(inspection.as_ref().is_some_and(Inspection::was_cut_short));
    let restart = match mode {
        Mode::Resume => comm.agree(Restart::read(path, was_cut_short, &case))?,
        _ => None,
    };
    if let Some(restart) = &restart {
        choice = choice.resumed(&case, &restart.choice)?;
    }
    let mut run = ready(choice)?;
    let frames = restart.map(|restart| restart.restore(path, &mut run)).transpose()?;
    if mode == Mode::Resume {
        run.overview.points = run.solver.grids().points;
        run.overview.resumed_step = Some(run.histories.steps());
    }
    let folder = comm.agree(inspection.map(Inspection::take).transpose())?;
    let folder = folder.unwrap_or_else(|| Folder::shared(path));
    Ok((run, Some(Writer::new(folder, frames.unwrap_or_default(), &comm)?)))
}

impl<const D: usize> Run<D> {
    fn new(case: Arc<ParsedCase<D>>, prepare: Prepare<D>, files: Files, ready: Ready<D>) -> Self {
        let overview = Overview::new(&case, &ready);
        let (histories, warnings) = (Histories::new(&case), Warnings::default());
        let Ready { choice, solver, .. } = ready;
        Self {
            case,
            choice,
            prepare,
            files,
            solver,
            overview,
            histories,
            warnings,
            converged: None,
        }
    }

    /// Starts again by the next method of `auto`. If there is none, the failed run stays to be read.
    pub(super) fn fall_back(&mut self, error: Error) -> Result<(), Error> {
        let ready = self.choice.replace(&self.case, self.prepare, self.files, error)?;
        *self = Self::new(Arc::clone(&self.case), self.prepare, self.files, ready);
        Ok(())
    }
}
