//! The accuracy of the fixed point, free of iteration error.

use rayon::prelude::*;
use validate::{Bound, Check, DualNum, ExactSolution, Norms, Refinement};

use super::problems::{Geometry, Run};
use crate::study::{
    Chart, Depth, Findings, StudyError, Table, claimed_order, last_order, near_order,
    tabulate_orders,
};

const GEOMETRIES: [Geometry; 2] = [Geometry::Tilted, Geometry::POLAR];
const ROUNDING: Bound = Bound::AtMost(1e-11);

pub(super) fn linear_flow(_: Depth) -> Result<Findings, StudyError> {
    let exact = ExactSolution::steady(|[x, y]| ([x, -y], 0.0.into()));
    let contradiction = Check::own(
        "the residual of (7.2) in the printed (6.4)",
        printed_polar_residual().abs(),
        ROUNDING,
    );
    let mut checks = Vec::new();
    for geometry in GEOMETRIES {
        for m in [10, 20] {
            let run = geometry.solve(m, &exact, geometry.options(m).with_tolerance(1e-13))?;
            let name = format!("{}, M {m}, largest of the six errors", geometry.grid_names()[1]);
            let error = Norms::of(run.errors).max;
            checks.push(match geometry {
                Geometry::Tilted => Check::own(name, error, ROUNDING),
                Geometry::Polar { .. } => {
                    Check::claim(name, error, ROUNDING).stating("round-off").despite(
                        contradiction.clone(),
                        "the terms in 2/r² of (6.4) and (6.5) have the wrong signs",
                    )
                }
            });
        }
    }
    Ok(Findings::of([Table::of_checks("u = x, v = -y, p = 0", checks)]))
}

/// The left side of (6.4) as printed, for (7.2). At r = 1 its second derivatives are the Laplacian in r and θ.
fn printed_polar_residual() -> f64 {
    let polar = ExactSolution::steady(|[r, angle]| {
        ([r * (angle * 2.0).cos(), -r * (angle * 2.0).sin()], 0.0.into())
    });
    let (at, [u, _]) = (polar.derivatives([1.0, 0.0], 0.0), polar.velocity([1.0, 0.0], 0.0));
    let [[u_r, _], [_, v_angle]] = at.velocity_gradient;
    at.velocity_laplacian[0] + u_r - u + 2.0 * v_angle
}

pub(super) fn orders(depth: Depth) -> Result<Findings, StudyError> {
    let (mut tables, mut charts) = (Vec::new(), Vec::new());
    for geometry in GEOMETRIES {
        // On the tilted pair the rates come down to 2 only on the finest grid.
        let is_short = depth == Depth::Quick && geometry != Geometry::Tilted;
        let grids = &[20, 40, 60, 80, 120][..if is_short { 4 } else { 5 }];
        let solve = |&m: &usize| geometry.converged(m, |options| options);
        let runs = grids.par_iter().map(solve).collect::<Result<Vec<_>, _>>()?;
        let (table, chart) = order_table(geometry, &runs);
        tables.extend([table, a_posteriori_checks(geometry, &runs)]);
        charts.push(chart);
    }
    Ok(Findings::of(tables).with_charts("Errors against 1/M.", charts))
}

fn order_table(geometry: Geometry, runs: &[Run]) -> (Table, Chart) {
    let (names, title) = (geometry.error_names(), geometry.grid_names().join(" and "));
    let header = ["M"].into_iter().chain(names.iter().map(String::as_str));
    let table = Table::new(format!("Converged errors, {title}"), header);
    let chart = Chart::log_log(title, "1/M", "error");
    let rows: Vec<_> =
        runs.iter().map(|run| (run.m, 1.0 / run.m as f64, run.errors.into())).collect();
    // On the tilted pair the rates come down to 2 from above.
    let bound =
        if geometry == Geometry::Tilted { Bound::Between(1.9, 2.3) } else { near_order(2.0) };
    let (table, chart) = tabulate_orders(table, chart, &rows, "last rate", |name, errors| {
        claimed_order(format!("Converged, finest grids, {name}"), 2, last_order(errors), bound)
            .into()
    });
    (table, chart.with_slope(2))
}

/// §4 offers the pressure difference as a gauge of the error, and §7 finds d no larger than the error.
fn a_posteriori_checks(geometry: Geometry, runs: &[Run]) -> Table {
    let name = |what: &str| format!("{}, {what}", geometry.grid_names()[1]);
    let deviation =
        |run: &Run| run.diagnostics.overlaps.first().map_or(f64::NAN, |overlap| overlap.deviation);
    let deviations: Refinement =
        runs.iter().map(|run| (1.0 / run.m as f64, deviation(run))).collect();
    let share_of_error = |run: &Run| {
        Norms::of(run.diagnostics.divergences.iter().map(|d| d.mean)).max
            / Norms::of(run.errors).max
    };
    let checks = [
        Check::own(
            name("order of the pressure difference's deviation"),
            deviations.order(),
            Bound::AtLeast(1.7),
        ),
        Check::claim(
            name("largest d over the largest error"),
            Norms::of(runs.iter().map(share_of_error)).max,
            Bound::AtMost(1.0),
        )
        .stating("no larger than the error"),
    ];
    Table::of_checks("The a-posteriori checks", checks)
}
