//! `lapwing converge`: one case on ever finer grids, and an error bar for each of its numbers.

mod quantities;
mod report;
mod study;

use std::path::Path;

use overset::Order;

use crate::case::{Case, Goal};
use crate::console::Console;
use crate::error::{Error, Exit};
use crate::file::{File, level_folder};
use crate::folder::{Folder, Inspection, Mode};
use crate::method::{self, Prepare};
use crate::run::{self, summary::Status};
use study::{GridRun, Study};

const LEAST_GRIDS: usize = 3;
/// A value may be off by so many times the tolerance of a steady solve.
const NOISE: f64 = 10.0;

/// Which grids to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// Of the cells along each direction, from one grid to the next.
    pub(crate) ratio: f64,
    /// The widest relative bar that will do.
    pub(crate) target: Option<f64>,
    pub(crate) max_grids: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("converge needs something to measure: add probes to [output], or a body")]
struct NothingToMeasure;

pub(crate) fn converge<const D: usize>(
    mut case: Case<D>,
    prepare: Prepare<D>,
    plan: Plan,
    (path, mode): (&Path, Mode),
    console: Console,
) -> Result<Exit, Error> {
    if case.output.probes.is_empty() && case.bodies.is_empty() {
        return Err(case.refuse("output", NothingToMeasure));
    }
    // One method serves all grids.
    let method = method::choose(&case)?;
    let first = case.domain.refinement;
    let refinement = |level: usize| rounded(first * plan.ratio.powi(level as i32));
    case.refine(refinement(LEAST_GRIDS - 1));
    method::memory::check(&case, method)?;
    case.refine(first);
    drop(prepare(&case, method)?);
    let folder = take_folder(&case, path, mode)?;

    let design_order = if case.solve.order == Order::Fourth { 4.0 } else { 2.0 };
    let tolerance =
        if case.solve.goal == Goal::Steady { case.solve.steady_tolerance() } else { 1e-8 };
    let mut levels = Vec::new();
    loop {
        case.refine(refinement(levels.len()));
        let name = level_folder(levels.len() + 1);
        let place = path.join(&name);
        let mode = if mode == Mode::Resume && !place.exists() { Mode::Fresh } else { mode };
        let summary = run::solve(&case, method, prepare, (&place, mode), console)?;
        if summary.status == Status::Interrupted {
            console.say("Interrupted. Add --resume to go on.");
            return Ok(Exit::Interrupted);
        }
        let spacings = case.domain.spacings().map(|h| h.powf(1.0 / D as f64));
        levels.push(GridRun {
            folder: name,
            refinement: case.domain.refinement,
            spacing: spacings.iter().product(),
            points: summary.points,
            quantities: quantities::of(&case, &summary),
            warnings: summary.warnings,
        });
        if levels.len() < LEAST_GRIDS {
            continue;
        }
        let study = Study::new(&levels, design_order, NOISE * tolerance, plan.target);
        write(&study, &case, &folder)?;
        case.refine(refinement(levels.len()));
        let can_go_on =
            levels.len() < plan.max_grids && method::memory::check(&case, method).is_ok();
        let shortfall = study
            .shortfall()
            .map(|found| (found.name.clone(), report::percent(found.relative_error_bar)));
        if let Some((name, bar)) = shortfall.as_ref().filter(|_| can_go_on) {
            console.say(format_args!("The widest bar is {bar}, that of {name}: refining again"));
            continue;
        }
        console.say(format_args!("\n{}\n", report::table(&study)));
        console.say(format_args!(
            "Results in {}: convergence.*, and a folder for each grid",
            path.display()
        ));
        let missed = |(name, bar)| Error::TargetMissed { name, bar, grids: levels.len() };
        return shortfall.map_or(Ok(Exit::Done), |shortfall| Err(missed(shortfall)));
    }
}

/// So that twice √2 gives 2.
fn rounded(refinement: f64) -> f64 {
    format!("{refinement:.9e}").parse().unwrap_or(refinement)
}

/// The files of a run in the same folder are left alone.
fn take_folder<const D: usize>(case: &Case<D>, path: &Path, mode: Mode) -> Result<Folder, Error> {
    let all = [File::Convergence, File::ConvergencePlot];
    let files = &all[..1 + usize::from(case.output.has_plots)];
    let inspection = Inspection::new(path, Mode::Alongside, files)?;
    let places = (1..).map(|level| path.join(level_folder(level)));
    let earlier: Vec<_> = places.take_while(|place| place.exists()).collect();
    if mode == Mode::Fresh && path.join(File::Convergence.name()).exists() {
        return Err(Error::HasResults(path.to_owned()));
    }
    let inspect = |place: &Path| Inspection::new(place, mode, &[]);
    let inspections = earlier.iter().map(|place| inspect(place)).collect::<Result<Vec<_>, _>>()?;
    let folder = inspection.take(Mode::Alongside, files)?;
    if mode == Mode::Overwrite {
        folder.remove_own(&all)?;
        inspections
            .into_iter()
            .try_for_each(|inspection| inspection.take(mode, &[]).map(Folder::leave))?;
    }
    Ok(folder)
}

fn write<const D: usize>(study: &Study, case: &Case<D>, folder: &Folder) -> Result<(), Error> {
    folder.write_json(File::Convergence, study)?;
    if case.output.has_plots {
        report::chart(study).write(folder.path_of(File::ConvergencePlot), &case.name)?;
    }
    Ok(())
}
