//! Tables of printed and measured numbers.

use validate::{Check, Verdict};

/// A table, laid out as the paper lays it out.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) caption: String,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

/// One entry of a [`Table`].
#[derive(Clone, Debug)]
pub enum Cell {
    /// A label, or a number that nothing was published for.
    Text(String),
    /// A measurement, shown beside the printed figure.
    Check(Check),
}

impl Table {
    /// A table with no rows.
    pub fn new<T: ToString>(
        caption: impl Into<String>,
        header: impl IntoIterator<Item = T>,
    ) -> Self {
        let header = header.into_iter().map(|title| title.to_string()).collect();
        Self { caption: caption.into(), header, rows: Vec::new() }
    }

    /// A table with a row for each check: its name, the measurement and what it is held to.
    pub fn of_checks(caption: impl Into<String>, checks: impl IntoIterator<Item = Check>) -> Self {
        let mut table = Self::new(caption, ["Check", "Result", "Held to"]);
        for check in checks {
            let (name, tolerance) = (Cell::text(check.name()), Cell::text(check.tolerance()));
            table.push([name, check.into(), tolerance]);
        }
        table
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = &Check> {
        self.rows.iter().flatten().filter_map(|cell| match cell {
            Cell::Check(check) => Some(check),
            Cell::Text(_) => None,
        })
    }

    /// The distinct footnotes: a verdict other than `reproduced`, and its explanation.
    pub(crate) fn notes(&self) -> Vec<(Verdict, String)> {
        let mut notes = Vec::new();
        for note in self.checks().filter_map(note) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }

    /// The number of a check's footnote, counting from one.
    pub(crate) fn note_number(&self, check: &Check) -> Option<usize> {
        let own = note(check)?;
        Some(self.notes().iter().position(|note| *note == own)? + 1)
    }
}

fn note(check: &Check) -> Option<(Verdict, String)> {
    let text = match check.verdict() {
        Verdict::Failed => {
            format!(
                "{} is {:e}, but is held to {}",
                check.name(),
                check.measured(),
                check.tolerance()
            )
        }
        _ => check.reason()?.to_owned(),
    };
    Some((check.verdict(), text))
}

impl Cell {
    /// A label.
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// A number to four digits.
    pub fn number(value: f64) -> Self {
        Self::Text(four_digits(value))
    }

    /// A check's measurement in the notation of its printed figure, with one more digit.
    pub(crate) fn measured(check: &Check) -> String {
        let value = check.measured();
        let Some(printed) = check.printed() else { return four_digits(value) };
        let (mantissa, exponent) = printed.split_once('e').unwrap_or((printed, ""));
        match mantissa.split_once('.').map(|(_, decimals)| decimals.len() + 1) {
            decimals if !exponent.is_empty() => format!("{value:.*e}", decimals.unwrap_or(1)),
            Some(decimals) => format!("{value:.decimals$}"),
            None => four_digits(value),
        }
    }
}

impl From<Check> for Cell {
    fn from(check: Check) -> Self {
        Self::Check(check)
    }
}

fn four_digits(value: f64) -> String {
    match value.abs() {
        size if size.fract() == 0.0 && size < 1e7 => format!("{value}"),
        size if (0.01..1e4).contains(&size) => {
            format!("{value:.*}", (3.0 - size.log10().floor()) as usize)
        }
        _ => format!("{value:.3e}"),
    }
}
