//! Tables 1 to 4, from the paper's own iteration and stopping rule: they hold its iteration error.

use stokes_sor::Shift;
use validate::{Check, Refinement, Tolerance};

use super::figures;
use super::problems::{CHOSEN_HOLE, Geometry, Run};
use crate::study::{Depth, Findings, StudyError, Table};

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

/// The paper's stopping tolerance is 1e-5.
const EARLY_TOLERANCE: f64 = 1e-4;
/// The rows of Table 1 whose u, v and p were taken at the early tolerance.
const EARLY_ROWS: usize = 2;

const SHIFTS: &str = "these figures belong to (6.11)-(6.14) with the shifts reversed: pressure \
                      backward, velocity forward";
const SWAPPED: &str =
    "the two d columns are swapped, and the shifts are reversed as for the errors";
const EARLY: &str = "we stop M = 10 and 16 at a tolerance of 1e-4 for u, v and p, though the paper's \
                     d and sweeps belong to 1e-5; the shifts are reversed as in the other rows";
/// Residuals within which the iteration for each table may have been stopped. The paper gives 1e-5
/// for Table 1, and nothing for Table 3.
const STOPS: [[f64; 2]; 2] = [[1.1e-5, 0.9e-5], [1e-4, 1e-5]];
const SWINGING_D: &str = "this small d swings as the iteration converges, so it depends on the sweep \
                          at which the paper stopped";

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Velocity,
    Pressure,
    Divergence,
}

/// A place in a table of errors.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    grid: usize,
    /// u, v, p or d.
    field: usize,
}

impl Entry {
    fn quantity(self) -> Quantity {
        [Quantity::Velocity, Quantity::Velocity, Quantity::Pressure, Quantity::Divergence]
            [self.field]
    }

    fn of(self, runs: &[Run]) -> f64 {
        let run = &runs[self.row];
        match self.quantity() {
            Quantity::Divergence => run.diagnostics.divergences[self.grid].mean,
            _ => run.errors[3 * self.grid + self.field],
        }
    }
}

pub(super) fn tilted(_: Depth) -> Result<Findings, StudyError> {
    let geometry = Geometry::Tilted;
    let as_printed = solve(geometry, &TABLE_1, |options| options.with_shift(Shift::Forward))?;
    let stopped = solve(geometry, &TABLE_1, |options| options)?;
    let early = solve(geometry, &TABLE_1, |options| options.with_tolerance(EARLY_TOLERANCE))?;
    let swings = swings(geometry, &TABLE_1, STOPS[0])?;
    let tabulated = [&early[..EARLY_ROWS], &stopped[EARLY_ROWS..]].concat();
    let corrected = |check: Check, uncorrected: f64, row: usize| {
        let check = if row < EARLY_ROWS { check.after_choosing(EARLY) } else { check };
        check.corrected_from(uncorrected, SHIFTS)
    };

    let errors = error_table("Table 1", geometry, &TABLE_1, |name, printed, entry| {
        let share = match entry.quantity() {
            Quantity::Velocity => 0.005,
            Quantity::Pressure if entry.row < EARLY_ROWS => 0.03,
            Quantity::Pressure => 0.02,
            // It is printed to two digits.
            Quantity::Divergence => {
                let swapped = Entry { grid: 1 - entry.grid, ..entry };
                let tolerance = Tolerance::Relative(0.05);
                let check = Check::figure(name, printed, swapped.of(&stopped), tolerance)
                    .corrected_from(entry.of(&as_printed), SWAPPED);
                return or_another_sweep(
                    check,
                    tolerance,
                    swings[entry.row].iter().map(|d| d[swapped.grid]),
                    STOPS[0],
                );
            }
        };
        let check = Check::figure(name, printed, entry.of(&tabulated), Tolerance::Relative(share));
        corrected(check, entry.of(&as_printed), entry.row)
    });
    let rates = rate_table("Table 2", geometry, &TABLE_2, |name, printed, pair, column| {
        let check =
            Check::figure(name, printed, rate(&tabulated, pair, column), Tolerance::Rate(0.05));
        let row = TABLE_1.iter().take_while(|row| row.0 < pair[0]).count();
        corrected(check, rate(&as_printed, pair, column), row)
    });
    let sweeps = (0..SWEEPS.len()).map(|k| {
        let name = format!("M {}, sweeps", stopped[k].m);
        Check::figure(name, SWEEPS[k], stopped[k].sweeps as f64, Tolerance::Absolute(1.0))
            .corrected_from(as_printed[k].sweeps as f64, SHIFTS)
    });
    Ok(Findings {
        tables: vec![errors, rates, Table::of_checks("Sweeps to reach 1e-5", sweeps)],
        figures: vec![figures::grids("Figure 2", geometry, &stopped[0].flow)],
    })
}

