//! Points, and a maximum that keeps NaN.

/// A position, or a vector, in `D` dimensions.
pub type Point<const D: usize> = [f64; D];

/// The larger of two numbers, or NaN if either is: [`f64::max`] would hide it.
#[inline]
pub fn max_or_nan(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}
