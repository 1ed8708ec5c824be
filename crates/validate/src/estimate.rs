//! An error bar from three grids: Roache's grid convergence index (J. Fluids Eng. 116, 1994).

use crate::Refinement;

/// The factors of safety where the observed order is within 10 % of the design order, and where it
/// is not (Oberkampf and Roy 2010, section 8.6).
const SAFETY: [f64; 2] = [1.25, 3.0];
const AGREEMENT: f64 = 0.1;
/// No bar counts on a lower order than this.
const LEAST_ORDER: f64 = 0.5;
/// Orders from the first of these, to the design order plus the second, are regular.
const REGULAR: [f64; 2] = [0.8, 1.5];

/// How values change from grid to grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trend {
    /// They approach a limit from one side, at a believable order.
    Regular,
    /// They agree to within the noise.
    Settled,
    /// They change first one way and then the other.
    Oscillating,
    /// The last change is smaller than the scheme can account for, so errors cancel by chance.
    Abrupt,
    /// The changes shrink too slowly, or grow.
    Stagnant,
}

/// The value on the finest grid, and how far it may be from the limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The value on the finest grid.
    pub value: f64,
    /// The limit should lie within this of the value. Unless the trend is regular or settled, it is
    /// only a guess.
    pub error_bar: f64,
    /// How the values change.
    pub trend: Trend,
    /// The observed order, if both changes have one sign.
    pub order: Option<f64>,
    /// Richardson's limit, if the trend is regular.
    pub extrapolated: Option<f64>,
}

impl Refinement {
    /// Judges the three finest grids, whose ratios may differ, for a scheme of `design` order.
    /// Changes of up to `noise` are those that rounding or an iteration's tolerance can make.
    ///
    /// There is nothing unless there are three finite values, on grids that grow finer.
    ///
    /// ```
    /// use validate::{Refinement, Trend};
    ///
    /// let slope_of_exp = |h: f64| (h.exp() - (-h).exp()) / (2.0 * h);
    /// let values: Refinement = [0.3, 0.2, 0.1].into_iter().map(|h| (h, slope_of_exp(h))).collect();
    /// let estimate = values.estimate(2.0, 1e-12).unwrap();
    /// assert_eq!(estimate.trend, Trend::Regular);
    /// assert!((estimate.value - 1.0).abs() < estimate.error_bar);
    /// ```
    pub fn estimate(&self, design: f64, noise: f64) -> Option<Estimate> {
        self.estimate_mixed([design; 2], noise)
    }

    /// [`Self::estimate`], for an error with parts of a lower and a higher order, as a scheme of second
    /// order in time and fourth in space has. The bar counts on the lower alone, since that part
    /// outlasts the other, and the two may cancel by chance.
    pub fn estimate_mixed(&self, [lower, design]: [f64; 2], noise: f64) -> Option<Estimate> {
        let &[(h0, f0), (h1, f1), (h2, value)] = self.samples().last_chunk()?;
        let (first, last) = (f1 - f0, value - f1);
        let is_valid = (first + last + h0).is_finite() && h0 > h1 && h1 > h2 && h2 > 0.0;
        if !(is_valid && design >= lower && lower >= LEAST_ORDER) {
            return None;
        }
        let (spacings, larger) = ([h0 / h1, h2 / h1], first.abs().max(last.abs()));
        let irregular = |trend: Trend, error_bar: f64| {
            Some(Estimate { value, error_bar, trend, order: None, extrapolated: None })
        };
        if larger <= noise {
            return irregular(Trend::Settled, noise);
        }
        if first * last <= 0.0 {
            return irregular(Trend::Oscillating, SAFETY[1] * larger);
        }
        let order = order_of(spacings, first / last);
        let trusted = order.clamp(LEAST_ORDER, lower);
        let remaining = |change: f64, order: f64| change / ((h1 / h2).powf(order) - 1.0);
        // A last change that is smaller than the design order explains is not believed.
        let change = last.abs().max(first.abs() / shrinking(spacings, design));
        let safety =
            SAFETY[usize::from(lower < design || (order / design - 1.0).abs() > AGREEMENT)];
        let trend = match order {
            _ if order < REGULAR[0].min(0.8 * design) => Trend::Stagnant,
            _ if order > design + REGULAR[1] => Trend::Abrupt,
            _ => Trend::Regular,
        };
        Some(Estimate {
            value,
            error_bar: safety * remaining(change, trusted),
            trend,
            order: Some(order),
            extrapolated: (trend == Trend::Regular).then(|| value + remaining(last, order)),
        })
    }
}

/// The first change over the second, for an error of this order, on spacings around a unit one.
fn shrinking([coarse, fine]: [f64; 2], order: f64) -> f64 {
    -(order * coarse.ln()).exp_m1() / (order * fine.ln()).exp_m1()
}

/// By bisection, from bounds that never put a midpoint at zero.
fn order_of(spacings: [f64; 2], ratio: f64) -> f64 {
    let narrow = |[low, high]: [f64; 2], _| match low.midpoint(high) {
        middle if shrinking(spacings, middle) < ratio => [middle, high],
        middle => [low, middle],
    };
    (0..48).fold([-20.0, 40.0], narrow)[0]
}
