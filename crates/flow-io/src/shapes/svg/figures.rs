//! What the marks on a page mean: dark fills are solid, white ones cut holes, and bare lines are outlines.

use geometry::{BoundingBox, Curve, Fill, Outline, Solid};
use grid_core::Point;

use super::doubts;
use super::style::Ink;
use super::viewport::Page;
use super::walk::Mark;
use crate::shapes::chain;
use crate::shapes::duplicates::repeats;
use crate::shapes::fault::Fault;
use crate::shapes::figure::Figure;
use crate::shapes::limits::LOOPS;
use crate::shapes::notes::Notes;
use crate::shapes::overlap;
use crate::shapes::stroke::{Drawn, is_flat};

/// A shape may miss or pass the edge of the page by this share of its diagonal.
const MARGIN: f64 = 5e-3;
/// A fill that is less dark than this may be a background.
const PALE: f64 = 0.4;
/// White of such an opacity neither hides what is below it nor leaves it plain to see.
const VEILING: std::ops::Range<f64> = 0.3..0.8;

/// With the user's points.
pub(super) fn of(
    mut marks: Vec<Mark>,
    page: &Page,
    notes: &mut Notes,
) -> Result<(Vec<Figure>, Vec<Point<2>>), Fault> {
    let (mut figures, mut points, mut bare) = (Vec::new(), Vec::new(), Vec::new());
    let (mut solids, mut first_bare, mut count) = (Vec::<BoundingBox<2>>::new(), None, 0);
    if let Some(k) = background(&marks, page) {
        notes.passed_over(marks.remove(k).line, "a pale background");
    }
    let (mut paints, mut widths, mut lines) = (Vec::new(), Vec::new(), BoundingBox::of([]));
    for Mark { line, curves, points: own_points, style, stroke_width } in marks {
        let ([fill, stroke], [colour, _]) = (style.inks(), style.colours());
        let bounds = doubts::bounds(&curves);
        let below = || solids.iter().copied().find(|solid| solid.intersects(&bounds));
        if colour.is_white() && VEILING.contains(&colour.opacity) && below().is_some() {
            let fate = if fill == Ink::White { "cuts a hole" } else { "cuts no hole" };
            notes.warn(
                format!(
                    "the white shape on line {line} is {:.0} % opaque, and {fate}",
                    100.0 * colour.opacity
                ),
                "make it opaque if it is a hole, or else delete it",
            );
        }
        let loops = if fill == Ink::None {
            Vec::new()
        } else {
            filled(&curves).map_err(|fault| fault.at(line))?
        };
        LOOPS.spend(&mut count, loops.len()).map_err(|fault| fault.at(line))?;
        if !loops.is_empty() && (fill == Ink::Dark || below().is_some()) {
            if loops.len() < curves.len() {
                notes.passed_over(line, "a part without area");
            }
            if fill == Ink::Dark {
                solids.push(bounds);
            } else {
                notes.holds(line, "a white shape", "was cut out of those below it");
            }
            if stroke != Ink::None {
                doubts::stroke(line, stroke_width, bounds, notes);
            }
            paints.push((line, colour));
            figures.push(Figure { loops, fill: style.rule, is_hole: fill == Ink::White });
        } else if stroke == Ink::Dark {
            first_bare.get_or_insert(figures.len());
            widths.push((line, stroke_width));
            lines = lines.joined(&bounds);
            bare.extend(curves.into_iter().map(|curve| Drawn { curve, line }));
        } else {
            // A white line across a fill is seen as a slit.
            if let Some(solid) = (stroke == Ink::White).then(below).flatten() {
                doubts::stroke(line, stroke_width, solid, notes);
            }
            let what = match fill {
                Ink::None if colour.is_white() && colour.opacity > 0.0 => {
                    "a mostly clear white shape"
                }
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
    // Loose lines make a shape only together.
    widths.into_iter().for_each(|(line, width)| doubts::stroke(line, width, lines, notes));
    doubts::swallowed(&figures, &paints, notes)?;
    let outlines = beside_fills(chain::loops(bare, notes)?, &figures, notes)?;
    figures.insert(first_bare.unwrap_or(0), outlines);
    Ok((figures, points))
}

/// The first mark that is not white, if it is a pale rectangle that fills the page, under darker
/// marks. Where the file states no page, it must hold all the others.
fn background(marks: &[Mark], page: &Page) -> Option<usize> {
    let first = marks.iter().position(|mark| mark.style.inks().contains(&Ink::Dark))?;
    let (Mark { curves, style, .. }, above) = (&marks[first], &marks[first + 1..]);
    let (bounds, darkness) = (doubts::bounds(curves), style.colours()[0].darkness());
    let [width, height] = grid_core::vector::sub(bounds.high, bounds.low);
    let loops = filled(curves).ok()?;
    let is_rectangle =
        matches!(&loops[..], [only] if only.signed_area().abs() >= 0.98 * width * height);
    let fills_page = match page.bounds {
        Some(page) => covers(bounds, page),
        None => above.iter().all(|mark| covers(bounds, doubts::bounds(&mark.curves))),
    };
    // One as large as the rectangle is its edge.
    let is_darker = |mark: &Mark| {
        mark.style.colours().iter().any(|colour| colour.darkness() > darkness + 0.1)
            && !covers(doubts::bounds(&mark.curves), bounds)
    };
    let is_pale = style.inks()[1] != Ink::Dark && darkness < PALE;
    (is_pale && is_rectangle && fills_page && above.iter().any(is_darker)).then_some(first)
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
