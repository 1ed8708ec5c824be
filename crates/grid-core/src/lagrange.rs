//! The Lagrange basis in one dimension, ℓₖ(x) = Π (x − xₘ)/(xₖ − xₘ) over m ≠ k, and its derivatives.
//!
//! All polynomial interpolation and finite-difference weights on general nodes come from here.

/// ℓₖ(x): the polynomial that is 1 at `nodes[k]` and 0 at the other nodes.
///
/// # Panics
/// If `k` is not an index of `nodes`.
pub fn basis(nodes: &[f64], k: usize, x: f64) -> f64 {
    derivatives::<1>(nodes, k, x, default_scale(nodes))[0]
}

/// Row n holds the weight of each node in the n-th derivative at `x`, padded with zeros.
///
/// # Panics
/// If there are no nodes, or more than `WIDTH`.
#[inline]
pub fn weights<const ROWS: usize, const WIDTH: usize>(
    nodes: &[f64],
    x: f64,
) -> [[f64; WIDTH]; ROWS] {
    scaled_weights(nodes, x, default_scale(nodes))
}

/// [`weights`], for a caller that knows the reciprocal of a typical cell, `scale`. That affects
/// only the rounding.
#[inline]
pub fn scaled_weights<const ROWS: usize, const WIDTH: usize>(
    nodes: &[f64],
    x: f64,
    scale: f64,
) -> [[f64; WIDTH]; ROWS] {
    let mut weights = [[0.0; WIDTH]; ROWS];
    for k in 0..nodes.len() {
        let column = derivatives::<ROWS>(nodes, k, x, scale);
        (0..ROWS).for_each(|n| weights[n][k] = column[n]);
    }
    weights
}

/// In units of a quarter of the interval, products over well-spread nodes stay near 1.
#[inline]
fn default_scale(nodes: &[f64]) -> f64 {
    4.0 / (nodes[nodes.len() - 1] - nodes[0])
}

/// ℓₖ, ℓₖ′, ℓₖ″, … by Leibniz's rule, one factor at a time. Lengths are multiplied by `scale`, so that
/// the products neither overflow nor vanish.
#[inline(always)]
fn derivatives<const N: usize>(nodes: &[f64], k: usize, x: f64, scale: f64) -> [f64; N] {
    let (mut numerators, mut denominator) = ([0.0; N], 1.0);
    numerators[0] = 1.0;
    for m in (0..nodes.len()).filter(|&m| m != k) {
        let factor = (x - nodes[m]) * scale;
        for n in (1..N).rev() {
            numerators[n] = numerators[n] * factor + n as f64 * scale * numerators[n - 1];
        }
        numerators[0] *= factor;
        denominator *= (nodes[k] - nodes[m]) * scale;
    }
    numerators.map(|numerator| numerator / denominator)
}
