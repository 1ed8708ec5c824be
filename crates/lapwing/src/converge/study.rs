//! What the grids so far say of each quantity: `convergence.json`.

use serde::Serialize;
use validate::{Refinement, Trend};

use super::quantities::{Kind, Quantity};

/// Fields may be added to a format, but none is ever changed or taken away.
const FORMAT: u32 = 1;
/// A value whose bar holds zero, and is below this fraction of its scale, is zero.
const NEGLIGIBLE: f64 = 1e-3;

/// One run.
#[derive(Clone, Debug, Serialize)]
pub(super) struct GridRun {
    pub(super) folder: String,
    pub(super) refinement: f64,
    /// That of the domain: the geometric mean over the directions.
    pub(super) spacing: f64,
    pub(super) points: usize,
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) quantities: Vec<Quantity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Regular,
    Settled,
    Zero,
    Oscillating,
    Abrupt,
    Stagnant,
    /// It is a value at one instant of a periodic flow, so it shifts with the phase.
    Phase,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct ErrorEstimate {
    pub(super) name: String,
    /// On each grid that has it.
    pub(super) values: Vec<Option<f64>>,
    pub(super) value: f64,
    pub(super) error_bar: f64,
    /// The bar over the value, or over its scale if it cannot be told from zero.
    pub(super) relative_error_bar: f64,
    pub(super) order: Option<f64>,
    pub(super) extrapolated: Option<f64>,
    pub(super) convergence: Verdict,
}

#[derive(Debug, Serialize)]
pub(super) struct Study<'a> {
    format: u32,
    pub(super) design_order: f64,
    pub(super) target: Option<f64>,
    pub(super) grids: &'a [GridRun],
    pub(super) quantities: Vec<ErrorEstimate>,
}

impl Verdict {
    pub(super) fn is_irregular(self) -> bool {
        matches!(self, Self::Oscillating | Self::Abrupt | Self::Stagnant)
    }
}

impl<'a> Study<'a> {
    /// `noise` is the fraction of its scale by which a solver's tolerance may move a value.
    pub(super) fn new(
        grids: &'a [GridRun],
        design_order: f64,
        noise: f64,
        target: Option<f64>,
    ) -> Self {
        let finest = grids.last().map_or(&[][..], |level| &level.quantities);
        let is_periodic = finest.iter().any(|quantity| quantity.kind == Kind::Cyclic);
        let estimate = |Quantity { name, scale, kind, .. }: &Quantity| {
            let on =
                |level: &GridRun| Some(level.quantities.iter().find(|q| q.name == *name)?.value);
            let samples = grids.iter().map(|level| (level.spacing, on(level).unwrap_or(f64::NAN)));
            let estimate = Refinement::from_iter(samples).estimate(design_order, noise * scale)?;
            let (value, error_bar) = (estimate.value, estimate.error_bar);
            let is_zero = value.abs() <= error_bar && error_bar <= NEGLIGIBLE * scale;
            let size = if value.abs() <= error_bar { *scale } else { value.abs() };
            Some(ErrorEstimate {
                name: name.clone(),
                values: grids.iter().map(on).collect(),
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
        Self { format: FORMAT, design_order, target, grids, quantities }
    }

    /// The quantity with the widest bar, if that misses the target.
    pub(super) fn shortfall(&self) -> Option<&ErrorEstimate> {
        let target = self.target?;
        let counted = self.quantities.iter().filter(|found| found.convergence != Verdict::Phase);
        let widest = counted.max_by(|a, b| a.relative_error_bar.total_cmp(&b.relative_error_bar));
        widest.filter(|found| !(found.relative_error_bar <= target))
    }

    /// Whether a cycle was found on the finest grid, and not on both before it.
    pub(super) fn lacks_cycles(&self) -> bool {
        let finest = self.grids.last().map_or(&[][..], |level| &level.quantities);
        let is_judged = |name: &String| self.quantities.iter().any(|found| found.name == *name);
        finest.iter().any(|quantity| quantity.kind == Kind::Cyclic && !is_judged(&quantity.name))
    }
}
