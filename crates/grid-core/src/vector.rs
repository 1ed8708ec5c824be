//! The algebra of vectors and matrices with two or three rows.

use std::array::from_fn;

use crate::Point;

/// a·b.
#[inline(always)]
pub fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, d| sum + a[d] * b[d])
}

/// |a|.
#[inline]
pub fn norm<const D: usize>(a: Point<D>) -> f64 {
    dot(a, a).sqrt()
}

/// y + αx, with the arguments in that order.
#[inline(always)]
pub fn axpy<const D: usize>(y: Point<D>, alpha: f64, x: Point<D>) -> Point<D> {
    from_fn(|d| y[d] + alpha * x[d])
}

/// a − b.
#[inline(always)]
pub fn sub<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    from_fn(|d| a[d] - b[d])
}

/// |a − b|.
#[inline]
pub fn distance<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    norm(sub(a, b))
}

/// a/|a|.
#[inline]
pub fn unit<const D: usize>(a: Point<D>) -> Point<D> {
    let length = norm(a);
    a.map(|component| component / length)
}

/// The z component of a × b, for vectors in the plane.
#[inline]
pub fn cross(a: Point<2>, b: Point<2>) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The angle from `a` to `b`, anticlockwise, between −π and π.
#[inline]
pub fn signed_angle(a: Point<2>, b: Point<2>) -> f64 {
    cross(a, b).atan2(dot(a, b))
}

/// The identity matrix, whose rows are the Cartesian unit vectors.
#[inline]
pub fn identity<const D: usize>() -> [Point<D>; D] {
    from_fn(|i| from_fn(|j| f64::from(i == j)))
}

/// The determinant of a 2×2 or 3×3 matrix.
#[inline]
pub fn determinant<const D: usize>(rows: [Point<D>; D]) -> f64 {
    (0..D).map(|j| rows[0][j] * cofactor(&rows, 0, j)).sum()
}

/// The inverse transpose: the contravariant basis ∇r_a from the covariant ∂x/∂r_a, or the reverse.
#[inline]
pub fn dual_basis<const D: usize>(rows: [Point<D>; D]) -> [Point<D>; D] {
    let scale = determinant(rows).recip();
    from_fn(|i| from_fn(|j| scale * cofactor(&rows, i, j)))
}

#[inline]
fn cofactor<const D: usize>(rows: &[Point<D>; D], i: usize, j: usize) -> f64 {
    let entry = |down: usize, right: usize| rows[(i + down) % D][(j + right) % D];
    match D {
        2 if i == j => entry(1, 1),
        2 => -entry(1, 1),
        _ => entry(1, 1) * entry(2, 2) - entry(1, 2) * entry(2, 1),
    }
}
