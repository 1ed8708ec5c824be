//! Convergence of `elliptic` on automatic grids, against a manufactured solution.

use std::sync::Arc;

use elliptic::{BoundaryNode, Condition, Method, Solver, Tolerance};
use overset::{Axis, Body, Component, Composite, Order, Point};
use validate::{Bound, Check, Norms, Refinement};

use crate::study::{Cell, Chart, Depth, Findings, RATE_MARGIN, StudyError, Table};

const CONDITIONS: [Condition; 2] = [Condition::Dirichlet, Condition::Neumann];
const WAVENUMBER: f64 = 3.0;
const MAX_ITERATIONS: f64 = 15.0;

pub(super) fn circle_in_channel(depth: Depth) -> Result<Findings, StudyError> {
    let body = Body::circle("circle", [0.0; 2], 0.5)?;
    study(&body, depth.pick(&[128, 256], &[128, 256, 512, 1024]))
}

pub(super) fn sphere_in_box(depth: Depth) -> Result<Findings, StudyError> {
    // The angle between normals falls like h once the shell, 9h thick, is within half the radius.
    let body = Body::sphere("sphere", [0.0; 3], 1.2)?;
    study(&body, depth.pick(&[60, 100], &[60, 80, 120]))
}

/// The box is [−2, 2] each way, with each of the `counts` of cells.
fn study<const D: usize>(body: &Body<D>, counts: &[usize]) -> Result<Findings, StudyError> {
    let (mut tables, mut charts) = (Vec::new(), Vec::new());
    for (order, design) in [(Order::Second, 2), (Order::Fourth, 4)] {
        let mut table = Table::new(
            format!("Order {design}: largest error, and iterations to a residual of 1e-10"),
            ["h", "Points", "Dirichlet", "Iterations", "Neumann", "Iterations"],
        );
        let mut errors = [Vec::new(), Vec::new()];
        for &cells in counts {
            let axis = Axis::uniform(-2.0, 2.0, cells)?;
            let background = Component::cartesian("box", std::array::from_fn(|_| axis.clone()));
            let builder = Composite::builder(background).body(body.clone()).order(order);
            let (grid, spacing) = (Arc::new(builder.build()?), axis.max_spacing());
            let mut row = vec![Cell::number(spacing), Cell::text(grid.points())];
            for (condition, errors) in CONDITIONS.into_iter().zip(&mut errors) {
                let (error, iterations) = solve(&grid, condition)?;
                let name = format!("order {design}, {condition:?}, h {spacing:.4}, iterations");
                let count = Check::own(name, iterations as f64, Bound::AtMost(MAX_ITERATIONS));
                row.extend([Cell::number(error), count.into()]);
                errors.push((spacing, error));
            }
            table.push(row);
        }
        let mut rates = vec![Cell::text("rate"), Cell::text("")];
        let mut chart = Chart::log_log(format!("Order {design}"), "h", "largest error");
        for (condition, errors) in CONDITIONS.into_iter().zip(errors) {
            let rate = Refinement::from_iter(errors.clone()).order();
            let least = Bound::AtLeast(f64::from(design) - RATE_MARGIN);
            let check = Check::own(format!("order {design}, {condition:?}, rate"), rate, least);
            rates.extend([check.into(), Cell::text("")]);
            chart = chart.with(format!("{condition:?}"), errors);
        }
        table.push(rates);
        tables.push(table);
        charts.push(chart.with_slope(design));
    }
    Ok(Findings::of(tables).with_charts("Errors against the background's spacing", charts))
}

/// The largest error of the discrete solution, and the iterations to a residual of 1e-10.
fn solve<const D: usize>(
    grid: &Arc<Composite<D>>,
    condition: Condition,
) -> Result<(f64, usize), StudyError> {
    let builder = Solver::builder(Arc::clone(grid)).boundaries(condition).method(Method::Multigrid);
    let mut solver = builder.clone().tolerance(Tolerance::Relative(1e-10)).build()?;
    let is_dirichlet = condition == Condition::Dirichlet;
    let right_side = solver.right_side(
        |x| -(D as f64) * WAVENUMBER.powi(2) * exact(x),
        |at| if is_dirichlet { exact(at.position) } else { flux(at) },
    );
    let mut solution = vec![0.0; grid.slots()];
    let report = solver.solve(&right_side, &mut solution)?;
    // On fine grids at fourth order, what that residual leaves rivals the discretisation error.
    solver = builder.tolerance(Tolerance::RelativeOrRounding(0.0)).build()?;
    solver.solve(&right_side, &mut solution)?;
    let errors = grid.nodes().map(|(slot, x)| solution[slot] - exact(x));
    let norms = if is_dirichlet { Norms::of(errors) } else { Norms::about_mean(errors) };
    Ok((norms.max, report.iterations))
}

fn exact<const D: usize>(x: Point<D>) -> f64 {
    (0..D).map(|d| (WAVENUMBER * x[d] + d as f64).sin()).product()
}

fn flux<const D: usize>(at: &BoundaryNode<D>) -> f64 {
    let slope = |d: usize| {
        let mut ahead = at.position;
        ahead[d] += std::f64::consts::FRAC_PI_2 / WAVENUMBER;
        WAVENUMBER * exact(ahead)
    };
    (0..D).map(|d| at.normal[d] * slope(d)).sum()
}
