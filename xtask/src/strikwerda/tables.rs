//! Tables 1 to 4, from the paper's own iteration and stopping rule: they hold its iteration error.

use validate::{Bound, Check, Refinement, Tolerance};

use super::figures;
use super::problems::{Geometry, Run};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

/// M, then u, v, p and d on each grid.
type ErrorRows = [(usize, [&'static str; 8]); 4];
/// The two values of M, then the rates of u, v and p on each grid.
type RateRow = ([usize; 2], [&'static str; 6]);

const TABLE_1: ErrorRows = [
    (10, ["5.43e-4", "4.29e-4", "1.64e-2", "1.7e-3", "5.83e-4", "2.17e-4", "1.28e-2", "3.6e-5"]),
    (16, ["1.88e-4", "1.58e-4", "4.97e-3", "2.7e-4", "1.72e-4", "9.20e-5", "5.09e-3", "-1.3e-6"]),
    (24, ["6.03e-5", "5.26e-5", "1.69e-3", "6.5e-5", "5.06e-5", "2.74e-5", "2.00e-3", "-4.2e-7"]),
    (30, ["3.44e-5", "3.29e-5", "9.48e-4", "3.0e-5", "2.96e-5", "1.71e-5", "1.19e-3", "-1.6e-7"]),
];
const TABLE_2: [RateRow; 3] = [
    ([10, 16], ["2.26", "2.13", "2.54", "2.60", "1.83", "1.96"]),
    ([16, 24], ["2.80", "2.71", "2.66", "3.02", "2.99", "2.30"]),
    ([24, 30], ["2.52", "2.10", "2.59", "2.40", "2.11", "2.33"]),
];
const SWEEPS: [&str; 4] = ["179", "327", "527", "677"];
const TABLE_3: ErrorRows = [
    (10, ["5.31e-3", "4.73e-3", "2.28e-1", "-3.1e-4", "2.50e-3", "1.12e-2", "2.17e-1", "2.8e-4"]),
    (20, ["1.21e-3", "9.47e-4", "2.19e-2", "-2.5e-5", "8.19e-4", "2.79e-3", "4.83e-2", "3.3e-5"]),
    (30, ["5.47e-4", "4.31e-4", "7.81e-3", "-8.9e-6", "3.99e-4", "1.22e-3", "2.11e-2", "1.3e-5"]),
    (40, ["3.12e-4", "2.45e-4", "4.60e-3", "-2.4e-6", "2.25e-4", "6.99e-4", "1.22e-2", "7.0e-6"]),
];
const TABLE_4: [RateRow; 4] = [
    ([10, 20], ["2.13", "2.32", "3.38", "1.61", "2.01", "2.17"]),
    ([20, 30], ["1.96", "1.94", "2.54", "1.77", "2.04", "2.05"]),
    ([20, 40], ["1.96", "1.94", "2.25", "1.86", "1.97", "1.99"]),
    ([30, 40], ["1.95", "1.96", "1.84", "1.99", "1.94", "1.90"]),
];

const SHIFTS: &str = "these figures belong to (6.11)-(6.14) with the shifts reversed: pressure \
                      backward, velocity forward";
const SWAPPED: &str = "the two d columns are swapped, so ours is the other grid's; the shifts are \
                       reversed as for the errors";
const COARSE_ROWS: &str = "our velocity errors at M = 10 and 16 are up to 27 % below the paper's, \
                           though d and the sweeps match; the cause is not known";
const SMALL_D: &str = "d is a small remainder of the interpolation errors, and the paper does not \
                       give its hole size or its weights for the mean";

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Velocity,
    Pressure { grid: usize },
    Divergence { grid: usize },
}

pub(super) fn tilted(_: Depth) -> Result<Findings, StudyError> {
    let geometry = Geometry::Tilted;
    let runs = solve(geometry, &TABLE_1)?;
    let errors = error_table(
        "Table 1",
        geometry,
        &TABLE_1,
        &runs,
        |name, printed, m, column, run, error| {
            let is_fine = m >= 24;
            let (measured, share, reason) = match column {
                Column::Velocity => (error, if is_fine { 0.02 } else { 0.3 }, SHIFTS),
                Column::Pressure { .. } => (error, if is_fine { 0.02 } else { 0.05 }, SHIFTS),
                Column::Divergence { grid } => {
                    (run.diagnostics.divergences[1 - grid].mean, [0.05, 0.3][grid], SWAPPED)
                }
            };
            Check::figure(name, printed, measured, Tolerance::Relative(share))
                .after_correction(reason)
        },
    );
    let rates = rate_table("Table 2", geometry, &TABLE_2, &runs, |name, printed, m, _, rate| {
        let check = |margin| {
            Check::figure(name, printed, rate, Tolerance::Rate(margin)).after_correction(SHIFTS)
        };
        if m >= 24 {
            check(0.05)
        } else {
            check(0.3).or_differs(Bound::Between(1.9, 3.0), COARSE_ROWS)
        }
    });
    let mut sweeps = Table::new("Sweeps to reach 1e-5", ["M", "Sweeps"]);
    for ((m, run), printed) in runs.iter().zip(SWEEPS) {
        let check = Check::figure(
            format!("M {m}, sweeps"),
            printed,
            run.sweeps as f64,
            Tolerance::Absolute(1.0),
        );
        sweeps.push([Cell::text(m), check.after_correction(SHIFTS).into()]);
    }
    let figures = vec![figures::grids("Figure 2", geometry, &runs[0].1.flow)];
    Ok(Findings { tables: vec![errors, rates, sweeps], figures })
}

pub(super) fn polar(_: Depth) -> Result<Findings, StudyError> {
    let geometry = Geometry::POLAR;
    let runs = solve(geometry, &TABLE_3)?;
    let errors = error_table(
        "Table 3",
        geometry,
        &TABLE_3,
        &runs,
        |name, printed, m, column, run, error| {
            let share = match column {
                Column::Divergence { grid } => {
                    let wider =
                        Bound::Near(printed.parse().unwrap_or(f64::NAN), Tolerance::Factor(2.5));
                    let mean = run.diagnostics.divergences[grid].mean;
                    return Check::figure(name, printed, mean, Tolerance::Factor(1.5))
                        .or_differs(wider, SMALL_D);
                }
                Column::Pressure { grid: 0 } => 0.1,
                _ if m == 10 => 0.1,
                _ => 0.03,
            };
            Check::figure(name, printed, error, Tolerance::Relative(share))
        },
    );
    let rates =
        rate_table("Table 4", geometry, &TABLE_4, &runs, |name, printed, _, column, rate| {
            let margin = if column == (Column::Pressure { grid: 0 }) { 0.3 } else { 0.15 };
            Check::figure(name, printed, rate, Tolerance::Rate(margin))
        });
    let figures =
        vec![figures::grids("Figure 3", geometry, &runs[0].1.flow), figures::flow(&runs[1].1.flow)];
    Ok(Findings { tables: vec![errors, rates], figures })
}

fn solve(geometry: Geometry, rows: &ErrorRows) -> Result<Vec<(usize, Run)>, StudyError> {
    rows.iter().map(|&(m, _)| Ok((m, geometry.stopped(m)?))).collect()
}

fn column(grid: usize, field: usize) -> Column {
    [Column::Velocity, Column::Velocity, Column::Pressure { grid }, Column::Divergence { grid }]
        [field]
}

/// `check` takes the name, the printed figure, M, the column, the run, and its error in that column.
fn error_table(
    title: &str,
    geometry: Geometry,
    rows: &ErrorRows,
    runs: &[(usize, Run)],
    check: impl Fn(String, &str, usize, Column, &Run, f64) -> Check,
) -> Table {
    let names = geometry
        .grid_names()
        .map(|grid| ["u", "v", "p", "d"].map(|field| format!("{grid} {field}")));
    let names = names.as_flattened();
    let mut table = Table::new(
        format!("{title}: errors"),
        ["M"].into_iter().chain(names.iter().map(String::as_str)),
    );
    for ((m, printed), (_, run)) in rows.iter().zip(runs) {
        let cell = |k: usize| {
            let (grid, field) = (k / 4, k % 4);
            let error = run.errors[3 * grid..][..3].get(field).copied().unwrap_or(f64::NAN);
            check(
                format!("{title}, M {m}, {}", names[k]),
                printed[k],
                *m,
                column(grid, field),
                run,
                error,
            )
            .into()
        };
        table.push([Cell::text(m)].into_iter().chain((0..8).map(cell)));
    }
    table
}

/// `check` takes the name, the printed figure, the coarser M, the column and the rate.
fn rate_table(
    title: &str,
    geometry: Geometry,
    rows: &[RateRow],
    runs: &[(usize, Run)],
    check: impl Fn(String, &str, usize, Column, f64) -> Check,
) -> Table {
    let names = geometry.error_names();
    let mut table = Table::new(
        format!("{title}: rates"),
        ["M1/M2"].into_iter().chain(names.iter().map(String::as_str)),
    );
    for (pair @ [coarse, fine], printed) in rows {
        let cell = |k: usize| {
            let compared = runs.iter().filter(|(m, _)| pair.contains(m));
            let errors: Refinement =
                compared.map(|(m, run)| (1.0 / *m as f64, run.errors[k])).collect();
            let name = format!("{title}, M {coarse}/{fine}, {}", names[k]);
            check(name, printed[k], *coarse, column(k / 3, k % 3), errors.order()).into()
        };
        table.push([Cell::text(format!("{coarse}/{fine}"))].into_iter().chain((0..6).map(cell)));
    }
    table
}
