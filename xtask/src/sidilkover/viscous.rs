//! Example 2, and the periodic channel of §5.1.

use grid_core::Problem;
use ppe_multigrid::Compatibility;
use validate::{Bound, Check, Norms, Tolerance};

use super::examples::{Example, fas, full_multigrid, spacing};
use crate::study::{
    Chart, Depth, Findings, Scale, StudyError, Table, claimed_order, last_order, near_order,
    tabulate_orders,
};

const NAMES: [&str; 4] = ["u", "v", "p", "divergence"];
const TABLE_5_1: [(u32, [&str; 3]); 4] = [
    (2, [".291e-2", ".814e-3", ".130e1"]),
    (3, [".211e-3", ".110e-3", ".235"]),
    (4, [".290e-4", ".281e-4", ".450e-1"]),
    (5, [".650e-5", ".709e-5", ".944e-2"]),
];
const FITTED_VISCOSITY: f64 = 12.0;
const VISCOSITY_FIT: &str = "we take a viscosity of 12 for the printed 1, which is a fit. The \
                             corner rows and the norm are ours too, and s = 2νu for the printed 0";
const FORCE: &str = "the paper says s = 0, but Example 2 needs s = 2νu";
const CHANNEL: &str = "the paper gives no solution for the channel; ours is Poiseuille's flow with a \
                       row of vortices";

/// The errors where the paper's cycle stalls.
fn errors_at_stall(example: &Example, level: u32) -> Result<[f64; 4], StudyError> {
    Ok(example.errors(&example.iterated(level, fas(full_multigrid()))?.flow()))
}

pub(super) fn table_5_1(_: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new("Table 5.1: mean errors", ["Level", "u", "v", "p"]);
    for (level, printed) in TABLE_5_1 {
        let fitted = errors_at_stall(&Example::second(FITTED_VISCOSITY), level)?;
        let stated = errors_at_stall(&Example::second(1.0), level)?;
        let check = |k: usize| {
            let name = format!("level {level}, {}", NAMES[k]);
            Check::figure(name, printed[k], fitted[k], Tolerance::Relative(0.15))
                .after_choosing(VISCOSITY_FIT)
                .corrected_from(stated[k], VISCOSITY_FIT)
        };
        table.push_labelled(level, (0..3).map(check));
    }
    Ok(Findings::of([table]))
}

pub(super) fn example_2(depth: Depth) -> Result<Findings, StudyError> {
    let example = Example::second(1.0);
    let defect = example.exact().defect(&Problem::navier_stokes(1.0), [0.6, 1.3], 0.0);
    let contradiction = Check::own(
        "the residual of (5.4) and (5.5) in (1.1) with s = 0",
        defect,
        Bound::AtMost(1e-7),
    );
    let (table, orders) =
        orders("Example 2", &example, depth, |check| check.despite(contradiction.clone(), FORCE))?;
    let (stall, histories) = stall(&example, &contradiction)?;
    let caption =
        "Errors, and the residual on level 5 with and without the adjustment of Remark 1.";
    Ok(Findings::of([table, stall]).with_charts(caption, [orders, histories]))
}

pub(super) fn channel(depth: Depth) -> Result<Findings, StudyError> {
    let (table, orders) = orders("Periodic channel", &Example::channel(), depth, |check| {
        check.after_choosing(CHANNEL)
    })?;
    Ok(Findings::of([table]).with_charts("Errors against the spacing.", [orders]))
}

fn orders(
    title: &str,
    example: &Example,
    depth: Depth,
    qualify: impl Fn(Check) -> Check,
) -> Result<(Table, Chart), StudyError> {
    let mut rows = Vec::new();
    for level in 3..=depth.pick(6, 7) {
        rows.push((level, spacing(level), errors_at_stall(example, level)?.into()));
    }
    let header = ["Level"].into_iter().chain(NAMES);
    let table = Table::new(format!("{title}: mean errors at viscosity 1"), header);
    let chart = Chart::log_log(title, "h", "error");
    let (table, chart) = tabulate_orders(table, chart, &rows, "last rate", |name, errors| {
        let name = format!("{title}, {name}");
        qualify(claimed_order(name, 2, last_order(errors), Bound::Between(1.9, 2.3))).into()
    });
    Ok((table, chart.with_slope(2)))
}

/// Remarks 1 and 2: the residual stops falling, at no cost in accuracy, unless it is adjusted.
fn stall(example: &Example, contradiction: &Check) -> Result<(Table, Chart), StudyError> {
    let run = |level, compatibility| {
        example.iterated(
            level,
            fas(full_multigrid().with_compatibility(compatibility)).with_tolerance(1e-12),
        )
    };
    let (stalled, finer) = (run(5, Compatibility::Ignored)?, run(6, Compatibility::Ignored)?);
    let adjusted = run(5, Compatibility::Adjusted)?;
    let last = |history: &[f64]| history.last().copied().unwrap_or(f64::NAN);
    let order = (last(stalled.history()) / last(finer.history())).log2();
    let [before, after] = [&stalled, &adjusted].map(|solver| example.errors(&solver.flow()));
    let change = Norms::of((0..4).map(|k| before[k] / after[k] - 1.0)).max;
    let checks = [
        claimed_order("Example 2, residual at the stall", 2, order, near_order(2.0)),
        Check::claim("residual once adjusted", last(adjusted.history()), Bound::AtMost(1e-12))
            .stating("vanishes"),
        Check::claim("relative change of the errors by adjusting", change, Bound::AtMost(0.05))
            .stating("none"),
    ];
    let checks = checks.map(|check| check.despite(contradiction.clone(), FORCE));
    let numbered = |history: &[f64]| (1..).map(f64::from).zip(history.to_vec());
    let chart =
        Chart::titled("Level 5", [("cycle", Scale::Linear), ("residual", Scale::Logarithmic)])
            .with("as in the paper", numbered(stalled.history()))
            .with("adjusted", numbered(adjusted.history()));
    Ok((Table::of_checks("The stall, on levels 5 and 6", checks), chart))
}
