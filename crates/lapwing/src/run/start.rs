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
use crate::method::{self, Prepare, Scheme};
use crate::output::file::File;
use crate::output::folder::{Folder, Inspection, Mode};

/// The folder is changed last, so a case that is refused leaves it as it was.
pub(super) fn start<const D: usize>(
    case: Arc<ParsedCase<D>>,
    prepare: Prepare<D>,
    inherited: Option<Scheme>,
    folder: Option<(&Path, Mode)>,
) -> Result<(Run<D>, Option<Writer>), Error> {
    let mut scheme = method::choose(&case, inherited)?;
    let Some((path, mode)) = folder else { return Ok((Run::new(case, prepare, scheme)?, None)) };
    let comm = case.comm.clone();
    let inspection = comm.on_first(|| Inspection::new(path, mode, &File::of_run(&case)))?;
    let was_cut_short = comm.any(inspection.as_ref().is_some_and(Inspection::was_cut_short));
    let restart = match mode {
        Mode::Resume => comm.agree(Restart::read(path, was_cut_short, &case))?,
        _ => None,
    };
    if let Some(restart) = &restart {
        scheme = method::choose(&case, Some(restart.scheme))?;
    }
    let mut run = Run::new(case, prepare, scheme)?;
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
    fn new(case: Arc<ParsedCase<D>>, prepare: Prepare<D>, scheme: Scheme) -> Result<Self, Error> {
        let memory = case.comm.agree(method::memory::check(&case, scheme.method))?;
        let solver = prepare(&case, scheme)?;
        let overview = Overview::new(&case, scheme, solver.grids(), memory);
        let (histories, warnings) = (Histories::new(&case), Warnings::default());
        Ok(Self { case, scheme, solver, overview, histories, warnings, converged: None })
    }
}
