//! `lapwing check`.

use std::path::Path;

use flow_io::plot::View;

use crate::case::Case;
use crate::console::Console;
use crate::error::{Error, Exit};
use crate::file::{File, planes};
use crate::folder::{Inspection, Mode};
use crate::method::{self, Prepare};

/// So many bodies get a picture of their own.
const CLOSE_VIEWS: usize = 12;

pub(crate) fn check<const D: usize>(
    case: &Case<D>,
    prepare: Prepare<D>,
    path: &Path,
) -> Result<Exit, Error> {
    let method = method::choose(case)?;
    let memory = method::memory::check(case, method)?;
    let whole = planes::<D>()
        .iter()
        .map(|&plane| (File::Grid(plane), View::whole().in_plane(plane), "Grids".to_owned()));
    let close = (1..=CLOSE_VIEWS).zip(&case.bodies).map(|(number, body)| {
        let [low, high] =
            [-2.0, 2.0].map(|side| body.shape.middle.map(|x| x + side * body.shape.reach));
        let view = View::between(low, high);
        (File::BodyGrid(number), view, format!("Grids around {}", body.name))
    });
    let pictures: Vec<_> = whole.chain(close).collect();
    let files: Vec<_> = pictures.iter().map(|picture| picture.0).collect();
    let inspection = Inspection::new(path, Mode::Alongside, &files)?;

    let simulation = prepare(case, method)?;
    let console = Console::Plain;
    console.introduce(case, method, &simulation.grids());
    console.say(format_args!("The case is valid. A run needs about {memory} of memory."));
    let (folder, plot) = (inspection.take(Mode::Alongside, &files)?, simulation.picture());
    for (file, view, title) in pictures {
        plot.write(folder.path_of(file), view, &format!("{title} (dots are interpolated)"))?;
        console.say(format_args!("{title}: {}", folder.path_of(file).display()));
    }
    Ok(Exit::Done)
}
