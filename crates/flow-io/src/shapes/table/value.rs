//! What a cell of a printed table may hold in place of a number.

use super::rows::number;

#[derive(Clone, Copy)]
pub(super) enum Value {
    Plain(f64),
    Bracketed(f64),
    /// Dots or dashes, by which a printed table says that it has none.
    Blank,
}

impl Value {
    pub(super) fn of(cell: &str) -> Option<Self> {
        let is_blank = cell.len() >= 2 && cell.chars().all(|sign| ".-…—".contains(sign));
        match cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(within) => number(within.trim()).map(Self::Bracketed),
            None => number(cell).map(Self::Plain).or(is_blank.then_some(Self::Blank)),
        }
    }

    pub(super) fn plain(self) -> Option<f64> {
        if let Self::Plain(value) = self { Some(value) } else { None }
    }
}

pub(super) fn is_value(cell: &str) -> bool {
    Value::of(cell).is_some()
}
