//! The table reader of release 0.1, misreadings and all. A stored run needs the points that it began
//! with, so nothing here may change what it gives.

use std::path::Path;

use grid_core::Point;

use super::rows::{
    Located, Row, error, filled_lines, length_of_head, number, separator, varying_columns,
};
use crate::{Error, OutlineFault, read_text};

/// The points that [`read_outline`](crate::read_outline) gave in release 0.1.
///
/// # Errors
/// If the file cannot be read, a line among the points is no point, or there are fewer than three.
pub fn read_outline_v1(path: impl AsRef<Path>) -> Result<Vec<Point<2>>, Error> {
    let (path, text) = (path.as_ref().to_owned(), read_text(&path)?);
    match parse(&text) {
        Ok(points) if points.len() >= 3 => Ok(points),
        Ok(points) => Err(Error::TooFewPoints { path, found: points.len() }),
        Err(fault) => Err(error(&path, &text, fault)),
    }
}

pub(super) fn accepts(text: &str) -> bool {
    parse(text).is_ok_and(|points| points.len() >= 3)
}

fn parse(text: &str) -> Result<Vec<Point<2>>, Located> {
    let lines = filled_lines(text);
    let separator = separator(lines.get(lines.len() / 2).map_or("", |line| line.1));
    let rows: Vec<_> = lines.iter().map(|&(line, text)| Row::new(line, text, separator)).collect();
    let (head, body) = rows.split_at(length_of_head(&rows));
    let Some(first) = body.first() else { return Ok(Vec::new()) };
    // Headings that are fewer than the cells below them do not say which is which.
    let mut headings = head.iter().rev().filter(|row| row.cells.len() >= first.cells.len());
    let columns = match headings.find_map(Row::named_columns) {
        Some(columns) => columns,
        None => varying_columns(&Vec::from_iter(body), first.cells.len())
            .try_into()
            .map_err(|_| (first.line, OutlineFault::Columns(first.cells.len())))?,
    };
    // Tables that were joined repeat their header.
    let is_header = |row: &&Row| head.last().is_some_and(|header| header.cells == row.cells);
    let point = |row: &Row| {
        let [x, y] = columns.map(|k| number(row.cells.get(k)?));
        let is_like_first = row.cells.len() == first.cells.len() || !row.is_numeric();
        let point = x.zip(y).filter(|(x, y)| is_like_first && x.is_finite() && y.is_finite());
        point.map(Point::from).ok_or((row.line, OutlineFault::NotAPoint))
    };
    let points = body.iter().filter(|row| !is_header(row)).map(point).collect::<Result<_, _>>()?;
    let mut points = joined_surfaces(points).map_err(|fault| (first.line, fault))?;
    points.dedup();
    if points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    Ok(points)
}

/// A Lednicer file gives two counts, then each surface from the nose to the tail. The counts are
/// told from a point by the jump from the tail back to the nose.
fn joined_surfaces(points: Vec<Point<2>>) -> Result<Vec<Point<2>>, OutlineFault> {
    let Some((counts, rest)) = points.split_first() else { return Ok(points) };
    let falls: Vec<_> = (1..rest.len()).filter(|&k| rest[k][0] < rest[k - 1][0]).collect();
    let are_counts = counts.iter().all(|count| *count >= 2.0 && count.fract() == 0.0);
    let (upper, lower) = match falls[..] {
        [start] if are_counts && start >= 2 && rest.len() - start >= 2 => rest.split_at(start),
        _ => return Ok(points),
    };
    let (nose, tail) = (upper[0][0], upper[upper.len() - 1][0]);
    let is_near = |a: f64, b: f64| (a - b).abs() <= 0.1 * (tail - nose);
    let share_an_end = is_near(lower[0][0], nose) || is_near(lower[lower.len() - 1][0], tail);
    if share_an_end && *counts == [upper.len() as f64, lower.len() as f64] {
        Ok(upper.iter().rev().chain(lower).copied().collect())
    } else if upper[0] == lower[0] {
        Err(OutlineFault::Counts(rest.len()))
    } else {
        Ok(points)
    }
}
