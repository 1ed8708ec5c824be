//! Loops from aerofoil files and spreadsheets.
//!
//! Lines become [`rows`] of cells, once their [`units`] are off. The commonest row sets the
//! [`layout`]. Each row is then one of the [`entries`] or [`prose`], and the points are parted into
//! [`loops`], of which each may be given as two [`surfaces`].

mod entries;
mod headings;
mod layout;
mod loops;
mod prose;
mod rows;
mod surfaces;
mod units;
mod v1;

use std::path::Path;

use geometry::Curve;
use grid_core::Point;

use super::drawing::{Drawing, Figure};
use super::fault::{Fault, quoted};
use super::notes::Notes;
use crate::{Error, OutlineFault};
use layout::Layout;
use rows::Located;
pub use v1::read_outline_v1;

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
