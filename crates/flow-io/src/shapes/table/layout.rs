//! Where the points of a table start, and which columns hold them.

use std::collections::BTreeMap;

use grid_core::Point;

use super::rows::{Located, Row, filled_lines, length_of_head, number, separator, varying_columns};
use super::{prose, surfaces, units, value};
use crate::OutlineFault;
use crate::shapes::notes::Notes;
use crate::shapes::stroke::ROUNDING;

/// More cells than this in a row are not looked at for coordinates without a header.
const WIDEST: usize = 64;

pub(super) struct Layout<'a> {
    /// Those of x and y: one pair, or one for each of two surfaces side by side.
    pub(super) columns: Vec<[usize; 2]>,
    /// The number of cells in a point's row.
    pub(super) width: usize,
    pub(super) unit: Option<&'static str>,
    /// The last row above the points, which tables that were joined repeat.
    pub(super) header: Option<&'a Row>,
    pattern: Pattern,
}

/// Which cells of a row are numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    cells: usize,
    numbers: u64,
}

impl Pattern {
    fn of(row: &Row) -> Self {
        let bit = |(k, cell): (usize, &String)| u64::from(value::is_value(cell)) << k;
        Self {
            cells: row.cells.len(),
            numbers: row.cells.iter().take(WIDEST).enumerate().map(bit).sum(),
        }
    }

    /// The commonest among the rows that could be points, and the first such row.
    fn typical(rows: &[Row]) -> Option<(Self, usize)> {
        let mut counts = BTreeMap::new();
        for (k, row) in rows.iter().enumerate().filter(|(_, row)| row.numbers() >= 2) {
            counts.entry(Self::of(row)).or_insert((0, k)).0 += 1;
        }
        counts
            .into_iter()
            .max_by_key(|&(_, count)| count)
            .map(|(pattern, (_, first))| (pattern, first))
    }

    fn labels(self) -> usize {
        self.cells.min(WIDEST) - self.numbers.count_ones() as usize
    }
}

/// The cells of each line that has any, parted as in a point near the middle.
pub(super) fn rows(text: &str) -> Vec<Row> {
    let lines = filled_lines(text);
    let is_point = |&&(_, line): &&(usize, &str)| {
        let row = Row::new(0, line, separator(line));
        row.numbers() >= 2 && row.cells.len() <= row.numbers() + 2
    };
    let middle = lines.get(lines.len() / 2);
    let typical = middle.filter(is_point).or_else(|| {
        let points: Vec<_> = lines.iter().filter(is_point).collect();
        points.get(points.len() / 2).copied()
    });
    let separator = separator(typical.or(middle).map_or("", |line| line.1));
    lines.iter().map(|&(line, text)| Row::new(line, text, separator)).collect()
}

impl<'a> Layout<'a> {
    /// With the rows below the head, unless there are no points.
    pub(super) fn new(
        rows: &'a [Row],
        notes: &mut Notes,
    ) -> Result<Option<(Self, &'a [Row])>, Located> {
        let Some(start) = first_point(rows) else { return Ok(None) };
        let (head, mut body) = rows.split_at(start);
        let pattern = Pattern::typical(body).map_or(Pattern::of(&body[0]), |typical| typical.0);
        if let [first, rest @ ..] = body
            && pattern.cells == 2
            && is_domain(first, rest)
        {
            notes.passed_over(first.line + 1, "the box of an MSES domain");
            body = &body[1..];
        }
        if pattern.labels() == 0 && Pattern::of(&body[0]).labels() > 0 {
            notes.add(body[0].line + 1, ["has words, but was read as the first point"; 2]);
        }
        let is_plain = pattern.labels() == 0 || body[0].is_numeric() && body[0].cells.len() < 2;
        let width = if is_plain { pattern.cells } else { body[0].cells.len() };
        // Headings that are fewer than the cells below them do not say which is which.
        let mut headings = head.iter().rev().filter(|row| row.cells.len() >= width);
        let named = headings.find_map(|row| Some((row, row.named_columns()?)));
        // A first line is expected to be a title.
        for row in head.iter().filter(|row| row.line > 0 && row.named_columns().is_none()) {
            notes.add(
                row.line + 1,
                ["is a heading, and was passed over", "are headings, and were passed over"],
            );
        }
        let unit = named.and_then(|(row, _)| {
            let mut units = row
                .cells
                .iter()
                .filter(|cell| cell.starts_with(['x', 'X', '(']))
                .map(|cell| units::in_heading(cell));
            units.find_map(|unit| unit)
        });
        let mut layout = Self { columns: Vec::new(), width, unit, header: head.last(), pattern };
        layout.columns = layout.find_columns(body, named).ok_or_else(|| {
            match body.iter().find(|row| layout.is_typical(row)) {
                Some(row) if width > 2 => (row.line, OutlineFault::Columns(width)),
                _ => (body[0].line, OutlineFault::NotAPoint),
            }
        })?;
        if let Some((row, _)) = named {
            layout.turn_to_plane(row, body, notes);
        }
        Ok(Some((layout, body)))
    }

