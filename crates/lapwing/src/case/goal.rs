//! What a run is to find.

pub(super) const NOT_STEADY: &str =
    "has no meaning in a steady case: remove it, or give end_time in place of steady";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Steady,
    /// The flow up to this time.
    Until(f64),
}
