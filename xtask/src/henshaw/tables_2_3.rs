//! Second order on curved grids: Tables 2 and 3, and two cases from the regression tests of the
//! authors' code, Overture (`cg/ins/check/cic.ins.check` and `sib.ins.check`).

use splitstep::{Damping, Options};
use validate::{Bound, Check};

use super::grids::BodyInBox;
use super::printed::{AGREEMENT, CHART_CAPTION, Entry, Printed};
use super::problems::{Errors, Row, forced, polynomial_2d, polynomial_3d};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

const VISCOSITY: f64 = 0.1;
/// α over ν times the mean of 1/h². It is a fit to Table 2, and Table 3 shares it.
const FITTED_DAMPING: f64 = 0.125;

const TABLE_2: Printed = Printed {
    name: "Table 2",
    caption: "largest errors at t = 0.5",
    order: 2,
    rows: &[
        ("g = 1", 1.0, "3.3e0 2.8e-1 4.0e-1 6.5e-1"),
        ("g = 2", 0.5, "3.0e-1 4.2e-2 4.4e-2 1.5e-1"),
        ("g = 3", 0.25, "6.0e-2 1.0e-2 8.2e-3 3.5e-2"),
        ("g = 4", 0.125, "7.0e-3 2.2e-3 1.4e-3 9.8e-3"),
    ],
    rates: "2.9 2.3 2.7 2.0",
    choice: "the paper gives only the counts of its grids. We take the sizes and the exact metric \
             terms of the authors' code, and α = 0.125 ν mean(1/h²), which is a fit",
};

const TABLE_3: Printed = Printed {
    name: "Table 3",
    caption: "largest errors at t = 0.1",
    order: 2,
    rows: &[
        ("g = 1", 1.0, "2.4e0 8.3e-2 7.1e-2 8.5e-2 6.0e-1"),
        ("g = 2", 0.5, "6.4e-1 2.6e-2 1.9e-2 2.0e-2 1.6e-1"),
        ("g = 3", 1.0 / 3.0, "2.6e-1 1.1e-2 7.7e-3 7.6e-3 7.8e-2"),
    ],
    rates: "2.0 1.8 2.0 2.2 1.9",
    choice: "the sizes, the metric terms and α are chosen as for Table 2, and v has 3yz for 3xz",
};

const REGRESSION_CIC: [&str; 4] = ["7.14e-2", "1.40e-2", "1.08e-2", "6.96e-2"];
const REGRESSION_SIB: [&str; 5] = ["2.52e-1", "4.92e-2", "5.39e-2", "5.54e-2", "3.65e-1"];
/// The cells of those two cases.
const CIC_CELLS: [usize; 3] = [31, 32, 6];
const SIB_CELLS: [usize; 3] = [20, 14, 4];
const REGRESSION_CHOICE: &str = "α = ν mean(1/h²), without the authors' floor on ν and their cap of \
                                 0.25/Δt; the overlap is our own";

/// How much thicker the caps are in the experiment on the overlap.
const THICKER: f64 = 1.5;
const OVERLAP: &str = "the errors depend on how far from the body the grids meet, and our overlap \
                       is not the authors'";
const THICKER_CAPS: &str = "the same figure with caps 1.5 times as thick";
const LATER_PRESSURE: &str = "the printed p is out of line: its ratio to the divergence is five to six times \
                              that of the authors' later code on a sphere";

fn options<const D: usize>(damping: f64) -> Options {
    // Four digits below the errors, and much cheaper than solving to rounding.
    Options::paper().with_damping(Damping::Viscous(damping / D as f64)).with_tolerance(1e-7)
}

fn on_circle(grid: BodyInBox, damping: f64, end: f64) -> Result<Row, StudyError> {
    let exact = polynomial_2d();
    Ok(Errors::at(end, &exact, &forced(&exact, grid.plane()?, VISCOSITY, options::<2>(damping)))?
        .columns())
}

fn on_sphere(grid: BodyInBox, damping: f64, viscosity: f64) -> Result<Row, StudyError> {
    let exact = polynomial_3d();
    Ok(Errors::at(0.1, &exact, &forced(&exact, grid.solid()?, viscosity, options::<3>(damping)))?
        .columns())
}

