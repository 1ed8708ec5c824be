//! Validating a case without solving it, and drawing its grids.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flow_io::plot::View;
use geometry::Outline;

use crate::case::ParsedCase;
use crate::error::Error;
use crate::method::memory::{Bytes, Files};
use crate::method::{Choice, Prepare};
use crate::output::file::{File, planes};
use crate::output::folder::Inspection;
use crate::run::Overview;

/// So many bodies get a picture of their own.
const CLOSE_VIEWS: usize = 12;

/// What is known of a valid case. It displays as `lapwing check` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// How it would be solved.
    pub overview: Overview,
    /// The title and the file of each picture of its grids, if it has a folder.
    pub pictures: Vec<(String, PathBuf)>,
}

pub(super) fn check<const D: usize>(
    case: &Arc<ParsedCase<D>>,
    prepare: Prepare<D>,
    path: Option<&Path>,
) -> Result<Check, Error> {
    let choice = Choice::first(case)?;
    let whole = planes::<D>()
        .iter()
        .map(|&plane| (File::Grid(plane), View::whole().in_plane(plane), "Grids".to_owned()));
    let close = (1..=CLOSE_VIEWS).zip(&case.bodies).map(|(number, body)| {
        // Close enough to see how a wall follows the points of an outline.
        let margin = if case.figures.iter().any(|figure| figure.pieces.contains(&body.name)) {
            1.3
        } else {
            2.0
        };
        let [low, high] =
            [-margin, margin].map(|side| body.shape.middle.map(|x| x + side * body.shape.reach));
        let view = View::between(low, high);
        (File::BodyGrid(number), view, format!("Grids around {}", body.name))
    });
    let views: Vec<_> = whole.chain(close).collect();
    let files: Vec<_> = views.iter().map(|view| view.0).collect();
    let inspection = path.map(|path| Inspection::alongside(path, &files)).transpose()?;

    let ready = choice.prepare(case, prepare, Files::of(case, path.is_some()))?;
    let mut pictures = Vec::new();
    if let Some(inspection) = inspection {
        let (folder, mut plot) = (inspection.take()?, ready.solver.picture());
        let lines = |outline: &Outline| -> Vec<_> {
            outline.curves().iter().map(|curve| curve.points(f64::INFINITY)).collect()
        };
        plot = plot
            .with_walls(ready.solver.grids().walls.iter().flat_map(|wall| lines(&wall.outline)));
        for figure in &case.figures {
            plot = plot.with_given_shape(lines(&figure.outline), &figure.points);
        }
        for (file, view, title) in views {
            plot.write(folder.path_of(file), view, &format!("{title} (dots are interpolated)"))?;
            pictures.push((title, folder.path_of(file)));
        }
    }
    Ok(Check { overview: Overview::new(case, &ready), pictures })
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (overview, memory) = (&self.overview, Bytes(self.overview.memory));
        write!(f, "{overview}")?;
        overview.warnings().try_for_each(|warning| write!(f, "\nWarning: {warning}"))?;
        write!(f, "\nThe case is valid. A run needs about {memory} of memory.")?;
        self.pictures
            .iter()
            .try_for_each(|(title, path)| write!(f, "\n{title}: {}", path.display()))
    }
}
