//! Tables of printed and measured numbers.

use validate::Check;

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
    /// A measurement, shown beside what the paper reports.
    Check(Box<Check>),
    /// A measurement in a list, whose other columns describe it.
    Listed(Box<Check>),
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

    /// A list with a row for each check.
    pub fn of_checks(caption: impl Into<String>, checks: impl IntoIterator<Item = Check>) -> Self {
        let mut table = Self::new(caption, ["Check", "Kind", "Reported", "Ours", "Held to"]);
        for check in checks {
            let before =
                [check.name(), &check.kind().to_string(), reported(&check)].map(Cell::text);
            let tolerance = Cell::text(check.tolerance());
            table.push(before.into_iter().chain([Cell::Listed(check.into()), tolerance]));
        }
        table
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }

    /// Adds a row of numbers or checks, after its label.
    pub(crate) fn push_labelled(
        &mut self,
        label: impl ToString,
        entries: impl IntoIterator<Item: Into<Cell>>,
    ) {
        self.push([Cell::text(label)].into_iter().chain(entries.into_iter().map(Into::into)));
    }

    /// Whether it is a [list](Self::of_checks), and not a table of numbers.
    pub(crate) fn is_list(&self) -> bool {
        self.rows.iter().flatten().any(|cell| matches!(cell, Cell::Listed(_)))
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = &Check> {
        self.rows.iter().flatten().filter_map(Cell::check)
    }
}

/// The printed figure or the claim. An own check has neither.
pub(crate) fn reported(check: &Check) -> &str {
    check.printed().or(check.claimed()).unwrap_or_default()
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

    pub(crate) fn check(&self) -> Option<&Check> {
        match self {
            Self::Check(check) | Self::Listed(check) => Some(check),
            Self::Text(_) => None,
        }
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
        Self::Check(check.into())
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::number(value)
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
