//! Checks of an order of convergence.

use validate::{Bound, Check, Refinement, Tolerance};

/// How far an observed order may lie from a printed or claimed one, unless a study holds it closer.
pub(crate) const RATE_MARGIN: f64 = 0.3;

pub(crate) fn near_order(order: f64) -> Bound {
    Bound::Near(order, Tolerance::Rate(RATE_MARGIN))
}

/// The order between the two finest grids.
pub(crate) fn last_order(errors: &Refinement) -> f64 {
    errors.pairwise_orders().last().copied().unwrap_or(f64::NAN)
}

/// An order that the paper claims in words.
pub(crate) fn claimed_order(
    name: impl Into<String>,
    order: u8,
    measured: f64,
    bound: Bound,
) -> Check {
    Check::claim(name, measured, bound).stating(format!("order {order}")).of_rate()
}
