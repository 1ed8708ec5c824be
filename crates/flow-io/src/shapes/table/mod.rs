//! Loops from aerofoil files and spreadsheets.
//!
//! Lines become [`rows`] of cells, once their [`units`] are off. The commonest row sets the
//! [`layout`]. Each row is then one of the [`entries`] or [`prose`], and the points are parted into
//! [`loops`], of which each may be given as two [`surfaces`].

mod entries;
mod entry;
mod headings;
mod layout;
mod loops;
mod prose;
mod rows;
mod surfaces;
mod units;
mod v1;
mod value;

use std::path::Path;

use geometry::{BoundingBox, Curve};
use grid_core::Point;

use super::drawing::Drawing;
use super::fault::{Fault, quoted};
use super::figure::Figure;
use super::notes::Notes;
use crate::{Error, OutlineFault};
use layout::Layout;
use rows::{Located, Row, number};
pub use v1::read_outline_v1;

/// A section may leave its plane by this fraction of its size, which shortens it by 0.02 %.
const TILT: f64 = 0.02;

#[derive(Default)]
pub(super) struct Table {
    /// Each without a repeated first point.
    pub(super) loops: Vec<Vec<Point<2>>>,
    unit: Option<&'static str>,
    notes: Notes,
}

impl Table {
    pub(super) fn into_drawing(self) -> Result<Drawing, Fault> {
        let polygons = self.loops.iter().map(|points| Curve::polygon(points));
        let figure = Figure::nested(polygons.collect::<Result<_, _>>()?);
        Drawing::new(vec![figure], self.loops.concat(), self.unit, &self.notes)
    }
}

pub(super) fn read(path: &Path, text: &str) -> Result<Table, Error> {
    let table = parse(text).map_err(|fault| rows::error(path, text, fault))?;
    match table.loops.iter().map(Vec::len).min().unwrap_or(0) {
        found @ 0..3 => Err(Error::TooFewPoints { path: path.to_owned(), found }),
        _ => Ok(table),
    }
}

fn parse(original: &str) -> Result<Table, Located> {
    let (text, unit) = units::stripped(original)?;
    let (mut notes, lines) = (Notes::default(), Vec::from_iter(text.lines()));
    let mut rows = layout::rows(&text);
    prose::remove_summaries(&mut rows, &mut notes);
    let Some((layout, body)) = Layout::new(&rows, &mut notes)? else { return Ok(Table::default()) };
    let (above, columns) = (&lines[..body[0].line], layout.columns.concat());
    if let Some((index, heading)) = headings::other_quantity(above, layout.width, &columns)? {
        // What the last release read must still be read.
        if !v1::accepts(original) {
            return Err((index, OutlineFault::Quantities));
        }
        notes.warn(
            format!(
                "line {} names a column {}, but the columns were read as x and y",
                index + 1,
                quoted(&heading)
            ),
            "work out the points of the outline, and give them under the headings x and y",
        );
    }
    doubt_tilt(&layout, body, &mut notes);
    let mut loops = if let [upper, lower] = layout.columns[..] {
        let mut surface = |columns| entries::read(body, &lines, &layout, columns, &mut notes);
        let [upper, lower] = [surface(upper)?, surface(lower)?];
        vec![surfaces::joined(&loops::unbroken(&upper)?, &loops::unbroken(&lower)?)]
    } else {
        loops::parted(
            &entries::read(body, &lines, &layout, layout.columns[0], &mut notes)?,
            &mut notes,
        )?
    };
    for points in &mut loops {
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
    }
    Ok(Table { loops, unit: unit.or(layout.unit), notes })
}

/// Points that leave the x-y plane are read as their shadow on it, which is shorter.
fn doubt_tilt(layout: &Layout, body: &[Row], notes: &mut Notes) {
    let is_z = |cell: &String| {
        cell.strip_prefix(['z', 'Z']).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    let range = |k: usize| {
        let values = body.iter().filter_map(|row| Some([number(row.cells.get(k)?)?]));
        BoundingBox::of(values).diagonal()
    };
    let z = layout.header.filter(|header| header.cells.len() == layout.width);
    let z = z.and_then(|header| header.cells.iter().position(is_z));
    let [x, y] = layout.columns[0];
    if z.is_some_and(|z| {
        z != x && z != y && range(z) > TILT * range(x).hypot(range(y)) && range(z).is_finite()
    }) {
        notes.warn(
            "the column z varies, but only x and y were read".to_owned(),
            "rotate the section into the x-y plane, or remove that column",
        );
    }
}
