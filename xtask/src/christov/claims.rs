//! What §4 claims about τ and about non-uniform grids.

use grid_core::{Failure, Flow};
use opsplit_adi::{Error, Iteration, Options};
use validate::{Bound, Check, Refinement, Tolerance};

use super::cavity::{Cavity, primary_vortices};
use crate::study::{Cell, Chart, Depth, Figure, Findings, Panel, StudyError, Table};

const TAUS: [f64; 6] = [0.05, 0.09, 0.15, 0.2, 0.3, 0.5];
const SAFE_NOT_BEST: &str = "0.09 is a safe step for the whole table, not the fastest: the step that is \
                             best at Re 1000 fails at Re 5000";
/// The iterations after which two steps are compared at Re 5000.
const TRIAL_STEPS: usize = 3000;
const MEANT_NON_UNIFORM: &str = "the text compares a uniform 1/128 with a uniform 1/512, where its \
                                 argument needs a non-uniform one; it gives no grid, and ours has cells 9 times wider in the middle";
/// The amplitude 0.8 of the sine in `Axis::stretched`.
const STRETCH: f64 = 9.0;

pub(super) fn best_tau(depth: Depth) -> Result<Findings, StudyError> {
    // At Re 5000 the scan starts from the paper's value, since shorter steps only take longer.
    let scans = [(1000, &TAUS[..]), (5000, &TAUS[1..])];
    let (scans, cells) = depth.pick((&scans[..1], 32), (&scans, 64));
    let header = ["Re".to_owned()].into_iter().chain(TAUS.map(|tau| format!("tau {tau}")));
    let caption = format!("Plain iterations from rest, 1/h = {cells}, until they rise again");
    let mut table = Table::new(caption, header);
    let mut chart = Chart::log_log(format!("1/h = {cells}"), "tau", "iterations");
    let counts = scans.iter().map(|&(reynolds, taus)| scan(Cavity::uniform(reynolds, cells), taus));
    let counts = counts.collect::<Result<Vec<_>, _>>()?;
    let fastest = |counts: &[(f64, f64)]| counts.last().copied().unwrap_or((f64::NAN, f64::NAN));
    let experiment = at_re_5000(fastest(&counts[0]).0)?;
    // The highest Reynolds number takes most of the work, so its best step is the table's.
    let best = fastest(&counts[counts.len() - 1]).0;
    let check = Check::figure("best tau, at the highest Re", "0.09", best, Tolerance::Factor(1.5))
        .or_explained_by(experiment, SAFE_NOT_BEST);
    for (&(reynolds, taus), counts) in scans.iter().zip(counts) {
        let (_, fewest) = fastest(&counts);
        let first_worse = taus.get(counts.len());
        let count = |tau: f64| match counts.iter().find(|(tried, _)| *tried == tau) {
            Some(&(_, count)) => Cell::number(count),
            None if first_worse == Some(&tau) => Cell::text(format!("> {fewest}")),
            None => Cell::text(""),
        };
        table.push([Cell::text(reynolds)].into_iter().chain(TAUS.map(count)));
        chart = chart.with(format!("Re {reynolds}"), counts);
    }
    let caption = "Iterations to reach (3.5), up to the best tau.".into();
    Ok(Findings {
        tables: vec![table, Table::of_checks("The printed value", [check])],
        figures: vec![Figure { caption, panels: vec![Panel::Chart(chart)] }],
    })
}

/// Whether this τ does worse than the paper's at the table's highest Reynolds number.
fn at_re_5000(tau: f64) -> Result<Check, StudyError> {
    let least_residual = |tau| -> Result<f64, StudyError> {
        let options = Options::paper().with_iteration(Iteration::PlainWithTau(tau));
        let mut solver = Cavity::uniform(5000, 64).solver(options)?;
        let residuals =
            (0..TRIAL_STEPS).map_while(|_| solver.step().ok()).map(|step| step.residual);
        Ok(residuals.fold(f64::NAN, f64::min))
    };
    let name = format!(
        "at Re 5000, the least residual in {TRIAL_STEPS} steps of {tau}, over that of 0.09"
    );
    Ok(Check::own(name, least_residual(tau)? / least_residual(0.09)?, Bound::AtLeast(1.0)))
}

/// The iterations for each τ, for as long as each needs no more than the one before.
fn scan(cavity: Cavity, taus: &[f64]) -> Result<Vec<(f64, f64)>, StudyError> {
    let (mut counts, mut options) = (Vec::new(), Options::paper());
    for &tau in taus {
        let mut solver = cavity.solver(options.with_iteration(Iteration::PlainWithTau(tau)))?;
        match solver.solve() {
            Err(Error::Iteration(error)) if error.failure == Failure::StepLimit => break,
            result => result?,
        };
        counts.push((tau, solver.history().len() as f64));
        options = options.with_max_steps(solver.history().len());
    }
    Ok(counts)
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
        table.push([
            Cell::text(cells),
            Cell::text(stretch),
            Cell::number(psi),
            Cell::number(psi - limit),
        ]);
    }
    let name = format!("error on stretched {coarse} over error on uniform {}", 4 * coarse);
    let check = Check::claim(name, errors[0] / errors[2], Bound::Near(1.0, Tolerance::Factor(1.5)))
        .stating("the same")
        .after_choosing(MEANT_NON_UNIFORM);
    Ok(Findings {
        tables: vec![table, Table::of_checks("The claim", [check])],
        figures: Vec::new(),
    })
}
