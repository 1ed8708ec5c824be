//! Table 6: the largest stable semi-implicit steps, by search.
//!
//! The paper gives the counts of its grids and Re = 100, but no sizes, stretching or solution. We
//! take its polynomial, held steady, around a circle of unit diameter, with ν = 0.01.

use std::sync::Arc;

use splitstep::{Composite, Error, Options, PressureCondition, Stepper, TimeStep, Viscous};
use validate::{Bound, Check, ExactSolution, Tolerance};

use super::grids;
use super::problems::{Errors, Row, forced, quadratic, trigonometric};
use crate::study::{Cell, Depth, Findings, StudyError, Table, near_order};

const VISCOSITY: f64 = 0.01;
/// A step is stable if so many of them do not blow up.
const TRIAL_STEPS: usize = 400;
/// The search halves the logarithm of this range until it is 3 % wide.
const RANGE: [f64; 2] = [1e-4, 1e-1];
const HALVINGS: usize = 8;
const END: f64 = 0.5;
const UNKNOWN_CASE: &str = "the paper gives neither the geometry, the stretching nor the solution";
const CHOSEN_CASE: &str = "the geometry, the stretching and the solution are ours";
const WALL_ERROR: &str = "this ratio depends on the solution, which the paper does not give";
/// The printed errors are equal to their two digits.
const EQUAL: Bound = Bound::Near(1.0, Tolerance::Relative(0.05));

const CONDITIONS: [(PressureCondition, &str, [&str; 2]); 2] = [
    (
        PressureCondition::DivGrad,
        "div-grad",
        ["2.0e-3 5.8e-2 4.2e-2 8.6e-2 1.1e-1", "5.0e-4 5.7e-3 8.8e-3 1.5e-2 2.4e-2"],
    ),
    (
        PressureCondition::CurlCurl,
        "curl-curl",
        ["1.1e-2 5.8e-2 4.2e-2 8.6e-2 1.1e-1", "5.5e-3 5.8e-3 8.8e-3 1.5e-2 2.4e-2"],
    ),
];
const GRIDS: [&str; 2] = ["coarse", "fine"];

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new(
        format!("Largest stable steps, and errors at t = {END}"),
        ["Condition", "Grid", "Δt", "p", "u", "v", "div"],
    );
    let mut results = [Vec::new(), Vec::new()];
    for ((condition, name, printed), results) in CONDITIONS.into_iter().zip(&mut results) {
        for k in 0..depth.pick(1, 2) {
            let result = measure(&Arc::new(grids::stretched_circle(k + 1)?), condition)?;
            let entries =
                result.row.iter().zip(printed[k].split(' ')).map(|(&(column, value), printed)| {
                    let name = format!("{name}, {}, {column}", GRIDS[k]);
                    Check::incomparable(name, printed, value, UNKNOWN_CASE).into()
                });
            table.push([Cell::text(name), Cell::text(GRIDS[k])].into_iter().chain(entries));
            results.push(result);
        }
    }
    Ok(Findings::of([table, Table::of_checks("What the table shows", claims(&results))]))
}

struct Measurement {
    /// The largest stable step, then the errors.
    row: Row,
    /// The errors for the paper's trigonometric solution.
    trigonometric: Row,
}

fn claims(results: &[Vec<Measurement>; 2]) -> Vec<Check> {
    let mut checks = Vec::new();
    for (((_, name, _), rows), power) in CONDITIONS.iter().zip(results).zip([2.0, 1.0]) {
        if let [coarse, fine] = &rows[..] {
            let name = format!("Table 6, {name}, power of h in Δt");
            let rate = (coarse.row[0].1 / fine.row[0].1).log2();
            checks.push(
                Check::claim(name, rate, near_order(power)).stating(format!("order {power}")),
            );
        }
    }
    for ((div_grad, curl_curl), grid) in results[0].iter().zip(&results[1]).zip(GRIDS) {
        let claim = |k: usize, bound| {
            let name = format!("{grid}, {} of curl-curl over that of div-grad", div_grad.row[k].0);
            Check::claim(name, curl_curl.row[k].1 / div_grad.row[k].1, bound)
        };
        checks.push(claim(0, Bound::AtLeast(2.0)).stating("much larger"));
        for (k, (a, b)) in (1..).zip(curl_curl.trigonometric.iter().zip(&div_grad.trigonometric)) {
            let experiment =
                Check::own("the ratio for the paper's trigonometric solution", a.1 / b.1, EQUAL);
            checks.push(
                claim(k, EQUAL)
                    .stating("equal")
                    .after_choosing(CHOSEN_CASE)
                    .or_explained_by(experiment, WALL_ERROR),
            );
        }
    }
    checks
}

fn measure(
    grid: &Arc<Composite<2>>,
    condition: PressureCondition,
) -> Result<Measurement, StudyError> {
    let (exact, waves) = (ExactSolution::steady(quadratic), trigonometric());
    let options = Options::paper()
        .with_viscous(Viscous::SemiImplicit)
        .with_stepper(Stepper::AdamsBashforth)
        .with_pressure_condition(condition)
        .with_tolerance(1e-6);
    let builder = |exact, step| {
        forced(exact, Arc::clone(grid), VISCOSITY, options.with_time_step(TimeStep::Fixed(step)))
    };
    let [mut stable, mut unstable] = RANGE;
    for _ in 0..HALVINGS {
        let step = (stable * unstable).sqrt();
        let mut solver = builder(&exact, step).build()?;
        match (0..TRIAL_STEPS).try_for_each(|_| solver.step().map(drop)) {
            Ok(()) => stable = step,
            Err(Error::BlowUp { .. }) => unstable = step,
            Err(other) => return Err(other.into()),
        }
    }
    // A step at the edge grows too slowly for the search to see, but enough to spoil the errors.
    let errors =
        |exact| Errors::at(END, exact, &builder(exact, 0.8 * stable)).map(|it| it.columns());
    let row = [("Δt", stable)].into_iter().chain(errors(&exact)?).collect();
    Ok(Measurement { row, trigonometric: errors(&waves)? })
}
