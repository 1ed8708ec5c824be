//! The algebra of short vectors.

use std::array::from_fn;

use grid_core::Point;

#[inline(always)]
pub(crate) fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, d| sum + a[d] * b[d])
}

pub(crate) fn norm<const D: usize>(a: Point<D>) -> f64 {
    dot(a, a).sqrt()
}

/// `from + factor · along`.
#[inline(always)]
pub(crate) fn axpy<const D: usize>(from: Point<D>, factor: f64, along: Point<D>) -> Point<D> {
    from_fn(|d| from[d] + factor * along[d])
}
