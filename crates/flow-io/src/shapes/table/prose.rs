//! Telling text from a damaged point, which must never be passed over.

use super::rows::{Row, is_fraction, number};
use crate::shapes::notes::Notes;

/// What programs write for a value that they lack.
const PLACEHOLDERS: [&str; 8] = ["na", "n/a", "null", "none", "missing", "error", "?", "-"];
const SUMMARIES: [&str; 16] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "count",
    "std",
    "stdev",
    "summe",
    "gesamt",
    "mittelwert",
    "moyenne",
];
/// These may also label a true point.
const EXTREMES: [&str; 4] = ["min", "max", "minimum", "maximum"];

/// Takes out the rows in which a spreadsheet sums up its columns.
pub(super) fn remove_summaries(rows: &mut Vec<Row>, notes: &mut Notes) {
    let has_label = |row: &Row, labels: &[&str]| {
        let label = row.filled().next().map_or("", |cell| cell.trim_end_matches([':', '.']));
        labels.iter().any(|word| word.eq_ignore_ascii_case(label)) && row.numbers() > 0
    };
    let foot = rows
        .iter()
        .rev()
        .take_while(|row| has_label(row, &SUMMARIES) || has_label(row, &EXTREMES))
        .count();
    let first_of_foot =
        rows.get(rows.len() - foot).filter(|_| foot >= 2).map_or(usize::MAX, |row| row.line);
    for row in rows.extract_if(.., |row| row.line >= first_of_foot || has_label(row, &SUMMARIES)) {
        notes.passed_over(row.line + 1, "a total or another summary");
    }
}

/// A number, a slip for one such as `0.O1`, or a placeholder.
pub(super) fn is_like_number(cell: &str) -> bool {
    let digits = cell.chars().filter(char::is_ascii_digit).count();
    let letters =
        cell.chars().filter(|sign| sign.is_alphabetic() && !"OolIeE".contains(*sign)).count();
    let is_slip = digits > 0 && letters <= 2 && letters < digits
        || digits == 0 && cell.contains('.') && letters == 0;
    is_slip
        || number(cell).is_some()
        || cell.starts_with('#')
        || PLACEHOLDERS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Numbers with a decimal point, but for letters that look like digits. No title is like that.
pub(super) fn is_garbled(row: &Row) -> bool {
    let is_slip =
        |cell: &String| cell.chars().all(|sign| sign.is_ascii_digit() || "+-.,OolI".contains(sign));
    row.filled().all(is_slip) && row.filled().any(|cell| cell.contains(['.', ',']))
}

/// Whether a row that is no point was meant for one, with x and y in these columns.
pub(super) fn is_damaged(row: &Row, line: &str, columns: [usize; 2], width: usize) -> bool {
    let [x, y] = columns.map(|k| row.cells.get(k).map_or("", String::as_str));
    if let [only] = &row.cells[..] {
        // In "12% thick", all but the number was taken for a remark.
        let is_percentage = line.split_once(only.as_str()).is_some_and(|(_, rest)| {
            rest.trim_start().starts_with('%') && rest.contains(char::is_alphabetic)
        });
        if is_percentage || is_date(only) {
            return false;
        }
    }
    let starts_with_fraction =
        is_fraction(if columns[0] < columns[1] { x } else { y }) && !x.ends_with('.');
    let has_pair = is_like_number(x) && is_like_number(y);
    row.filled().all(|cell| is_like_number(cell))
        || row.cells.len() <= width && (has_pair || starts_with_fraction || x.len() <= 2 && is_fraction(y) && !x.contains(char::is_alphabetic))
        || has_pair && [x, y].iter().all(|cell| cell.trim_end_matches(['.', ',']).contains(['.', ',']))
        // A line that is parted in another way than the rest.
        || line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).all(is_like_number)
}

fn is_date(cell: &str) -> bool {
    ['/', '-', '.'].into_iter().any(|sign| {
        let parts: Vec<_> =
            cell.split(sign).map(|part| part.parse::<u16>().ok().filter(|&n| n > 0)).collect();
        matches!(parts[..], [Some(_), Some(..=31), Some(_)])
    })
}
