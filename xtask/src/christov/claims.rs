//! What §4 claims about τ and about non-uniform grids.

use grid_core::{Failure, Flow};
use opsplit_adi::{Error, Iteration, Options};
use validate::{Bound, Check, Refinement, Tolerance};

use super::cavity::{Cavity, primary_vortices};
use crate::study::{Cell, Chart, Depth, Findings, StudyError, Table};

const TAUS: [f64; 6] = [0.05, 0.09, 0.15, 0.2, 0.3, 0.5];
const EDGE: &str =
    "the fastest step lies at the edge of convergence, and 0.09 keeps a margin from it";
/// A residual above this has stalled, and is not merely slow: it is not half way to the paper's ε.
const STALLED: f64 = 1e-5;
const MEANT_NON_UNIFORM: &str = "the text compares a uniform 1/128 with a uniform 1/512, where its \
                                 argument needs a non-uniform one; it gives no grid, and ours has cells 9 times wider in the middle";
/// The amplitude 0.8 of the sine in `Axis::stretched`.
const STRETCH: f64 = 9.0;

/// The paper names no grid for its search. This is the coarsest that it uses.
pub(super) fn best_tau(depth: Depth) -> Result<Findings, StudyError> {
    // At Re 5000 the scan starts from the paper's value, since shorter steps only take longer.
    let cases = [(1000, &TAUS[..]), (5000, &TAUS[1..])];
    let header = ["Re".to_owned()].into_iter().chain(TAUS.map(|tau| format!("tau {tau}")));
    let mut table =
        Table::new("Plain iterations from rest, 1/h = 64, until they rise again", header);
    let (mut chart, mut highest) = (Chart::log_log("1/h = 64", "tau", "iterations"), None);
    for &(reynolds, taus) in &cases[depth.pick(1, 0)..] {
        let (counts, next_residual) = scan(Cavity::uniform(reynolds, 64), taus)?;
        let (best, fewest) = counts.last().copied().unwrap_or((f64::NAN, f64::NAN));
        let count = |tau: f64| match counts.iter().find(|(tried, _)| *tried == tau) {
            Some(&(_, count)) => Cell::number(count),
            None if taus.get(counts.len()) == Some(&tau) => Cell::text(format!("> {fewest}")),
            None => Cell::text(""),
        };
        table.push_labelled(reynolds, TAUS.map(count));
        chart = chart.with(format!("Re {reynolds}"), counts);
        // The highest Reynolds number takes most of the work, so its best step is the table's.
        let experiment = Check::own(
            "the least residual with the next longer step",
            next_residual,
            Bound::AtLeast(STALLED),
        );
        let check =
            Check::figure(format!("Re {reynolds}, best tau"), "0.09", best, Tolerance::Factor(1.5));
        highest = Some(check.or_explained_by(experiment, EDGE));
    }
    let tables = [table, Table::of_checks("The printed value", highest)];
    Ok(Findings::of(tables).with_charts("Iterations to reach (3.5), up to the best tau.", [chart]))
}

/// The iterations for each τ, for as long as each needs no more than the one before; and the least
/// residual that the next τ reaches in as many.
fn scan(cavity: Cavity, taus: &[f64]) -> Result<(Vec<(f64, f64)>, f64), StudyError> {
    let (mut counts, mut options) = (Vec::new(), Options::paper());
    for &tau in taus {
        let mut solver = cavity.solver(options.with_iteration(Iteration::PlainWithTau(tau)))?;
        match solver.solve() {
            Err(Error::Iteration(error)) if error.failure == Failure::StepLimit => {
                return Ok((counts, solver.history().iter().copied().fold(f64::NAN, f64::min)));
            }
            result => result?,
        };
        counts.push((tau, solver.history().len() as f64));
        options = options.with_max_steps(solver.history().len());
    }
    Ok((counts, f64::NAN))
}

pub(super) fn non_uniform(depth: Depth) -> Result<Findings, StudyError> {
    let psi_min = |flow: Flow<2>| Ok::<_, StudyError>(primary_vortices(&flow.vortices())?[0]);
    let sealed = |cells: usize| {
        Ok((1.0 / cells as f64, psi_min(Cavity::uniform(1000, cells).with_sealed_corners()?)?))
    };
    let limit = [128, 256].into_iter().map(sealed).collect::<Result<Refinement, StudyError>>()?;
    let limit = limit.extrapolate(&[2.0]);

    let coarse = depth.pick(64, 128);
    let cavities = [(coarse, STRETCH), (coarse, 1.0), (4 * coarse, 1.0)];
    let caption = format!("Re 1000, psi min by summing the flux, against the limit {limit:.5}");
    let mut table = Table::new(caption, ["Cells across", "Stretch", "psi min", "Error"]);
    let mut errors = Vec::new();
    for (cells, stretch) in cavities {
        let psi = psi_min(Cavity { reynolds: 1000, cells, stretch }.as_in_paper()?)?;
        errors.push((psi - limit).abs());
        table.push_labelled(cells, [Cell::text(stretch), psi.into(), (psi - limit).into()]);
    }
    let name = format!("error on stretched {coarse} over error on uniform {}", 4 * coarse);
    let check = Check::claim(name, errors[0] / errors[2], Bound::Near(1.0, Tolerance::Factor(1.5)))
        .stating("the same")
        .after_choosing(MEANT_NON_UNIFORM);
    Ok(Findings::of([table, Table::of_checks("The claim", [check])]))
}
