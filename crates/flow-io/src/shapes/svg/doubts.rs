//! Where the shape that is read may differ from the picture that is seen.

use std::cell::OnceCell;

use geometry::{BoundingBox, Curve, Outline, Solid};
use rstar::AABB;

use super::colour::Colour;
use crate::shapes::fault::Fault;
use crate::shapes::figure::Figure;
use crate::shapes::notes::Notes;
use crate::shapes::overlap;

/// A stroke wider than this share of its shape's diagonal is seen as part of the shape.
const WIDE: f64 = 0.02;

pub(super) fn bounds(curves: &[Curve]) -> BoundingBox<2> {
    curves.iter().fold(BoundingBox::of([]), |all, curve| all.joined(&curve.bounds()))
}

pub(super) fn stroke(line: usize, width: f64, shape: BoundingBox<2>, notes: &mut Notes) {
    if width > 0.0 {
        notes.holds(line, "a stroke", "was read without its width");
    }
    let share = width / shape.diagonal();
    if share > WIDE {
        notes.warn(
            format!(
                "the stroke on line {line} is {:.0} % as wide as its shape is large, and its width was ignored",
                100.0 * share
            ),
            "convert it to a path (in Inkscape, Path > Stroke to Path), or make it thin",
        );
    }
}

/// Warns of fills that are seen against another colour, but add nothing to the shape. Each figure
/// has its line and its colour in `paints`.
pub(super) fn swallowed(
    figures: &[Figure],
    paints: &[(usize, Colour)],
    notes: &mut Notes,
) -> Result<(), Fault> {
    let solids = || (0..figures.len()).filter(|&k| !figures[k].is_hole);
    let differ = |a: usize, b: usize| !paints[a].1.is_like(paints[b].1);
    if solids().next().is_none_or(|first| !solids().any(|k| differ(first, k))) {
        return Ok(());
    }
    overlap::check(figures)?;
    let boxes = overlap::boxes(figures.iter().map(|figure| bounds(&figure.loops)).zip(0..));
    let outlines = vec![OnceCell::new(); figures.len()];
    let outline =
        |k: usize| outlines[k].get_or_init(|| Outline::filled(&figures[k].loops, figures[k].fill));
    for k in solids() {
        let own = bounds(&figures[k].loops);
        let near = boxes.locate_in_envelope_intersecting(AABB::from_corners(own.low, own.high));
        let mut below: Vec<usize> = near.map(|entry| entry.data).filter(|&j| j < k).collect();
        below.sort_unstable();
        let is_within = |curve: &Curve| {
            let BoundingBox { low, high } = curve.bounds();
            own.contains(low) && own.contains(high)
        };
        let may_plug_a_hole = below.iter().map(|&j| &figures[j]).any(|figure| {
            (figure.is_hole || figure.loops.len() > 1) && figure.loops.iter().any(is_within)
        });
        let is_on_another = |point| {
            let top = below.iter().rfind(|&&j| outline(j).contains(point));
            top.is_some_and(|&j| !figures[j].is_hole && differ(j, k))
        };
        let segments = figures[k].loops.iter().flat_map(Curve::segments);
        let mut samples = segments.flat_map(|segment| [0.0, 0.5].map(|t| segment.at(t)));
        if !may_plug_a_hole && samples.all(is_on_another) {
            notes.warn(
                format!(
                    "the shape on line {} lies wholly inside one of another colour, and vanishes since both are solid",
                    paints[k].0
                ),
                "delete the outer one if it is a background, or fill the inner one with white if it is a hole",
            );
        }
    }
    Ok(())
}
