//! A printed table of errors on a sequence of grids, with their rates, beside ours.

use validate::{Check, Refinement, Tolerance};

use super::problems::Row;
use crate::study::{Chart, RATE_MARGIN, Table};

/// The paper gives neither its overlaps nor its closures, so its errors are held to a factor.
pub(super) const AGREEMENT: Tolerance = Tolerance::Factor(1.5);
pub(super) const CHART_CAPTION: &str = "Our errors against the spacing";

pub(super) struct Printed {
    pub(super) name: &'static str,
    pub(super) caption: &'static str,
    pub(super) order: i32,
    /// The label and the spacing of each grid, and its errors.
    pub(super) rows: &'static [(&'static str, f64, &'static str)],
    pub(super) rates: &'static str,
    /// What we chose for all of its runs.
    pub(super) choice: &'static str,
}

/// The place of a figure. The rates stand in the row after the last grid's.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
}

impl Printed {
    /// Rates are compared only if every grid was run. `explain` may add the reason for a miss.
    pub(super) fn compare(
        &self,
        measured: &[Row],
        explain: impl Fn(Check, Entry) -> Check,
    ) -> (Table, Chart) {
        let columns: Vec<_> = measured[0].iter().map(|entry| entry.0).collect();
        let mut table =
            Table::new(format!("{}: {}", self.name, self.caption), ["Grid"].iter().chain(&columns));
        let rates = (measured.len() == self.rows.len()).then_some("rate");
        let labels = self.rows.iter().take(measured.len()).map(|row| row.0).chain(rates);
        for (row, label) in labels.enumerate() {
            let cell = |(column, title): (usize, &&str)| {
                let (entry, name) =
                    (Entry { row, column }, format!("{}, {label}, {title}", self.name));
                explain(self.check(&name, measured, entry).after_choosing(self.choice), entry)
            };
            table.push_labelled(label, columns.iter().enumerate().map(cell));
        }
        let mut chart = Chart::log_log(self.name, "h", "largest error");
        for (k, title) in columns.iter().enumerate() {
            chart = chart.with(title, self.curve(measured, k));
        }
        (table, chart.with_slope(self.order))
    }

    /// Holds one entry of these errors to the printed one.
    pub(super) fn check(
        &self,
        name: &str,
        measured: &[Row],
        Entry { row, column }: Entry,
    ) -> Check {
        let (line, value, tolerance) = match self.rows.get(row) {
            Some(&(.., line)) => (line, measured[row][column].1, AGREEMENT),
            None => {
                let rate = Refinement::from_iter(self.curve(measured, column)).order();
                (self.rates, rate, Tolerance::Rate(RATE_MARGIN))
            }
        };
        Check::figure(name, line.split(' ').nth(column).unwrap_or_default(), value, tolerance)
    }

    fn curve(&self, measured: &[Row], column: usize) -> Vec<(f64, f64)> {
        self.rows.iter().zip(measured).map(|(grid, row)| (grid.1, row[column].1)).collect()
    }
}
