//! How fast the cycle converges: on Example 1, for which the scheme is exact, and on Example 3.

use ppe_multigrid::{Cycle, Ordering, Reading, Scheme, Shape};
use validate::{Bound, Check, Norms};

use super::examples::{Example, fas, full_multigrid, reduction, spacing};
use crate::study::{Cell, Chart, Depth, Findings, Scale, StudyError, Table};

const CYCLES: usize = 9;
/// The lower end of the printed "8 to 10".
const PRINTED_REDUCTION: f64 = 8.0;
const ROUNDING: f64 = 1e-10;
const WALL_ROWS: &str =
    "the wall rows hold (4ν/h²) div u, which the sweeps as described smooth too little";
const BRACKET: &str = "the first bracket of (2.6) and (2.10) has the wrong sign";
const SLOW_VISCOUS: &str = "the cycle as described is slower still on the viscous Example 1, for the sake \
                            of its wall rows";

pub(super) fn viscous(depth: Depth) -> Result<Findings, StudyError> {
    let mut chart =
        Chart::titled("Level 5", [("cycle", Scale::Linear), ("residual", Scale::Logarithmic)]);
    let mut measure = |name: &str, cycle: Cycle, level: u32| -> Result<f64, StudyError> {
        let history = viscous_history(cycle, level)?;
        if level == 5 {
            chart = chart.clone().with(name, (1..).map(f64::from).zip(history.clone()));
        }
        Ok(reduction(&history))
    };
    let enough = Bound::AtLeast(PRINTED_REDUCTION);
    let mut improved = Vec::new();
    for &level in depth.pick(&[5, 7][..], &[5, 7, 8]) {
        let found = measure(
            "V(2,1) with wall sweeps",
            Cycle::paper().with_ordering(Ordering::RedBlackWithWalls),
            level,
        )?;
        improved.push(Check::own(format!("with our wall sweeps, level {level}"), found, enough));
    }
    let as_described = measure("V(2,1) as described", Cycle::paper(), 5)?;
    let printed = Check::claim("Example 1, reduction per V(2,1) cycle", as_described, enough)
        .printed_as("8 to 10")
        .of_rate()
        .or_explained_by(improved[0].clone(), WALL_ROWS);
    let mut others = Table::new(
        "The paper's sweeps on other levels and cycles",
        ["Cycle", "Level", "Reduction"],
    );
    for (name, shape, level) in
        [("V(2,1)", Shape::V, 3), ("V(2,1)", Shape::V, 4), ("W(2,1)", Shape::W, 5)]
    {
        let found = measure(name, Cycle::paper().with_shape(shape), level)?;
        others.push([Cell::text(name), Cell::text(level), Cell::number(found)]);
    }
    let caption = format!(
        "Mean reduction of the residual over cycles 2 to {CYCLES} from rest; the paper's is on level 5"
    );
    let reductions = Table::of_checks(caption, [printed].into_iter().chain(improved));
    Ok(Findings::of([exactness()?, reductions, others]).with_charts("Residual histories.", [chart]))
}

fn viscous_history(cycle: Cycle, level: u32) -> Result<Vec<f64>, StudyError> {
    let mut solver = Example::first().solver(level, fas(cycle))?;
    (0..CYCLES).try_for_each(|_| solver.step().map(drop))?;
    Ok(solver.history().to_vec())
}

fn exactness() -> Result<Table, StudyError> {
    let example = Example::first();
    let contradiction = Check::own(
        "the residual of Example 1 in the printed (2.10), over h²",
        printed_wall_residual().abs(),
        Bound::AtMost(ROUNDING),
    );
    let check = |level| {
        let errors = example
            .errors(&example.solver(level, fas(Cycle::paper()).with_tolerance(1e-13))?.solve()?);
        let check = Check::claim(
            format!("level {level}, largest mean error"),
            Norms::of(errors).max,
            Bound::AtMost(ROUNDING),
        );
        Ok(check.stating("exact").despite(contradiction.clone(), BRACKET))
    };
    let checks = (2..=5).map(check).collect::<Result<Vec<_>, StudyError>>()?;
    Ok(Table::of_checks("The discrete equations hold exactly", checks))
}

/// The left side of (2.10) less its right side, over h², as printed, in the middle of the bottom.
fn printed_wall_residual() -> f64 {
    let (example, h) = (Example::first(), spacing(5));
    let at = |i: f64, j: f64| [1.0 + i * h, j * h];
    let [u, v] = [0, 1].map(|c| {
        let exact = example.exact();
        move |i, j| exact.velocity(at(i, j), 0.0)[c]
    });
    let p = |i, j| example.exact().pressure(at(i, j), 0.0);
    let (du, dv) = (u(1.0, 0.0) - u(-1.0, 0.0), v(1.0, 0.0) - v(-1.0, 0.0));
    let (u_rise, v_rise) = (u(0.0, 1.0) - u(0.0, 0.0), v(0.0, 1.0) - v(0.0, 0.0));
    let left = p(1.0, 0.0) + p(-1.0, 0.0) + 2.0 * p(0.0, 1.0) - 4.0 * p(0.0, 0.0);
    let viscous = 2.0 / h * (v(1.0, 0.0) - 2.0 * v(0.0, 0.0) + v(-1.0, 0.0) + 2.0 * v_rise + du);
    (left - (u_rise * dv - du * v_rise) - viscous - (v(0.0, 0.0) * du - u(0.0, 0.0) * dv)) / (h * h)
}

/// §5.2 finds the cycle slower without viscosity, and §4 prefers to sweep along the flow there.
pub(super) fn inviscid(depth: Depth) -> Result<Findings, StudyError> {
    let viscous = |ordering| {
        viscous_history(Cycle::paper().with_ordering(ordering), 5).map(|it| reduction(&it))
    };
    let (as_described, with_walls) =
        (viscous(Ordering::RedBlack)?, viscous(Ordering::RedBlackWithWalls)?);
    let mut checks = Vec::new();
    for (name, scheme) in [("upwind", Scheme::Upwind), ("TC", Scheme::Tc(Reading::Box))] {
        let rate = |ordering, level| -> Result<f64, StudyError> {
            let options = fas(full_multigrid().with_ordering(ordering)).with_scheme(scheme);
            Ok(reduction(Example::third().iterated(level, options)?.history()))
        };
        let (red_black, downstream) =
            (rate(Ordering::RedBlack, 5)?, rate(Ordering::Downstream, 5)?);
        for (ordering, rate) in [("red-black", red_black), ("downstream", downstream)] {
            let experiment = Check::own(
                "its ratio to the viscous rate with our wall sweeps",
                rate / with_walls,
                Bound::AtMost(1.0),
            );
            let check = Check::claim(
                format!("Example 3 per cycle, {name}, {ordering}"),
                rate,
                Bound::AtMost(as_described),
            );
            checks.push(
                check.stating("below viscous").of_rate().or_explained_by(experiment, SLOW_VISCOUS),
            );
        }
        let gain = Check::claim(
            format!("{name}, downstream over red-black"),
            downstream / red_black,
            Bound::AtLeast(1.0),
        );
        checks.push(gain.stating("preferable"));
        if depth == Depth::Full {
            let finer = rate(Ordering::Downstream, 7)?;
            checks.push(Check::own(
                format!("{name}, downstream, level 7"),
                finer,
                Bound::AtLeast(PRINTED_REDUCTION),
            ));
        }
    }
    let caption = "Mean reduction per V(2,1) cycle on level 5, from full multigrid to a residual of 1e-10. \
                   Without viscosity the crate solves level 4 directly";
    Ok(Findings::of([Table::of_checks(caption, checks)]))
}