    /// Takes z for the ordinate if x or y is constant, as in a section that CAD exports.
    fn turn_to_plane(&mut self, header: &Row, body: &[Row], notes: &mut Notes) {
        let is_z = |cell: &String| {
            let rest = cell.strip_prefix(['z', 'Z']);
            rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let z = header.cells.iter().filter(|cell| !cell.starts_with('(')).position(is_z);
        let (&[[x, y]], Some(z)) = (&self.columns[..], z) else { return };
        let [along_x, along_y, along_z] = [x, y, z].map(|k| {
            let rows = body.iter().filter(|row| self.is_typical(row));
            let values = rows.filter_map(|row| number(row.cells.get(k)?));
            let [low, high] = values
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
                    [low.min(value), high.max(value)]
                });
            high - low
        });
        let (abscissa, plane) = match [along_x, along_y].map(|span| span < ROUNDING * along_z) {
            [false, true] => (x, "heads points in the x-z plane, so z was read as y"),
            [true, false] => (y, "heads points in the y-z plane, so y was read as x, and z as y"),
            _ => return,
        };
        self.columns = vec![[abscissa, z]];
        notes.add(header.line + 1, [plane; 2]);
    }

    /// Whether a row is just like the commonest.
    pub(super) fn is_typical(&self, row: &Row) -> bool {
        Pattern::of(row) == self.pattern
    }

    fn find_columns(
        &self,
        body: &[Row],
        named: Option<(&Row, [usize; 2])>,
    ) -> Option<Vec<[usize; 2]>> {
        let is_data =
            |row: &&Row| Pattern::of(row).numbers & self.pattern.numbers == self.pattern.numbers;
        let data: Vec<&Row> = body.iter().filter(is_data).collect();
        let varying =
            if self.width <= WIDEST { varying_columns(&data, self.width) } else { Vec::new() };
        let surface = |columns: [usize; 2]| -> Vec<Point<2>> {
            let point = |row: &&Row| {
                Some([number(row.cells.get(columns[0])?)?, number(row.cells.get(columns[1])?)?])
            };
            data.iter().filter_map(point).collect()
        };
        let pairs = match varying[..] {
            [x, upper, lower] => Some([[x, upper], [x, lower]]),
            [a, b, c, d] => Some([[a, b], [c, d]]),
            _ => None,
        };
        // Beside x and y, a column that is named otherwise is some other quantity.
        let is_named_so = |[first, second]: &[[usize; 2]; 2]| {
            named.is_none_or(|(row, columns)| {
                let ordinates = row.cells.iter().filter(|cell| {
                    cell.starts_with(['y', 'Y']) || cell.to_lowercase().contains("lower")
                });
                ordinates.count() >= 2
                    && (columns == *first || columns == *second || row.cells.len() > self.width)
            })
        };
        match pairs
            .filter(is_named_so)
            .filter(|pairs| surfaces::are_side_by_side(&pairs.map(surface)))
        {
            Some(pairs) => Some(pairs.to_vec()),
            None => Some(vec![named.map(|named| named.1).or(varying.try_into().ok())?]),
        }
    }
}

/// The first row that is a point, or a damaged one.
fn first_point(rows: &[Row]) -> Option<usize> {
    let mut start = length_of_head(rows);
    let Some((pattern, first)) =
        Pattern::typical(&rows[start..]).map(|(pattern, k)| (pattern, start + k)).or_else(|| {
            // Labelled whole numbers look like titles, until there are three alike.
            Pattern::typical(rows).filter(|&(pattern, k)| {
                pattern.labels() == 1
                    && rows[k..].iter().take_while(|row| Pattern::of(row) == pattern).count() >= 3
            })
        })
    else {
        return (start < rows.len()).then_some(start);
    };
    // A title may have numbers in it too.
    let is_title = |row: &Row| {
        let is_unlike = row.cells.len() != pattern.cells && pattern.labels() == 0;
        is_unlike && !row.filled().next().is_some_and(|cell| prose::is_like_number(cell))
    };
    start = start.min(first);
    while start < first && is_title(&rows[start]) {
        start += 1;
    }
    let belongs = |row: &Row, next: &Row| {
        let is_damaged =
            row.cells.len() == pattern.cells && pattern.labels() == 0 && prose::is_garbled(row);
        Pattern::of(row) == pattern && row.named_columns().is_none()
            || row.line + 1 == next.line && (is_damaged || is_remarked_point(row, &rows[first..]))
    };
    while start > 0 && belongs(&rows[start - 1], &rows[start]) {
        start -= 1;
    }
    Some(start)
}

fn leading_point(row: &Row) -> Option<Point<2>> {
    Some([number(row.cells.first()?)?, number(row.cells.get(1)?)?])
}

/// As `1.0 0.0 trailing edge`, when that is a step like the next ones.
fn is_remarked_point(row: &Row, below: &[Row]) -> bool {
    let (Some(point), Some(next)) =
        (leading_point(row), below.first().filter(|next| next.cells.len() == 2))
    else {
        return false;
    };
    let points: Vec<_> = below.iter().take(4).filter_map(leading_point).collect();
    let step = |[a, b]: &[Point<2>; 2]| grid_core::vector::distance(*a, *b);
    let longest = points.array_windows().map(step).fold(0.0, f64::max);
    leading_point(next).is_some_and(|next| step(&[point, next]) <= 2.0 * longest)
}

/// MSES and ISES give the least and greatest x and y of their domain before the points.
fn is_domain(row: &Row, below: &[Row]) -> bool {
    let numbers: Option<Vec<f64>> = row.cells.iter().map(|cell| number(cell)).collect();
    match (numbers.as_deref(), below.iter().find_map(leading_point)) {
        (Some(&([left, right, low, high] | [left, right, low, high, _])), Some([x, y])) => {
            left < x && x < right && low < y && y < high
        }
        _ => false,
    }
}
