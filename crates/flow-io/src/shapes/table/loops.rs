//! Parting the points of a table into the elements of an aerofoil, or other loops.

use geometry::BoundingBox;
use grid_core::Point;
use grid_core::vector::distance;

use super::entry::Entry;
use super::rows::{Located, Row};
use super::surfaces;
use crate::OutlineFault;
use crate::shapes::notes::Notes;

/// The ends of a loop, as at a blunt trailing edge, are within this share of its size.
const BLUNT: f64 = 0.2;
/// Ends further apart than this share of the size are beyond the bluntest of aerofoils.
const OPEN: f64 = 0.25;
/// Fewer points than this are the corners of a polygon.
const LEAST_SAMPLED: usize = 8;
/// Captions of lines that are drawn with an aerofoil, and do not bound it.
const CONSTRUCTION: [&str; 5] =
    ["camber line", "camberline", "chord line", "mean line", "meanline"];
const SURFACES: [&str; 8] =
    ["upper", "lower", "top", "bottom", "suction", "pressure", "extrados", "intrados"];

pub(super) fn parted(entries: &[Entry], notes: &mut Notes) -> Result<Vec<Vec<Point<2>>>, Located> {
    let mut loops = Vec::new();
    for section in sections(without_construction(entries, notes)) {
        for element in elements(section).unwrap_or_else(|| vec![section]) {
            if let Some(row) = element[0]
                .captions
                .iter()
                .find(|row| count(row).is_some_and(|n| n != 999 && n.abs_diff(element.len()) > 1))
            {
                return Err((row.line, OutlineFault::NotAPoint));
            }
            let points = one_loop(element, notes)?;
            doubt_open_ends(&points, element[0].line + 1, notes);
            if !loops.is_empty() {
                notes.add(element[0].line + 1, ["starts another loop", "each start another loop"]);
            }
            loops.push(points);
        }
    }
    Ok(loops)
}

/// The last side of a polygon is like its others, but that of half a shape is far longer.
fn doubt_open_ends(points: &[Point<2>], line: usize, notes: &mut Notes) {
    let [first, .., last] = *points else { return };
    let (gap, size) = (distance(first, last), BoundingBox::of(points.iter().copied()).diagonal());
    let longest = points.array_windows().map(|[a, b]| distance(*a, *b)).fold(0.0, f64::max);
    if points.len() >= LEAST_SAMPLED && gap > OPEN * size && gap > 3.0 * longest {
        notes.warn(
            format!(
                "the points from line {line} end {gap:.3e} from their start, which is {:.0} % of their size, and a straight line closes that gap",
                100.0 * gap / size
            ),
            "add the rest of the outline, or repeat the first point at the end to confirm the line",
        );
    }
}

/// The points, if no text stands among them.
pub(super) fn unbroken(entries: &[Entry]) -> Result<Vec<Point<2>>, Located> {
    match entries.iter().find_map(|entry| entry.captions.first()) {
        Some(row) => Err((row.line, OutlineFault::NotAPoint)),
        None => Ok(points(entries)),
    }
}

/// The whole number that is all of a row.
pub(super) fn count(row: &Row) -> Option<usize> {
    if let [only] = &row.cells[..] { only.parse().ok() } else { None }
}

pub(super) fn is_nearly_closed(points: &[Point<2>]) -> bool {
    match points {
        [first, _, _, .., last] if first == last => true,
        [first, _, _, _, _, .., last] => {
            distance(*first, *last) <= BLUNT * BoundingBox::of(points.iter().copied()).diagonal()
        }
        _ => false,
    }
}

fn points(entries: &[Entry]) -> Vec<Point<2>> {
    entries.iter().map(|entry| entry.point).collect()
}

fn says(row: &Row, phrases: &[&str]) -> bool {
    let text = row.cells.join(" ").to_lowercase();
    phrases.iter().any(|phrase| text.contains(phrase))
}

