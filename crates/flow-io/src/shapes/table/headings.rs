//! Headings which say that the columns are not x and y in one unit.

use super::rows::{Located, Row, separator};
use super::units;
use crate::OutlineFault;

/// So many lines above the points may be headings: names, units, and a rule below them.
const DEPTH: usize = 3;
/// `r` is among them, for a body of revolution is given by x and r.
const AXES: &str = "x y z r rho radius station chord upper lower";
const QUANTITIES: &str = "camber thickness thick yc yt zc zt t theta θ phi φ angle deg degrees rad \
    radians azimuth alpha aoa cp cl cd cf pressure velocity speed time slope curvature area";

/// The line of a heading that names another quantity for one of these columns, and that heading.
/// Headings in a remark count too, as `numpy.savetxt` writes them so.
pub(super) fn other_quantity(
    above: &[&str],
    width: usize,
    columns: &[usize],
) -> Result<Option<(usize, String)>, Located> {
    let filled = above.iter().enumerate().rev().filter(|(_, line)| !line.trim().is_empty());
    for (index, line) in filled.take(DEPTH) {
        let all = headings(line.trim_start_matches(['#', '%', '!', '/', ' ']), width);
        let used: Vec<&String> = columns.iter().filter_map(|&k| all.get(k)).collect();
        let is_known = |cell: &&String| says(cell, AXES) || says(cell, QUANTITIES) || is_unit(cell);
        // A title may have such a word in it too.
        if all.len() != width || !used.iter().all(is_known) {
            continue;
        }
        // The pressure side is a surface.
        let is_other = |cell: &&&String| says(cell, QUANTITIES) && !says(cell, "side surface");
        let has_sides = used.iter().any(|cell| says(cell, "suction"));
        if let Some(cell) = used.iter().find(is_other).filter(|_| !has_sides) {
            return Ok(Some((index, (*cell).clone())));
        }
        let units: Vec<_> = used.iter().filter_map(|cell| units::in_heading(cell)).collect();
        if let Some(&[first, second]) = units.array_windows().find(|[a, b]| a != b) {
            return Err((index, OutlineFault::ColumnUnits(first, second)));
        }
    }
    Ok(None)
}

/// The cells, with each unit that a space has parted from its name put back.
fn headings(line: &str, width: usize) -> Vec<String> {
    let cells = Row::new(0, line, separator(line)).cells;
    if cells.len() <= width {
        return cells;
    }
    let is_suffix =
        |cell: &str| cell.starts_with('(') || is_unit(cell) || matches!(cell, "deg" | "rad" | "-");
    cells.chunk_by(|_, next| is_suffix(next)).map(|words| words.join(" ")).collect()
}

fn is_unit(cell: &str) -> bool {
    units::in_heading(cell) == Some(cell.trim_matches(['(', ')']))
}

fn says(cell: &str, words: &str) -> bool {
    let cell = cell.to_lowercase();
    let mut own = cell.split(|sign: char| !sign.is_alphabetic());
    own.any(|own| words.split_whitespace().any(|word| word == own))
}
