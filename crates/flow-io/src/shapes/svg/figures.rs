//! What the marks on a page mean: dark fills are solid, white ones cut holes, and bare lines are outlines.

use geometry::{BoundingBox, Curve, Fill, Outline, Solid};
use grid_core::Point;

use super::style::Ink;
use super::viewport::Page;
use super::walk::Mark;
use crate::shapes::drawing::Figure;
use crate::shapes::duplicates::repeats;
use crate::shapes::fault::Fault;
use crate::shapes::limits::LOOPS;
use crate::shapes::notes::Notes;
use crate::shapes::stroke::{Drawn, is_flat};
use crate::shapes::{chain, overlap};

/// A shape may miss or pass the edge of the page by this share of its diagonal.
const MARGIN: f64 = 5e-3;

/// With the user's points.
pub(super) fn of(
    marks: Vec<Mark>,
    page: &Page,
    notes: &mut Notes,
) -> Result<(Vec<Figure>, Vec<Point<2>>), Fault> {
    let (mut figures, mut points, mut bare) = (Vec::new(), Vec::new(), Vec::new());
    let (mut solids, mut first_bare, mut count) = (Vec::<BoundingBox<2>>::new(), None, 0);
    for Mark { line, curves, points: own_points, style } in marks {
        let [fill, stroke] = style.inks();
        let bounds =
            curves.iter().fold(BoundingBox::of([]), |all, curve| all.joined(&curve.bounds()));
        let loops = if fill == Ink::None {
            Vec::new()
        } else {
            filled(&curves).map_err(|fault| fault.at(line))?
        };
        LOOPS.spend(&mut count, loops.len()).map_err(|fault| fault.at(line))?;
        if !loops.is_empty()
            && (fill == Ink::Dark || solids.iter().any(|solid| solid.intersects(&bounds)))
        {
            if loops.len() < curves.len() {
                notes.passed_over(line, "a part without area");
            }
            if fill == Ink::Dark {
                solids.push(bounds);
            } else {
                notes.holds(line, "a white shape", "was cut out of those below it");
            }
            figures.push(Figure { loops, fill: style.rule, is_hole: fill == Ink::White });
        } else if stroke == Ink::Dark {
            first_bare.get_or_insert(figures.len());
            bare.extend(curves.into_iter().map(|curve| Drawn { curve, line }));
        } else {
            let what = match fill {
                _ if loops.is_empty() => "a shape that paints nothing dark",
                _ if page.bounds.is_some_and(|page| covers(bounds, page)) => "a white background",
                _ => "a white shape over nothing dark",
            };
            notes.passed_over(line, what);
            continue;
        }
        if page.bounds.is_some_and(|page| !covers(page, bounds)) {
            notes.holds(line, "a shape that leaves the page", "was read whole");
        }
        points.extend(own_points);
    }
    let outlines = beside_fills(chain::loops(bare, notes)?, &figures, notes)?;
    figures.insert(first_bare.unwrap_or(0), outlines);
    Ok((figures, points))
}

fn covers(outer: BoundingBox<2>, inner: BoundingBox<2>) -> bool {
    let outer = outer.widened(MARGIN * outer.diagonal());
    outer.contains(inner.low) && outer.contains(inner.high)
}

/// A fill closes each part of a path.
fn filled(curves: &[Curve]) -> Result<Vec<Curve>, Fault> {
    let closed = curves.iter().map(|curve| Curve::closed(curve.segments().iter().copied()));
    Ok(closed.filter(|curve| !curve.as_ref().is_ok_and(is_flat)).collect::<Result<_, _>>()?)
}

/// The figure of the bare outlines, less those that only edge a fill.
fn beside_fills(
    mut outlines: Vec<Drawn>,
    fills: &[Figure],
    notes: &mut Notes,
) -> Result<Figure, Fault> {
    let filled: Vec<&Curve> = fills.iter().flat_map(|figure| &figure.loops).collect();
    let all: Vec<&Curve> =
        filled.iter().copied().chain(outlines.iter().map(|drawn| &drawn.curve)).collect();
    let mut repeats = repeats(&all).into_iter().skip(filled.len());
    for edge in outlines.extract_if(.., |_| repeats.next() == Some(true)) {
        notes.passed_over(edge.line, "a duplicate");
    }
    let lines: Vec<usize> = outlines.iter().map(|drawn| drawn.line).collect();
    let figure = Figure::nested(outlines.into_iter().map(|drawn| drawn.curve).collect());
    if let Some(&first) = lines.first().filter(|_| !fills.is_empty()) {
        overlap::check(std::slice::from_ref(&figure))?;
        let within = Outline::filled(&figure.loops, Fill::Nested);
        // That may be a frame around the shape, or the shape around an engraving.
        if filled
            .iter()
            .any(|curve| curve.segments().iter().all(|segment| within.contains(segment.at(0.5))))
        {
            let remedy = "delete or hide whichever is not the shape, or draw both in the same way";
            return Err(
                Fault::unsupported("an unfilled outline around a filled shape", remedy).at(first)
            );
        }
        lines.iter().for_each(|&line| {
            notes.holds(line, "an unfilled outline", "was filled and joined to the filled shapes")
        });
    }
    Ok(figure)
}