/// Less the camber and chord lines that follow the surface.
fn without_construction<'a, 'b>(entries: &'a [Entry<'b>], notes: &mut Notes) -> &'a [Entry<'b>] {
    let is_construction = |block: &&[Entry]| {
        block[0].captions.iter().any(|row| says(row, &CONSTRUCTION))
            && !is_nearly_closed(&points(block))
    };
    let blocks = entries.chunk_by(|_, next| next.captions.is_empty()).rev();
    let (kept, rest) = entries.split_at(
        entries.len() - blocks.take_while(is_construction).map(<[_]>::len).sum::<usize>(),
    );
    for entry in rest {
        notes.add(
            entry.line + 1,
            [
                "is on a camber or chord line, and was passed over",
                "are on a camber or chord line, and were passed over",
            ],
        );
    }
    kept
}

/// What lies between the rows `999 999` of XFOIL and MSES, unless those could be points.
fn sections<'a, 'b>(entries: &'a [Entry<'b>]) -> Vec<&'a [Entry<'b>]> {
    let is_mark = |entry: &Entry| entry.point == [999.0; 2];
    let sections: Vec<_> = entries.split(is_mark).filter(|section| !section.is_empty()).collect();
    let is_element = |section: &&[Entry]| {
        let is_small = section.iter().all(|entry| entry.point.iter().all(|x| x.abs() < 200.0));
        section.len() >= 3 && is_small || is_nearly_closed(&points(section))
    };
    if sections.iter().all(is_element) { sections } else { vec![entries] }
}

/// The loops that follow one another, if all of them close.
fn elements<'a, 'b>(entries: &'a [Entry<'b>]) -> Option<Vec<&'a [Entry<'b>]>> {
    let (mut elements, mut start, mut bounds) = (Vec::new(), 0, BoundingBox::of([]));
    for (k, entry) in entries.iter().enumerate() {
        bounds = bounds.joined(&BoundingBox::of([entry.point]));
        let (gap, next) = (distance(entries[start].point, entry.point), entries.get(k + 1));
        let is_blunt = k >= start + 5 && gap <= BLUNT * bounds.diagonal();
        let ends = match next {
            Some(next) if next.point == entry.point && !next.is_after_gap => false,
            _ if gap == 0.0 => k >= start + 3 && bounds.diagonal() > 0.0,
            // The jump to the next element is longer than the trailing edge is thick.
            Some(next) => {
                is_blunt
                    && next.is_after_gap
                    && (2.0 * gap < distance(entry.point, next.point) || !next.captions.is_empty())
            }
            None => is_blunt && entries[start].is_after_gap,
        };
        if ends {
            elements.push(&entries[start..=k]);
            (start, bounds) = (k + 1, BoundingBox::of([]));
        }
    }
    // The last need not repeat its first point, if it is set apart and is not a mere surface.
    match &entries[start..] {
        [] => {}
        rest @ [first, _, _, ..]
            if first.is_after_gap && !surfaces::runs_one_way(&points(rest)) =>
        {
            elements.push(rest)
        }
        _ => return None,
    }
    Some(elements)
}

fn one_loop(entries: &[Entry], notes: &mut Notes) -> Result<Vec<Point<2>>, Located> {
    let (points, turn) = surfaces::in_order(entries, notes)?;
    for (k, entry) in entries.iter().enumerate().skip(1) {
        let is_named = entry.captions.iter().any(|row| says(row, &SURFACES));
        let is_expected = |row: &&&Row| match count(row) {
            Some(count) => turn == Some(k) && count == entries.len() - k,
            None => is_named || turn == Some(k),
        };
        if let Some(row) = entry.captions.iter().find(|row| !is_expected(row)) {
            return Err((
                row.line,
                if row.numbers() > 0 {
                    OutlineFault::NotAPoint
                } else {
                    OutlineFault::Interruption
                },
            ));
        }
    }
    let blocks: Vec<_> = entries.chunk_by(|_, next| !next.is_after_gap).collect();
    if turn.is_none()
        && blocks
            .iter()
            .all(|block| block.len() >= 3 && !surfaces::runs_one_way(&self::points(block)))
    {
        for block in &blocks[1..] {
            let what = "the same loop, since the points above do not end with their first";
            notes.add(
                block[0].line + 1,
                [&format!("goes on with {what}"), &format!("go on with {what}")],
            );
        }
    }
    Ok(points)
}
