//! Example 2.

use grid_core::Failure;
use ppe_multigrid::{Compatibility, Cycle, Error, Iteration, Options, Ordering};
use validate::{Bound, Check, Norms, Refinement, Tolerance};

use super::examples::{Example, spacing};
use crate::study::{Cell, Chart, Depth, Figure, Findings, Panel, Scale, StudyError, Table};

const NAMES: [&str; 4] = ["u", "v", "p", "divergence"];
const TABLE_5_1: [(u32, [&str; 3]); 4] = [
    (2, [".291e-2", ".814e-3", ".130e1"]),
    (3, [".211e-3", ".110e-3", ".235"]),
    (4, [".290e-4", ".281e-4", ".450e-1"]),
    (5, [".650e-5", ".709e-5", ".944e-2"]),
];
const VISCOSITY_FIT: &str = "the table fits a viscosity near 10, not the stated 1, with the force \
                             s = 2 nu u that the paper omits; that is a fit, not a proof";

/// The errors of the paper's discrete equations, solved to the end.
fn converged(example: &Example, level: u32) -> Result<[f64; 4], StudyError> {
    let options = Options::paper().with_iteration(Iteration::Fas(Cycle::default()));
    Ok(example.errors(&example.solver(level, options)?.solve()?))
}

pub(super) fn table_5_1(_: Depth) -> Result<Findings, StudyError> {
    let header = ["Level", "u", "v", "p", "u, viscosity 1", "v, viscosity 1", "p, viscosity 1"];
    let mut table =
        Table::new("Table 5.1: mean errors at viscosity 10, and at the stated one", header);
    for (level, printed) in TABLE_5_1 {
        let (fitted, stated) =
            (converged(&Example::second(10.0), level)?, converged(&Example::second(1.0), level)?);
        let check = |k: usize| {
            let (name, share) = (format!("level {level}, {}", NAMES[k]), [0.15, 0.15, 0.25][k]);
            Check::figure(name, printed[k], fitted[k], Tolerance::Relative(share))
                .after_correction(VISCOSITY_FIT)
                .into()
        };
        table.push(
            [Cell::text(level)]
                .into_iter()
                .chain((0..3).map(check))
                .chain(stated[..3].iter().map(|&e| Cell::number(e))),
        );
    }
    Ok(Findings { tables: vec![table], figures: Vec::new() })
}

pub(super) fn example_2(depth: Depth) -> Result<Findings, StudyError> {
    let example = Example::second(1.0);
    let mut table =
        Table::new("Mean errors at the stated viscosity 1", ["Level"].into_iter().chain(NAMES));
    let mut samples = Vec::new();
    for level in 3..=depth.pick(6, 7) {
        let errors = converged(&example, level)?;
        table.push([Cell::text(level)].into_iter().chain(errors.map(Cell::number)));
        samples.push((spacing(level), errors));
    }
    let (mut orders, mut chart) =
        (vec![Cell::text("last rate")], Chart::log_log("Example 2", "h", "error"));
    for (k, name) in NAMES.into_iter().enumerate() {
        let errors: Refinement = samples.iter().map(|(h, errors)| (*h, errors[k])).collect();
        let order = errors.pairwise_orders().last().copied().unwrap_or(f64::NAN);
        orders
            .push(Check::claim(format!("order of {name}"), order, Bound::Between(1.9, 2.3)).into());
        chart = chart.with(name, errors.samples().iter().copied());
    }
    table.push(orders);
    let (stall, histories) = stall(&example)?;
    let panels = vec![Panel::Chart(chart.with_slope(2)), Panel::Chart(histories)];
    let caption =
        "Errors, and the residual on level 5 with and without the adjustment of Remark 1.".into();
    Ok(Findings { tables: vec![table, stall], figures: vec![Figure { caption, panels }] })
}

/// Remarks 1 and 2: the residual stops falling, at no cost in accuracy, unless it is adjusted.
fn stall(example: &Example) -> Result<(Table, Chart), StudyError> {
    let plain = Cycle::paper().with_ordering(Ordering::RedBlackWithWalls);
    let solver = |cycle| {
        example
            .solver(5, Options::paper().with_iteration(Iteration::Fas(cycle)).with_tolerance(1e-12))
    };
    let (mut stalled, mut adjusted) =
        (solver(plain)?, solver(plain.with_compatibility(Compatibility::Adjusted))?);
    match stalled.solve() {
        Err(Error::Iteration(error)) if error.failure == Failure::Stalled => {}
        result => _ = result?,
    }
    let exact = example.errors(&adjusted.solve()?);
    let gap = example
        .errors(&stalled.flow())
        .into_iter()
        .zip(exact)
        .map(|(at_stall, exact)| at_stall / exact - 1.0);
    let last = |history: &[f64]| history.last().copied().unwrap_or(f64::NAN);
    let checks = [
        Check::claim(
            "residual at the stall, over h^2",
            last(stalled.history()) / spacing(5).powi(2),
            Bound::Between(1e-6, 1.0),
        ),
        Check::claim("residual once adjusted", last(adjusted.history()), Bound::AtMost(1e-12)),
        Check::claim(
            "relative change of the errors by adjusting",
            Norms::of(gap).max,
            Bound::AtMost(0.05),
        ),
    ];
    let numbered = |history: &[f64]| (1..).map(f64::from).zip(history.to_vec());
    let chart = Chart::new("Level 5", [("cycle", Scale::Linear), ("residual", Scale::Log)])
        .with("as in the paper", numbered(stalled.history()))
        .with("adjusted", numbered(adjusted.history()));
    Ok((Table::of_checks("The stall, on level 5", checks), chart))
}
