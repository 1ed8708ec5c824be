//! The analytic solutions (4.1) and (4.2) on the unit square, at Re 10: Figure 4.1.

use grid_core::{Axis, Condition, Flow, Grid, Problem};
use opsplit_adi::{Iteration, Options, Solver};
use validate::{Bound, Check, DualNum, Errors, ExactSolution, Norms, Tolerance};

use crate::study::{
    Cell, Chart, Depth, Findings, StudyError, Table, claimed_order, tabulate_orders,
};

const VISCOSITY: f64 = 0.1;
/// The paper names no non-uniform grid; ours has cells this many times larger in the middle.
const STRETCH: f64 = 4.0;

type Measure = fn(&Errors<2>) -> f64;

/// The error measures (4.3).
const VELOCITY_MEASURES: [(&str, Measure); 4] = [
    ("u max", |errors| errors.velocity[0].max),
    ("u mean", |errors| errors.velocity[0].mean),
    ("v max", |errors| errors.velocity[1].max),
    ("v mean", |errors| errors.velocity[1].mean),
];
const PRESSURE: &str = "p mean";

fn solution_4_1() -> ExactSolution<2> {
    ExactSolution::steady(|[x, y]| {
        let growth = (x + y).exp();
        ([-growth + VISCOSITY, growth + VISCOSITY], 0.0.into())
    })
}

fn solution_4_2() -> ExactSolution<2> {
    ExactSolution::steady(|[x, y]| ([y.exp() * x.cos(), y.exp() * x.sin()], -(y * 2.0).exp() / 2.0))
}

/// The solution reaches the solver as boundary data only.
fn problem(exact: &ExactSolution<2>) -> Problem<2> {
    Problem::navier_stokes(VISCOSITY).with_boundaries(Condition::velocity(exact.velocity_field()))
}

fn solve(
    exact: &ExactSolution<2>,
    cells: usize,
    stretch: f64,
    iteration: Iteration,
) -> Result<Flow<2>, StudyError> {
    let axis = Axis::stretched(0.0, 1.0, cells, stretch)?;
    let (grid, options) =
        (Grid::new([axis.clone(), axis]), Options::paper().with_iteration(iteration));
    Ok(Solver::with_options(&problem(exact), &grid, options)?.solve()?)
}

/// The plain iteration with the τ of Figure 4.1a.
const FIGURE_ITERATION: Iteration = Iteration::PlainWithTau(0.1);

/// Figure 4.1a is the first case. The others are ours, and are solved by multigrid.
pub(super) fn orders(depth: Depth) -> Result<Findings, StudyError> {
    // The plain iteration's steps grow like 1/h², so it stops a grid earlier.
    let (coarser, finer) =
        (&[16, 32, 64, 128][..], depth.pick(&[32, 64, 128][..], &[32, 64, 128, 256]));
    let cases = [
        ("(4.2), uniform", solution_4_2(), 1.0, FIGURE_ITERATION, coarser),
        ("(4.2), stretched", solution_4_2(), STRETCH, Iteration::Multigrid, finer),
        ("(4.1), uniform", solution_4_1(), 1.0, Iteration::Multigrid, finer),
        ("(4.1), stretched", solution_4_1(), STRETCH, Iteration::Multigrid, finer),
    ];
    let (mut tables, mut charts) = (Vec::new(), Vec::new());
    for (case, exact, stretch, iteration, grids) in cases {
        let mut rows = Vec::new();
        for &cells in grids {
            let errors = exact.errors(&solve(&exact, cells, stretch, iteration)?, 0.0);
            let velocity = VELOCITY_MEASURES.map(|(_, measure)| measure(&errors));
            rows.push((
                cells,
                1.0 / cells as f64,
                [&velocity[..], &[errors.pressure.mean]].concat(),
            ));
        }
        let header = ["1/h"].into_iter().chain(VELOCITY_MEASURES.map(|(name, _)| name));
        let table = Table::new(format!("Errors in solution {case}"), header.chain([PRESSURE]));
        let chart = Chart::log_log(case, "h", "error");
        let (table, chart) = tabulate_orders(table, chart, &rows, "order", |name, errors| {
            order_check(case, iteration, name, errors.order()).into()
        });
        tables.push(table);
        charts.push(chart.with_slope(2));
    }
    let caption = "Errors against the mean spacing. The first panel is Figure 4.1a.";
    Ok(Findings::of(tables).with_charts(caption, charts))
}

fn order_check(case: &str, iteration: Iteration, name: &str, order: f64) -> Check {
    let own = |bound| Check::own(format!("{case}, order of {name}"), order, bound);
    let second_order = Bound::Near(2.0, Tolerance::Rate(0.1));
    match (name, iteration) {
        (PRESSURE, _) => own(Bound::AtLeast(1.8)),
        (_, FIGURE_ITERATION) => {
            claimed_order(format!("Figure 4.1a, {name}"), 2, order, second_order)
        }
        _ => own(second_order),
    }
}

pub(super) fn tau_independence(depth: Depth) -> Result<Findings, StudyError> {
    let taus = depth.pick(&[0.01, 0.1, 1.0][..], &[0.001, 0.01, 0.1, 1.0, 10.0]);
    let exact = solution_4_2();
    let reference = solve(&exact, 32, 1.0, FIGURE_ITERATION)?;
    let header = ["tau"].into_iter().chain(VELOCITY_MEASURES.map(|(name, _)| name));
    let caption = "Solution (4.2), 1/h = 32: errors, then the largest difference from the solution with tau = 0.1";
    let mut table = Table::new(caption, header.chain(["in u", "in v", "in p"]));
    let mut errors = Vec::new();
    for iteration in
        taus.iter().map(|&tau| Iteration::PlainWithTau(tau)).chain([Iteration::Multigrid])
    {
        let flow = solve(&exact, 32, 1.0, iteration)?;
        let own = exact.errors(&flow, 0.0);
        let label = match iteration {
            Iteration::PlainWithTau(tau) => tau.to_string(),
            _ => "our multigrid".into(),
        };
        let differences = [("u", 1e-8), ("v", 1e-8), ("p", 1e-6)].into_iter().enumerate().map(
            |(k, (name, most))| {
                let [ours, theirs] =
                    [&flow, &reference].map(|f| f.velocity().get(k).unwrap_or(f.pressure()));
                let gaps = ours.points().zip(theirs.points()).map(|(a, b)| a.1 - b.1);
                let check = Check::own(
                    format!("{label}, difference in {name}"),
                    Norms::of(gaps).max,
                    Bound::AtMost(most),
                );
                match iteration {
                    FIGURE_ITERATION => Cell::text(""),
                    Iteration::Multigrid => check.into(),
                    _ => check.stating("none").into(),
                }
            },
        );
        let measures = VELOCITY_MEASURES.map(|(_, measure)| Cell::number(measure(&own)));
        table.push_labelled(&label, measures.into_iter().chain(differences));
        errors.push(own);
    }
    let mut chart = Chart::log_log("(4.2), 1/h = 32", "tau", "error");
    for (name, measure) in VELOCITY_MEASURES {
        chart = chart.with(name, taus.iter().copied().zip(errors.iter().map(measure)));
    }
    Ok(Findings::of([table]).with_charts("Figure 4.1b.", [chart]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_solutions_satisfy_the_equations_with_no_force() {
        for exact in [solution_4_1(), solution_4_2()] {
            assert!(exact.defect(&problem(&exact), [0.3, 0.8], 0.0) < 1e-8);
        }
    }
}
