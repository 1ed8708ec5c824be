//! The accuracy of the fixed point, free of iteration error.

use stokes_sor::Options;
use validate::{Bound, Check, ExactSolution, Norms, Refinement, Tolerance};

use super::problems::{Geometry, Run};
use crate::study::{Cell, Chart, Depth, Figure, Findings, Panel, StudyError, Table};

const GEOMETRIES: [Geometry; 2] = [Geometry::Tilted, Geometry::POLAR];

pub(super) fn linear_flow(_: Depth) -> Result<Findings, StudyError> {
    let exact = ExactSolution::steady(|[x, y]| ([x, -y], 0.0.into()));
    let mut checks = Vec::new();
    for geometry in GEOMETRIES {
        for m in [10, 20] {
            let run = geometry.solve(m, &exact, Options::default().with_tolerance(1e-13))?;
            let name = format!("{}, M {m}, largest of the six errors", geometry.grid_names()[1]);
            checks.push(Check::claim(name, Norms::of(run.errors).max, Bound::AtMost(1e-11)));
        }
    }
    Ok(Findings {
        tables: vec![Table::of_checks("u = x, v = -y, p = 0", checks)],
        figures: Vec::new(),
    })
}

pub(super) fn orders(depth: Depth) -> Result<Findings, StudyError> {
    let grids = depth.pick(&[20, 40, 60, 80][..], &[20, 40, 60, 80, 120]);
    let (mut tables, mut panels) = (Vec::new(), Vec::new());
    for geometry in GEOMETRIES {
        let solve = |&m: &usize| geometry.converged(m, Options::default());
        let runs = grids.iter().map(solve).collect::<Result<Vec<_>, _>>()?;
        let (table, chart) = order_table(geometry, grids, &runs);
        tables.extend([table, a_posteriori_checks(geometry, grids, &runs)]);
        panels.push(Panel::Chart(chart));
    }
    Ok(Findings { tables, figures: vec![Figure { caption: "Errors against 1/M.".into(), panels }] })
}

fn refinement(grids: &[usize], runs: &[Run], value: impl Fn(&Run) -> f64) -> Refinement {
    grids.iter().zip(runs).map(|(&m, run)| (1.0 / m as f64, value(run))).collect()
}

fn last_order(errors: &Refinement) -> f64 {
    errors.pairwise_orders().last().copied().unwrap_or(f64::NAN)
}

fn order_table(geometry: Geometry, grids: &[usize], runs: &[Run]) -> (Table, Chart) {
    let (names, title) = (geometry.error_names(), geometry.grid_names().join(" and "));
    let header = ["M"].into_iter().chain(names.iter().map(String::as_str));
    let mut table = Table::new(format!("Converged errors, {title}"), header);
    for (m, run) in grids.iter().zip(runs) {
        table.push([Cell::text(m)].into_iter().chain(run.errors.map(Cell::number)));
    }
    let (mut orders, mut chart) =
        (vec![Cell::text("last rate")], Chart::log_log(title, "1/M", "error"));
    for (k, name) in names.iter().enumerate() {
        let errors = refinement(grids, runs, |run| run.errors[k]);
        // On the tilted pair the rates come down to 2 from above.
        let bound = if geometry == Geometry::Tilted {
            Bound::Between(1.9, 2.5)
        } else {
            Bound::Near(2.0, Tolerance::Rate(0.3))
        };
        orders.push(Check::claim(format!("order of {name}"), last_order(&errors), bound).into());
        chart = chart.with(name, errors.samples().iter().copied());
    }
    table.push(orders);
    (table, chart.with_slope(2))
}

/// §4 offers the pressure difference as a gauge of the error, and §7 finds d no larger than the error.
fn a_posteriori_checks(geometry: Geometry, grids: &[usize], runs: &[Run]) -> Table {
    let name = |what: &str| format!("{}, {what}", geometry.grid_names()[1]);
    let deviation =
        |run: &Run| run.diagnostics.overlaps.first().map_or(f64::NAN, |overlap| overlap.deviation);
    let share_of_error = |run: &Run| {
        Norms::of(run.diagnostics.divergences.iter().map(|d| d.mean)).max
            / Norms::of(run.errors).max
    };
    let checks = [
        Check::claim(
            name("order of the pressure difference's deviation"),
            refinement(grids, runs, deviation).order(),
            Bound::AtLeast(1.7),
        ),
        Check::claim(
            name("largest d over the largest error"),
            Norms::of(runs.iter().map(share_of_error)).max,
            Bound::AtMost(1.0),
        ),
    ];
    Table::of_checks("The a-posteriori checks", checks)
}