pub(super) fn polar(_: Depth) -> Result<Findings, StudyError> {
    let geometry = Geometry::POLAR;
    let runs = solve(geometry, &TABLE_3, |options| options)?;
    let swings = swings(geometry, &TABLE_3, STOPS[1])?;
    // The cartesian pressure and the coarsest grid depend most on the hole, which is our choice.
    let errors = error_table("Table 3", geometry, &TABLE_3, |name, printed, entry| {
        let check = |tolerance| {
            Check::figure(name, printed, entry.of(&runs), tolerance).after_choosing(CHOSEN_HOLE)
        };
        match (entry.quantity(), entry.grid, entry.row) {
            (Quantity::Divergence, ..) => {
                let (tolerance, swing) =
                    (Tolerance::Factor(1.5), swings[entry.row].iter().map(|d| d[entry.grid]));
                or_another_sweep(check(tolerance), tolerance, swing, STOPS[1])
            }
            (Quantity::Pressure, 0, _) | (.., 0) => check(Tolerance::Relative(0.1)),
            _ => check(Tolerance::Relative(0.03)),
        }
    });
    let rates = rate_table("Table 4", geometry, &TABLE_4, |name, printed, pair, column| {
        let margin = if column == Run::CARTESIAN_P { 0.3 } else { 0.15 };
        Check::figure(name, printed, rate(&runs, pair, column), Tolerance::Rate(margin))
            .after_choosing(CHOSEN_HOLE)
    });
    let figures =
        vec![figures::grids("Figure 3", geometry, &runs[0].flow), figures::flow(&runs[1].flow)];
    Ok(Findings { tables: vec![errors, rates], figures })
}

/// A d that misses must come within the check's tolerance at another sweep.
fn or_another_sweep(
    check: Check,
    tolerance: Tolerance,
    divergences: impl Iterator<Item = f64>,
    stops: [f64; 2],
) -> Check {
    let printed = check.printed().unwrap_or_default().to_owned();
    let miss = |d: &f64| (d - printed.parse().unwrap_or(f64::NAN)).abs();
    let nearest = divergences.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(f64::NAN);
    let name = format!("the nearest d at residuals from {:e} to {:e}", stops[0], stops[1]);
    check.or_explained_by(Check::figure(name, &printed, nearest, tolerance), SWINGING_D)
}

fn swings(
    geometry: Geometry,
    rows: &ErrorRows,
    stops: [f64; 2],
) -> Result<Vec<Vec<[f64; 2]>>, StudyError> {
    rows.iter().map(|&(m, _)| geometry.divergences(m, stops)).collect()
}

fn solve(
    geometry: Geometry,
    rows: &ErrorRows,
    vary: fn(stokes_sor::Options) -> stokes_sor::Options,
) -> Result<Vec<Run>, StudyError> {
    rows.iter().map(|&(m, _)| geometry.stopped(m, vary)).collect()
}

/// The rate of one of the six errors between two values of M.
fn rate(runs: &[Run], pair: [usize; 2], column: usize) -> f64 {
    let compared = runs.iter().filter(|run| pair.contains(&run.m));
    compared.map(|run| (1.0 / run.m as f64, run.errors[column])).collect::<Refinement>().order()
}

/// `check` takes the name, the printed figure and its place.
fn error_table(
    title: &str,
    geometry: Geometry,
    rows: &ErrorRows,
    check: impl Fn(String, &str, Entry) -> Check,
) -> Table {
    let names = geometry
        .grid_names()
        .map(|grid| ["u", "v", "p", "d"].map(|field| format!("{grid} {field}")));
    let names = names.as_flattened();
    let header = ["M"].into_iter().chain(names.iter().map(String::as_str));
    let mut table = Table::new(format!("{title}: errors"), header);
    for (row, (m, printed)) in rows.iter().enumerate() {
        let cell = |k: usize| {
            let entry = Entry { row, grid: k / 4, field: k % 4 };
            check(format!("{title}, M {m}, {}", names[k]), printed[k], entry)
        };
        table.push_labelled(m, (0..8).map(cell));
    }
    table
}

/// `check` takes the name, the printed figure, the two values of M and the column.
fn rate_table(
    title: &str,
    geometry: Geometry,
    rows: &[RateRow],
    check: impl Fn(String, &str, [usize; 2], usize) -> Check,
) -> Table {
    let names = geometry.error_names();
    let header = ["M1/M2"].into_iter().chain(names.iter().map(String::as_str));
    let mut table = Table::new(format!("{title}: rates"), header);
    for &(pair @ [coarse, fine], printed) in rows {
        let cell = |k: usize| {
            check(format!("{title}, M {coarse}/{fine}, {}", names[k]), printed[k], pair, k)
        };
        table.push_labelled(format!("{coarse}/{fine}"), (0..6).map(cell));
    }
    table
}
