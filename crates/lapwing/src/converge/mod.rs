//! A grid convergence study: one case on ever finer grids, and an error bar for each of its numbers.

mod plan;
mod quantities;
mod report;
mod study;

use std::path::Path;

use crate::case::{Goal, ParsedCase};
use crate::error::{Error, Failure};
use crate::method::memory::{self, Files};
use crate::method::{Choice, Prepare};
use crate::output::file::{File, level_folder};
use crate::output::folder::{Folder, Inspection, Mode};
use crate::run::{AnyRun, Run, Simulation, Status, Summary};
use plan::LEAST_GRIDS;
pub use plan::Plan;
pub use study::{ErrorEstimate, GridRun, Study, Verdict};

/// A value may be off by so many times the tolerance of a steady solve.
const NOISE: f64 = 10.0;
/// That of a march, whatever its order in space.
const ORDER_IN_TIME: f64 = 2.0;

/// Runs one grid, and sees the study of those before it.
pub(crate) type SolveGrid<'a> =
    &'a mut dyn FnMut(&mut Simulation, Option<&Study>) -> Result<Summary, Error>;

#[derive(Debug, thiserror::Error)]
#[error("converge needs something to measure: add probes to [output], or a body")]
struct NothingToMeasure;

pub(crate) fn converge<const D: usize>(
    case: &ParsedCase<D>,
    prepare: Prepare<D>,
    plan: Plan,
    place: Option<(&Path, Mode)>,
    solve: SolveGrid,
) -> Result<Option<Study>, Error>
where
    AnyRun: From<Run<D>>,
{
    plan.check()?;
    if case.output.probes.is_empty() && case.bodies.is_empty() {
        return Err(case.refuse("output", NothingToMeasure));
    }
    let on_grid = |k: i32| case.refined(rounded(case.domain.refinement * plan.ratio.powi(k)));
    let (mut choice, files) = (Choice::first(case)?, Files::of(case, place.is_some()));
    memory::check(&on_grid(LEAST_GRIDS as i32 - 1), choice.scheme, files)?;
    choice = choice.prepare(&on_grid(0), prepare, files)?.choice;
    let folder = place.map(|(path, mode)| take_folder(case, path, mode)).transpose()?;

    let tolerance =
        if case.solve.goal == Goal::Steady { case.solve.steady_tolerance() } else { 1e-8 };
    let (mut grids, mut study) = (Vec::new(), None);
    // The scheme of each grid. If it changes, by a failure or a checkpoint, the others are redone.
    let mut schemes = Vec::new();
    let first_stale =
        |schemes: &[_], choice: &Choice| schemes.iter().position(|&s| s != choice.scheme);
    loop {
        let stale = first_stale(&schemes, &choice);
        let level = stale.unwrap_or(grids.len());
        let (case, name) = (on_grid(level as i32), level_folder(level + 1));
        let place = place.map(|(path, mode)| (path.join(&name), mode));
        let place = place.as_ref().map(|(path, mode)| match mode {
            _ if stale.is_some() => (path.as_path(), Mode::Overwrite),
            Mode::Resume if !path.exists() => (path.as_path(), Mode::Fresh),
            _ => (path.as_path(), *mode),
        });
        let mut simulation = Simulation::start(case.clone(), prepare, Some(choice.clone()), place)?;
        let summary = solve(&mut simulation, study.as_ref())?;
        let known = choice.failed.len();
        choice = simulation.choice().clone();
        for failure in choice.failed.iter_mut().skip(known) {
            failure.cause = format!("on the grid {name}, {}", failure.cause);
        }
        let leaves_out = simulation.overview().departures();
        drop(simulation);
        if !matches!(summary.status, Status::Converged | Status::Finished) {
            return Ok(None);
        }
        let spacings = case.domain.spacings().map(|h| h.powf(1.0 / D as f64));
        let grid = GridRun {
            folder: name,
            refinement: case.domain.refinement,
            spacing: spacings.iter().product(),
            points: summary.points,
            quantities: quantities::of(&case, &summary),
            warnings: summary.warnings,
        };
        if stale.is_some() {
            (grids[level], schemes[level], study) = (grid, choice.scheme, None);
        } else {
            grids.push(grid);
            schemes.push(choice.scheme);
        }
        if grids.len() < LEAST_GRIDS || first_stale(&schemes, &choice).is_some() {
            continue;
        }
        let order = choice.scheme.design_order().into();
        let orders = [if case.solve.goal == Goal::Steady { order } else { ORDER_IN_TIME }, order];
        let so_far =
            study.insert(Study::new(&grids, orders, NOISE * tolerance, plan.target, leaves_out));
        folder.iter().try_for_each(|folder| write(so_far, &case, folder))?;
        let fits = || memory::check(&on_grid(grids.len() as i32), choice.scheme, files).is_ok();
        if !(so_far.shortfall().is_some() && grids.len() < plan.max_grids && fits()) {
            return Ok(study);
        }
    }
}

/// So that twice √2 gives 2.
fn rounded(refinement: f64) -> f64 {
    format!("{refinement:.9e}").parse().unwrap_or(refinement)
}

/// The files of a run in the same folder are left alone.
fn take_folder<const D: usize>(
    case: &ParsedCase<D>,
    path: &Path,
    mode: Mode,
) -> Result<Folder, Error> {
    let all = [File::Convergence, File::ConvergencePlot];
    let files = &all[..1 + usize::from(case.output.has_plots)];
    let inspection = Inspection::alongside(path, files)?;
    let places = (1..).map(|level| path.join(level_folder(level)));
    let earlier: Vec<_> = places.take_while(|place| place.exists()).collect();
    if mode == Mode::Fresh && path.join(File::Convergence.name()).exists() {
        return Err(Failure::HasResults(path.to_owned()).into());
    }
    let inspect = |place: &Path| Inspection::new(place, mode, &[]);
    let inspections = earlier.iter().map(|place| inspect(place)).collect::<Result<Vec<_>, _>>()?;
    let folder = inspection.take()?;
    if mode == Mode::Overwrite {
        folder.remove_own(&all)?;
        inspections.into_iter().try_for_each(|inspection| inspection.take().map(Folder::leave))?;
    }
    Ok(folder)
}

fn write<const D: usize>(
    study: &Study,
    case: &ParsedCase<D>,
    folder: &Folder,
) -> Result<(), Error> {
    folder.write_json(File::Convergence, study)?;
    if case.output.has_plots {
        report::chart(study).write(folder.path_of(File::ConvergencePlot), &case.name)?;
    }
    Ok(())
}
