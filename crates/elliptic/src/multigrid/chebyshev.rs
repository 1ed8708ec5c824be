//! The weights of the Jacobi sweeps, which together make a Chebyshev polynomial.

use std::f64::consts::PI;

use super::grid1d::Coarsening;
use super::matrix::LevelMatrix;

/// The sweeps on a level whose high-frequency errors have eigenvalues from 1 up. Lower ones take more.
const SWEEPS: f64 = 4.2;
const MAX_SWEEPS: f64 = 32.0;
/// The polynomial is made small down to this fraction of the least such eigenvalue, since the
/// coarse level corrects the errors just below that only in part.
const LOWER_BOUND: f64 = 0.35;
/// This fraction of the nodes may be smoothed less than the rest.
const OUTLIERS: f64 = 0.02;

/// Eigenvalues are those of the matrix divided by its diagonal, which lie between 0 and 2.
pub(super) fn weights<const D: usize>(
    matrix: &LevelMatrix<D>,
    coarsenings: &[Coarsening; D],
) -> Vec<f64> {
    let lambda = least_high_frequency(matrix, coarsenings);
    let sweeps = (SWEEPS / lambda.sqrt()).round().min(MAX_SWEEPS);
    let low = LOWER_BOUND * lambda.max((SWEEPS / MAX_SWEEPS).powi(2));
    let root =
        |k: usize| 1.0 + 0.5 * low + (1.0 - 0.5 * low) * (PI * (k as f64 + 0.5) / sweeps).cos();
    // In Leja order, each root far from those before it, no partial product grows large.
    let mut roots: Vec<f64> = (0..sweeps as usize).map(root).collect();
    for next in 1..roots.len() {
        let apart =
            |k: &usize| roots[..next].iter().map(|r| (r - roots[*k]).abs()).product::<f64>();
        let farthest = (next..roots.len()).max_by(|a, b| apart(a).total_cmp(&apart(b)));
        roots.swap(next, farthest.unwrap_or(next));
    }
    roots.into_iter().map(f64::recip).collect()
}

/// The least eigenvalue of an error that the coarse level cannot hold: the fraction of the diagonal
/// that belongs to a direction in which a node is dropped.
fn least_high_frequency<const D: usize>(
    matrix: &LevelMatrix<D>,
    coarsenings: &[Coarsening; D],
) -> f64 {
    let outliers = (OUTLIERS * matrix.count() as f64) as usize;
    let mut fractions: Vec<f64> = (matrix.stencils.iter())
        .filter_map(|(index, stencil)| {
            let dropped = (0..D)
                .filter(|&d| coarsenings[d].drops(index[d]) && stencil.couplings[d] != [0.0; 2]);
            Some(dropped.map(|d| stencil.along(d)).reduce(f64::min)? / stencil.diagonal())
        })
        .collect();
    let stored = match fractions.len() > outliers {
        true => *fractions.select_nth_unstable_by(outliers, f64::total_cmp).1,
        false => 1.0,
    };
    if !matrix.has_regular_nodes() {
        return stored;
    }
    let diagonals =
        |d: usize| (0..matrix.axes[d].count()).map(move |k| (k, matrix.axes[d].diagonal(k)));
    let largest: [f64; D] =
        std::array::from_fn(|d| diagonals(d).fold(0.0, |most, k| k.1.max(most)));
    let fraction = |d: usize| {
        let others: f64 = (0..D).filter(|&other| other != d).map(|other| largest[other]).sum();
        diagonals(d).filter(move |k| coarsenings[d].drops(k.0)).map(move |k| k.1 / (k.1 + others))
    };
    (0..D).flat_map(fraction).fold(stored, f64::min)
}
