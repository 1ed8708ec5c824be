//! What the grids so far say of each quantity: `convergence.json`.

use std::collections::HashMap;

use serde::Serialize;
use validate::{Refinement, Trend};

use super::quantities::{Kind, Quantity};
use crate::error::{Error, Failure};
use crate::text::percent;

/// Fields may be added to a format, but none is ever changed or taken away.
const FORMAT: u32 = 1;
/// A value whose bar holds zero, and is below this fraction of its scale, is zero.
const NEGLIGIBLE: f64 = 1e-3;

/// The run on one grid of a [`Study`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GridRun {
    pub(super) folder: String,
    /// Its `domain.refinement`.
    pub refinement: f64,
    /// That of the domain: the geometric mean over the directions.
    pub spacing: f64,
    /// The grid points in use.
    pub points: usize,
    /// The signs that its results should not be trusted.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) quantities: Vec<Quantity>,
}

/// How a quantity converges on the three finest grids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// At about the design order.
    Regular,
    /// Its values agree to the solver's tolerance.
    Settled,
    /// Its bar holds zero, and is negligible beside the flow.
    Zero,
    /// Its changes differ in sign, so its bar is a guess.
    Oscillating,
    /// Its order is too high to be true, so its bar is a guess.
    Abrupt,
    /// Its changes hardly shrink, so its bar is a guess.
    Stagnant,
    /// It is a value at one instant of a periodic flow, so it shifts with the phase.
    Phase,
}

/// One quantity of a [`Study`], with its error bar.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorEstimate {
    /// That of its column in a history, if it has one.
    pub name: String,
    /// On each grid that has it.
    pub values: Vec<Option<f64>>,
    /// On the finest grid.
    pub value: f64,
    /// The grid convergence index.
    pub error_bar: f64,
    /// The bar over the value, or over its scale if it cannot be told from zero.
    pub relative_error_bar: f64,
    /// The observed order.
    pub order: Option<f64>,
    /// By Richardson extrapolation.
    pub extrapolated: Option<f64>,
    /// Whether the bar can be trusted.
    pub convergence: Verdict,
}

/// A grid convergence study. It serialises as `convergence.json`, and displays as the command's table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Study {
    format: u32,
    /// The order of the scheme.
    pub design_order: f64,
    /// The widest relative bar that was asked for.
    pub target: Option<f64>,
    /// From the coarsest to the finest.
    pub grids: Vec<GridRun>,
    /// Each probe value, force, coefficient and position of a moving body.
    pub quantities: Vec<ErrorEstimate>,
    /// What differs from the case alike on all grids, so that no bar covers it.
    pub leaves_out: Vec<String>,
}

impl Verdict {
    pub(super) fn is_irregular(self) -> bool {
        matches!(self, Self::Oscillating | Self::Abrupt | Self::Stagnant)
    }
}

impl Study {
    /// The `orders` are the lowest in the error, and the scheme's. `noise` is the fraction of its scale by which a solver's tolerance may move a value.
    pub(super) fn new(
        grids: &[GridRun],
        orders @ [_, design_order]: [f64; 2],
        noise: f64,
        target: Option<f64>,
        leaves_out: Vec<String>,
    ) -> Self {
        let finest = grids.last().map_or(&[][..], |level| &level.quantities);
        let is_periodic = finest.iter().any(|quantity| quantity.kind == Kind::Cyclic);
        let tables: Vec<HashMap<_, _>> = grids
            .iter()
            .map(|grid| grid.quantities.iter().map(|q| (&q.name, q.value)).collect())
            .collect();
        let estimate = |Quantity { name, scale, kind, .. }: &Quantity| {
            let values: Vec<_> = tables.iter().map(|table| table.get(name).copied()).collect();
            let samples = grids
                .iter()
                .zip(&values)
                .map(|(grid, value)| (grid.spacing, value.unwrap_or(f64::NAN)));
            let estimate = Refinement::from_iter(samples).estimate_mixed(orders, noise * scale)?;
            let (value, error_bar) = (estimate.value, estimate.error_bar);
            let is_zero = value.abs() <= error_bar && error_bar <= NEGLIGIBLE * scale;
            let size = if value.abs() <= error_bar { *scale } else { value.abs() };
            Some(ErrorEstimate {
                name: name.clone(),
                values,
                value,
                error_bar,
                relative_error_bar: if error_bar == 0.0 { 0.0 } else { error_bar / size },
                order: estimate.order,
                extrapolated: estimate.extrapolated,
                convergence: match estimate.trend {
                    _ if is_zero => Verdict::Zero,
                    Trend::Settled => Verdict::Settled,
                    _ if is_periodic && *kind == Kind::Plain => Verdict::Phase,
                    Trend::Regular => Verdict::Regular,
                    Trend::Oscillating => Verdict::Oscillating,
                    Trend::Abrupt => Verdict::Abrupt,
                    _ => Verdict::Stagnant,
                },
            })
        };
        let quantities = finest.iter().filter_map(estimate).collect();
        Self { format: FORMAT, design_order, target, grids: grids.to_vec(), quantities, leaves_out }
    }

    /// The quantity with the widest bar, if that misses the target.
    pub fn shortfall(&self) -> Option<&ErrorEstimate> {
        let target = self.target?;
        let counted = self.quantities.iter().filter(|found| found.convergence != Verdict::Phase);
        let widest = counted.max_by(|a, b| a.relative_error_bar.total_cmp(&b.relative_error_bar));
        widest.filter(|found| !(found.relative_error_bar <= target))
    }

    /// Makes a [shortfall](Self::shortfall) an error.
    ///
    /// # Errors
    /// If the grids or the memory ran out before the target was met.
    pub fn check_target(&self) -> Result<(), Error> {
        let Some(widest) = self.shortfall() else { return Ok(()) };
        let (name, bar) = (widest.name.clone(), percent(widest.relative_error_bar));
        Err(Failure::TargetMissed { name, bar, grids: self.grids.len() }.into())
    }

    /// Whether a cycle was found on the finest grid, and not on both before it.
    pub(super) fn lacks_cycles(&self) -> bool {
        let finest = self.grids.last().map_or(&[][..], |level| &level.quantities);
        let is_judged = |name: &String| self.quantities.iter().any(|found| found.name == *name);
        finest.iter().any(|quantity| quantity.kind == Kind::Cyclic && !is_judged(&quantity.name))
    }
}