fn with_thicker_caps(grid: BodyInBox) -> BodyInBox {
    BodyInBox { thickness: THICKER * grid.thickness, ..grid }
}

pub(super) fn circle(depth: Depth) -> Result<Findings, StudyError> {
    let grids = depth.pick(&[1, 2, 4][..], &[1, 2, 4, 8]).iter().map(|&k| BodyInBox::circle(k));
    let run = |grid| on_circle(grid, FITTED_DAMPING, 0.5);
    let rows = grids.clone().map(run).collect::<Result<Vec<_>, _>>()?;
    let mut thicker = rows.clone();
    for (row, grid) in thicker.iter_mut().zip(grids).take(2) {
        let thickness = grid.thickness * (1.0 + 2.0 / grid.radial_cells as f64);
        *row = run(BodyInBox { thickness, ..grid })?;
    }
    let name = "the same figure with the annuli of g = 1 and 2 thicker by two of their cells";
    let explain =
        |check: Check, entry| check.or_explained_by(TABLE_2.check(name, &thicker, entry), OVERLAP);
    let (table, chart) = TABLE_2.compare(&rows, explain);
    Ok(Findings::of([table]).with_charts(CHART_CAPTION, [chart]))
}

pub(super) fn sphere(depth: Depth) -> Result<Findings, StudyError> {
    let runs = |vary: fn(BodyInBox) -> BodyInBox| -> Result<Vec<Row>, StudyError> {
        let grids = (1..=depth.pick(1, 3)).map(BodyInBox::sphere);
        grids.map(|grid| on_sphere(vary(grid), FITTED_DAMPING, VISCOSITY)).collect()
    };
    let (rows, thicker) = rayon::join(|| runs(|grid| grid), || runs(with_thicker_caps));
    let (rows, thicker) = (rows?, thicker?);
    let explain = |check: Check, entry @ Entry { row, column }| {
        if column > 0 || row == TABLE_3.rows.len() {
            return check.or_explained_by(TABLE_3.check(THICKER_CAPS, &thicker, entry), OVERLAP);
        }
        let [later_p, .., later_divergence] =
            REGRESSION_SIB.map(|text| text.parse().unwrap_or(f64::NAN));
        let (ours, later) = (check.measured() / rows[row][4].1, later_p / later_divergence);
        let experiment = Check::own(
            "our p over div, over the later code's",
            ours / later,
            Bound::Near(1.0, AGREEMENT),
        );
        check.or_explained_by(experiment, LATER_PRESSURE)
    };
    let (table, chart) = TABLE_3.compare(&rows, explain);
    Ok(Findings::of([table]).with_charts(CHART_CAPTION, [chart]))
}

pub(super) fn regression(_: Depth) -> Result<Findings, StudyError> {
    let sib = |grid| on_sphere(grid, 1.0, 0.05);
    let checks = |name: &str, printed: &[&str], row: Row| -> Vec<Check> {
        let check = |((column, error), printed)| {
            Check::figure(format!("{name}, {column}"), printed, error, AGREEMENT)
                .after_choosing(REGRESSION_CHOICE)
        };
        row.into_iter().zip(printed.iter().copied()).map(check).collect()
    };
    let circle = checks("cic", &REGRESSION_CIC, on_circle(BodyInBox::new(CIC_CELLS), 1.0, 0.1)?);
    let mut circle: Vec<_> = circle.into_iter().map(Cell::from).collect();
    circle.insert(3, Cell::text(""));
    let grid = BodyInBox::new(SIB_CELLS);
    let thicker = sib(with_thicker_caps(grid))?.into_iter().zip(REGRESSION_SIB);
    let sphere = checks("sib", &REGRESSION_SIB, sib(grid)?).into_iter().zip(thicker).map(
        |(check, ((_, error), printed))| {
            check.or_explained_by(Check::figure(THICKER_CAPS, printed, error, AGREEMENT), OVERLAP)
        },
    );
    let mut table = Table::new(
        "Largest errors at t = 0.1, beside the authors' stored ones",
        ["Case", "p", "u", "v", "w", "div"],
    );
    table.push_labelled("cic, ν = 0.1", circle);
    table.push_labelled("sib, ν = 0.05", sphere);
    Ok(Findings::of([table]))
}
