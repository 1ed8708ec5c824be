//! A published flow: its figures, and what `lapwing converge` makes of them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use validate::{Bound, Check, Refinement, Tolerance};

use crate::command::{self, Convergence, along};
use crate::study::{Cell, Findings, StudyError, Table};

/// What the tolerance of a steady solve can change a value of order one by.
const NOISE: f64 = 1e-8;

#[derive(Clone, Debug)]
pub(super) struct Flow {
    pub(super) name: String,
    pub(super) example: &'static str,
    /// They set the coarsest of the three grids.
    pub(super) changes: Vec<String>,
    /// Of the grids.
    pub(super) ratio: f64,
    pub(super) targets: Vec<Target>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) name: &'static str,
    pub(super) measure: Measure,
    pub(super) published: &'static str,
    /// What the value on the finest grid must meet.
    pub(super) demand: Demand,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Demand {
    Percent(f64),
    Interval(f64, f64),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Measure {
    /// One that the command reports, with its bar.
    Reported(&'static str),
    /// Between the first two probes.
    PressureDrop,
    /// Of a column of a line.
    Least(&'static str, &'static str),
    Greatest(&'static str, &'static str),
    /// From the start of the line `wake` to where u turns positive.
    WakeLength,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Measurement {
    pub(super) target: Target,
    pub(super) value: f64,
    pub(super) error_bar: f64,
    order: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) measurements: Vec<Measurement>,
    points: usize,
    seconds: f64,
}

type Cached = Arc<OnceLock<Result<Outcome, String>>>;

impl Flow {
    /// Runs it, unless another study has.
    pub(super) fn outcome(&self) -> Result<Outcome, StudyError> {
        static OUTCOMES: Mutex<BTreeMap<String, Cached>> = Mutex::new(BTreeMap::new());
        let mut all = OUTCOMES.lock().unwrap_or_else(PoisonError::into_inner);
        let cached = Arc::clone(all.entry(self.name.clone()).or_default());
        drop(all);
        Ok(cached.get_or_init(|| self.run().map_err(|error| error.to_string())).clone()?)
    }

    fn run(&self) -> Result<Outcome, StudyError> {
        command::build()?;
        let (start, ratio) = (Instant::now(), format!("--ratio={}", self.ratio));
        let folder =
            command::solve(&self.name, self.example, &["converge", &ratio], &self.changes)?;
        let (seconds, found) = (start.elapsed().as_secs_f64(), Convergence::read(&folder)?);
        let measurements = self.targets.iter().map(|target| target.measure(&folder, &found));
        let points = found.grids.last().map_or(0, |level| level.points);
        Ok(Outcome { measurements: measurements.collect::<Result<_, _>>()?, points, seconds })
    }

    fn table(&self) -> Result<Table, StudyError> {
        let Outcome { measurements, points, seconds } = self.outcome()?;
        let mut table = Table::new(
            format!("{}: {points} points on the finest of three grids, {seconds:.0} s", self.name),
            ["Quantity", "Result", "Held to", "Off by", "Error bar", "Order", "Published in bar"],
        );
        for found @ Measurement { target, value, error_bar, order } in measurements {
            let name = format!("{}, {}", self.name, target.name);
            let check = match target.demand {
                Demand::Percent(most) => {
                    Check::figure(name, target.published, value, Tolerance::Relative(most / 100.0))
                }
                Demand::Interval(low, high) => Check::claim(name, value, Bound::Between(low, high))
                    .printed_as(target.published),
            };
            let held = Cell::text(check.tolerance());
            let percent =
                |size: f64| Cell::text(format!("{:.4} %", 100.0 * size / found.published().abs()));
            table.push([
                Cell::text(target.name),
                check.into(),
                held,
                percent(found.miss()),
                percent(error_bar),
                Cell::text(order.map_or("none".to_owned(), |order| format!("{order:.2}"))),
                Cell::text(if found.miss() <= error_bar { "yes" } else { "no" }),
            ]);
        }
        Ok(table)
    }
}

pub(super) fn study(flows: impl IntoIterator<Item = Flow>) -> Result<Findings, StudyError> {
    flows.into_iter().map(|flow| flow.table()).collect::<Result<Vec<_>, _>>().map(Findings::of)
}

impl Measurement {
    fn published(&self) -> f64 {
        self.target.published.parse().unwrap_or(f64::NAN)
    }

    /// The distance from the published value.
    pub(super) fn miss(&self) -> f64 {
        (self.value - self.published()).abs()
    }
}

impl Target {
    fn measure(self, folder: &Path, found: &Convergence) -> Result<Measurement, StudyError> {
        let on_level = |k: usize| -> Result<f64, StudyError> {
            let place = folder.join(&found.grids[k].folder);
            let of = |name| found.quantity(name).map(|found| found.values[k].unwrap_or(f64::NAN));
            let most = |line, name, sign: f64| {
                let values = along(&place, line, name)?.into_iter().map(|value| sign * value);
                Ok(sign * values.fold(f64::NEG_INFINITY, grid_core::max_or_nan))
            };
            match self.measure {
                Measure::Reported(name) => of(name),
                Measure::PressureDrop => Ok(of("p_1")? - of("p_2")?),
                Measure::Least(line, name) => most(line, name, -1.0),
                Measure::Greatest(line, name) => most(line, name, 1.0),
                Measure::WakeLength => wake_length(&place),
            }
        };
        let (value, error_bar, order) = if let Measure::Reported(name) = self.measure {
            found.quantity(name).map(|found| (found.value, found.error_bar, found.order))?
        } else {
            let samples =
                found.grids.iter().enumerate().map(|(k, level)| Ok((level.spacing, on_level(k)?)));
            let estimate = samples
                .collect::<Result<Refinement, StudyError>>()?
                .estimate(found.design_order, NOISE);
            let estimate = estimate.ok_or_else(|| format!("the {} is not finite", self.name))?;
            (estimate.value, estimate.error_bar, estimate.order)
        };
        Ok(Measurement { target: self, value, error_bar, order })
    }
}

fn wake_length(folder: &Path) -> Result<f64, StudyError> {
    let (x, u) = (along(folder, "wake", "x")?, along(folder, "wake", "u")?);
    let turn = (1..u.len()).rfind(|&k| u[k - 1] < 0.0 && u[k] >= 0.0);
    Ok(turn.map_or(f64::NAN, |k| x[k] - u[k] * (x[k] - x[k - 1]) / (u[k] - u[k - 1]) - x[0]))
}
