//! What a file draws, whatever its format.

use geometry::{Outline, Smoothing};
use grid_core::Point;

use super::fault::Fault;
use super::figure::Figure;
use super::notes::Notes;
use super::overlap;
use crate::ShapeFault;

/// The loops of a table, an SVG or a DXF file, in the file's own unit and with y up.
#[derive(Clone, Debug)]
pub struct Drawing {
    figures: Vec<Figure>,
    points: Vec<Point<2>>,
    unit: Option<&'static str>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Drawing {
    pub(super) fn new(
        mut figures: Vec<Figure>,
        points: Vec<Point<2>>,
        unit: Option<&'static str>,
        notes: &Notes,
    ) -> Result<Self, Fault> {
        let (warnings, notes) = (notes.warnings(), notes.sentences());
        figures.retain(|figure| !figure.loops.is_empty());
        if figures.iter().all(|figure| figure.is_hole) {
            let reasons = if notes.is_empty() {
                String::new()
            } else {
                format!(" ({})", notes[..notes.len().min(4)].join("; "))
            };
            return Err(ShapeFault::Empty(reasons).into());
        }
        overlap::check(&figures)?;
        Ok(Self { figures, points, unit, notes, warnings })
    }

    /// The shape, with separate elements in the order of the file. A single loop is left as it is,
    /// even if it crosses itself.
    pub fn outline(&self, smoothing: Smoothing) -> Outline {
        let joined = |shapes: Vec<Outline>| match <[Outline; 1]>::try_from(shapes) {
            Ok([shape]) => shape,
            Err(shapes) => Outline::union(&shapes),
        };
        let mut solids = Vec::new();
        for run in self.figures.chunk_by(|a, b| a.is_hole == b.is_hole) {
            let shapes = run.iter().map(|figure| figure.outline(smoothing));
            if run[0].is_hole {
                solids = vec![joined(solids).difference(&joined(shapes.collect()))];
            } else {
                solids.extend(shapes);
            }
        }
        joined(solids)
    }

    /// The user's own points: the rows of a table, or the ends of a drawing's lines and curves.
    pub fn points(&self) -> Vec<Point<2>> {
        self.points.clone()
    }

    /// The unit that the file names, such as `mm`, `in` or `px`. The coordinates are in it.
    pub fn unit(&self) -> Option<&str> {
        self.unit
    }

    /// A sentence for each kind of thing that was passed over or repaired, with its lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A sentence for each reading that may well not be what the user means: the cause, a colon and
    /// a remedy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
