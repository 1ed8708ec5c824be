//! What each row below the head is: a point, or text.

use geometry::BoundingBox;
use grid_core::Point;

use super::entry::Entry;
use super::layout::Layout;
use super::rows::{Located, Row, number};
use super::value::Value;
use super::{loops, prose};
use crate::OutlineFault;
use crate::shapes::notes::Notes;

/// A table of fewer rows is a polygon, which cannot spare a point.
const LEAST_PRINTED: usize = 10;

/// The points in a pair of columns.
pub(super) fn read<'a>(
    body: &'a [Row],
    lines: &[&str],
    layout: &Layout,
    columns: [usize; 2],
    notes: &mut Notes,
) -> Result<Vec<Entry<'a>>, Located> {
    let pair = |row: &Row| {
        let [x, y] = columns.map(|k| Value::of(row.cells.get(k)?));
        let is_finite = |value: &Value| !matches!(value, Value::Plain(x) | Value::Bracketed(x) if !x.is_finite());
        let is_like_others = row.cells.len() == layout.width || !row.is_numeric();
        x.zip(y).map(<[Value; 2]>::from).filter(|pair| is_like_others && pair.iter().all(is_finite))
    };
    let mut pairs: Vec<Option<[Value; 2]>> = body.iter().map(pair).collect();
    let end = end_of_points(body, &pairs, layout);
    pairs[end..].fill(None);
    let has_minus = pairs
        .iter()
        .flatten()
        .flatten()
        .any(|value| matches!(value, Value::Plain(x) | Value::Bracketed(x) if *x < 0.0));

    let (mut entries, mut captions, mut last_line) = (Vec::new(), Vec::new(), body[0].line);
    for (k, row) in body.iter().enumerate() {
        let beside = |d: usize| [k.wrapping_sub(1), k + 1].map(|k| (*pairs.get(k)?)?[d].plain());
        let Some(pair) = pairs[k] else {
            if layout.header.is_some_and(|header| header.cells == row.cells) {
                continue;
            }
            // A count between two loops is checked with them.
            let may_count = k < end && !entries.is_empty() && loops::count(row).is_some();
            let is_end_mark =
                k >= end && matches!(&row.cells[..], [only] if number(only) == Some(999.0));
            let is_damaged = prose::is_damaged(row, lines[row.line], columns, layout.width);
            if is_damaged && !may_count && !is_end_mark || entries.is_empty() {
                return Err((row.line, OutlineFault::NotAPoint));
            }
            notes.add(
                row.line + 1,
                ["is text, and was passed over", "are text, and were passed over"],
            );
            captions.push(row);
            continue;
        };
        let mut coordinate = |d: usize| match pair[d] {
            Value::Plain(value) => Ok(Some(value)),
            Value::Bracketed(value) => {
                notes.holds(
                    row.line + 1,
                    "a number in brackets",
                    "was read with the sign that its neighbours show",
                );
                signed(value, beside(d), has_minus)
                    .map(Some)
                    .ok_or((row.line, OutlineFault::Brackets))
            }
            Value::Blank if d == 1 && end >= LEAST_PRINTED && pair[0].plain().is_some() => {
                notes.passed_over(row.line + 1, "a station without an ordinate");
                Ok(None)
            }
            Value::Blank => Err((row.line, OutlineFault::NotAPoint)),
        };
        if let (Some(x), Some(y)) = (coordinate(0)?, coordinate(1)?) {
            let (line, captions) = (row.line, std::mem::take(&mut captions));
            entries.push(Entry {
                line,
                point: [x, y],
                is_after_gap: line > last_line + 1,
                captions,
            });
        }
        last_line = row.line;
    }
    Ok(entries)
}

/// Past this row all is prose, though it may start with two numbers as a reference does.
fn end_of_points(body: &[Row], pairs: &[Option<[Value; 2]>], layout: &Layout) -> usize {
    let is_sure =
        |&k: &usize| pairs[k].is_some() && (layout.is_typical(&body[k]) || body[k].is_numeric());
    let sure = (0..body.len()).rfind(is_sure).map_or(0, |last| last + 1);
    let point = |pair: &Option<[Value; 2]>| Some([(*pair)?[0].plain()?, (*pair)?[1].plain()?]);
    let points: Vec<Point<2>> = pairs[..sure].iter().filter_map(point).collect();
    let bounds = BoundingBox::of(points.iter().copied());
    let (reach, is_complete) =
        (bounds.widened(0.25 * bounds.diagonal()), loops::is_nearly_closed(&points));
    let is_header = |k: usize| layout.header.is_some_and(|header| header.cells == body[k].cells);
    let goes_on = |&k: &usize| {
        is_header(k)
            || pairs[k].is_some()
                && (!is_complete || point(&pairs[k]).is_none_or(|point| reach.contains(point)))
    };
    sure + (sure..body.len()).take_while(goes_on).count()
}

/// Brackets mark an estimate in a printed table, and a negative number in a spreadsheet, which then
/// has no minus signs.
fn signed(value: f64, beside: [Option<f64>; 2], has_minus: bool) -> Option<f64> {
    let signs: Vec<bool> =
        beside.iter().flatten().filter(|&&x| x != 0.0).map(|&x| x > 0.0).collect();
    match (beside, &signs[..]) {
        _ if value <= 0.0 => Some(value),
        (_, [true] | [true, true]) if has_minus => Some(value),
        (_, [false] | [false, false]) => Some(-value),
        ([Some(a), Some(b)], [true, true]) if a.min(b) < value && value < a.max(b) => Some(value),
        _ => None,
    }
}
