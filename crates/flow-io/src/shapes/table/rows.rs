//! Lines as cells, and cells as numbers. Stored runs depend on all of this, through [`super::v1`].

use std::path::Path;

use crate::{Error, OutlineFault};

/// The most of a line that an error repeats.
const SHOWN_CHARACTERS: usize = 80;

/// A fault, with the index of its line.
pub(super) type Located = (usize, OutlineFault);

pub(super) fn error(path: &Path, text: &str, (index, fault): Located) -> Error {
    let line = text.lines().nth(index).unwrap_or_default();
    let text = line.trim().chars().take(SHOWN_CHARACTERS).collect();
    Error::Outline { path: path.to_owned(), line: index + 1, text, fault }
}

pub(super) struct Row {
    /// Counted from 0.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
}

/// The lines that have any cells, less their remarks, with their indices.
pub(super) fn filled_lines(text: &str) -> Vec<(usize, &str)> {
    let lines = text.lines().enumerate().map(|(index, line)| (index, without_remark(line)));
    lines.filter(|(_, line)| line.contains(char::is_alphanumeric)).collect()
}

/// How many rows are titles and headings. A damaged first point must not pass for one of them.
pub(super) fn length_of_head(rows: &[Row]) -> usize {
    let mut is_below_headings = false;
    let is_first_point = |row: &Row| {
        is_below_headings |= row.numbers() == 0 && row.named_columns().is_some();
        let has_data = row.filled().any(|cell| starts_like_number(cell));
        is_below_headings && has_data || row.is_point() || row.is_damaged_pair()
    };
    rows.iter().position(is_first_point).unwrap_or(rows.len())
}

fn without_remark(line: &str) -> &str {
    let starts = ["#", "%", "!", "//"].into_iter().filter_map(|sign| line.find(sign));
    // A spreadsheet's #N/A or #REF! is a missing value, and no remark.
    let is_error_cell =
        ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!"].iter().any(|cell| line.contains(cell));
    starts.min().filter(|_| !is_error_cell).map_or(line, |start| &line[..start])
}

/// What parts the cells of a typical line, unless white space does.
pub(super) fn separator(line: &str) -> Option<char> {
    let explicit = [';', '|'].into_iter().find(|&sign| line.contains(sign));
    let words = split(line, None);
    let has_spaced_numbers = words.len() > 1 && words.iter().all(|word| number(word).is_some());
    let tab = line.trim().contains('\t') && !line.contains(",\t");
    explicit.or(match (tab, has_spaced_numbers) {
        (true, false) => Some('\t'),
        (false, false) if line.contains(',') => Some(','),
        _ => None,
    })
}

/// The cells, less quotes, brackets and the empty ones at the end.
fn split(line: &str, separator: Option<char>) -> Vec<String> {
    let mut is_quoted = false;
    let parts = line.split(|sign: char| {
        is_quoted ^= sign == '"';
        !is_quoted && separator.map_or(sign.is_whitespace(), |separator| sign == separator)
    });
    let bare = |part: &str| part.trim().trim_matches(['"', '\'', '[', ']']).trim().to_owned();
    let mut cells: Vec<_> =
        parts.map(bare).filter(|cell| separator.is_some() || !cell.is_empty()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Reads decimal commas, typeset minus signs and Fortran's D exponents too.
pub(super) fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let plain =
            cell.replace(',', ".").replace(['\u{2212}', '\u{2013}'], "-").replace(['D', 'd'], "e");
        plain.parse().ok().filter(|_| !cell.ends_with(','))
    })
}

pub(super) fn starts_like_number(cell: &str) -> bool {
    cell.starts_with(|sign: char| sign.is_ascii_digit() || "+-.#".contains(sign))
}

pub(super) fn is_fraction(cell: &str) -> bool {
    cell.contains(['.', ',']) && number(cell).is_some()
}

impl Row {
    pub(super) fn new(line: usize, text: &str, separator: Option<char>) -> Self {
        let cells = split(text, separator);
        Self { line, cells: if cells.len() < 2 { split(text, None) } else { cells } }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &String> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.filled().all(|cell| number(cell).is_some())
    }

    pub(super) fn numbers(&self) -> usize {
        self.filled().filter_map(|cell| number(cell)).count()
    }

    /// Two numbers or more, or a label and two fractions. One number alone is a count or a title.
    pub(super) fn is_point(&self) -> bool {
        let fractions = self.filled().filter(|cell| is_fraction(cell)).count();
        self.is_numeric() && self.numbers() >= 2
            || fractions >= 2 && self.cells.len() <= self.numbers() + 1
    }

    /// One number of a pair is unreadable, as in `1.0 0.0O1`, but not as in `NACA 2412`.
    pub(super) fn is_damaged_pair(&self) -> bool {
        self.cells.len() == 2
            && self.numbers() == 1
            && (self.filled().all(|cell| starts_like_number(cell)) || is_fraction(&self.cells[0]))
    }

    /// The places of headings such as `x`, `X (mm)` and `y/c`.
    pub(super) fn named_columns(&self) -> Option<[usize; 2]> {
        let is_unit = |cell: &&String| cell.starts_with('(');
        let place = |letter: char| {
            self.cells.iter().filter(|cell| !is_unit(cell)).position(|cell| {
                let rest = cell.strip_prefix([letter, letter.to_ascii_uppercase()]);
                rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
            })
        };
        Some([place('x')?, place('y')?])
    }
}

/// The columns that are left when constant ones, labels and row numbers are set aside.
pub(super) fn varying_columns(rows: &[&Row], width: usize) -> Vec<usize> {
    let is_coordinate = |&k: &usize| {
        let values: Vec<_> = rows.iter().filter_map(|row| number(row.cells.get(k)?)).collect();
        let rises_by = |step: f64| values.array_windows().all(|[a, b]| b - a == step);
        width == 2 || !(rises_by(0.0) || k == 0 && rises_by(1.0))
    };
    (0..width).filter(is_coordinate).collect()
}
