//! Section 1.3: the border that makes the singular pressure equation regular.
//!
//! The paper adds β to every row. `elliptic`, like the authors' code, adds it to the Poisson rows
//! alone, so the paper's system is solved here by taking β from the boundary data as well.

use elliptic::{Condition, Solver, Tolerance};
use overset::{Order, Point};
use validate::{Bound, Check, Norms};

use super::grids;
use super::problems::ROUNDING;
use crate::study::{Depth, Findings, StudyError, Table};

/// By how much the right side breaks the compatibility condition.
const DEFECT: f64 = 0.1;

/// The differences are exact for it, so only the border makes an error.
fn pressure([x, y]: Point<2>) -> f64 {
    x * x + x * y / 2.0 + y * y
}

pub(super) fn run(_: Depth) -> Result<Findings, StudyError> {
    let builder =
        Solver::builder(grids::unit_box(10, Order::Second)?).boundaries(Condition::Neumann);
    let mut solver = builder.tolerance(Tolerance::RelativeOrRounding(0.0)).build()?;
    // The β of the Poisson rows, and the solution, if the boundary rows have this β.
    let mut solve = |beta: f64| -> Result<(f64, Vec<(Point<2>, f64)>), StudyError> {
        let right_side = solver.right_side(
            |_| 4.0 + DEFECT,
            |node| {
                let ([x, y], [nx, ny]) = (node.position, node.normal);
                nx * (2.0 * x + y / 2.0) + ny * (2.0 * y + x / 2.0) - beta
            },
        );
        let mut solution = vec![0.0; right_side.len()];
        let report = solver.solve(&right_side, &mut solution)?;
        Ok((report.beta, solver.grid().nodes().map(|(slot, at)| (at, solution[slot])).collect()))
    };
    let (own_beta, own) = solve(0.0)?;
    // That map is linear, so two solves give its fixed point.
    let beta = own_beta / (1.0 - (solve(1.0)?.0 - own_beta));
    let (found, bordered) = solve(beta)?;

    let mean = bordered.iter().map(|node| node.1).sum::<f64>() / bordered.len() as f64;
    // On the unit square Δe = DEFECT − β and ∂e/∂n = −β, so β = −DEFECT/3 and e is a paraboloid.
    let paraboloid = |[x, y]: Point<2>| DEFECT / 3.0 * (x * (x - 1.0) + y * (y - 1.0));
    let error = |solution: &[(Point<2>, f64)], expected: &dyn Fn(Point<2>) -> f64| {
        Norms::about_mean(solution.iter().map(|&(at, p)| p - pressure(at) - expected(at))).max
    };
    let small = Bound::AtMost(ROUNDING);
    let name = |what: &str| format!("border of all ones, {what}");
    let checks = [
        Check::claim(name("β less its exact value"), (found + DEFECT / 3.0).abs(), small)
            .stating("one solution"),
        Check::claim(name("mean of p"), mean.abs(), small).stating("zero"),
        Check::own(
            name("error less the paraboloid that it must add"),
            error(&bordered, &paraboloid),
            small,
        ),
        Check::own("our border, error", error(&own, &|_| 0.0), small),
    ];
    let caption =
        format!("A quadratic pressure on square10, with {DEFECT} added to the right side");
    Ok(Findings::of([Table::of_checks(caption, checks)]))
}
