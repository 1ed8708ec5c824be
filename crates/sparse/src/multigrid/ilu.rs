//! Incomplete LU that changes only the diagonal: (D + L) D⁻¹ (D + U). On a lattice it is ILU(0).
//!
//! A large matrix is cut into slabs of rows, which threads sweep side by side. What joins two slabs,
//! or two ranks, is left out.

use std::ops::Range;

use algebra::block::{axpy, eliminate, inverse};
use algebra::parallel;

use crate::block::{Block, completed};
use crate::{BlockMatrix, Values, WIDTH};

/// The diagonal is raised by this factor. Without it the sweeps grow where advection rules.
const BOOST: f64 = 1.3;
/// Thinner slabs, or more of them, would cost iterations. The threads have no say in their number.
const LEAST_SLAB: usize = 20_000;
const MOST_SLABS: usize = 4;

#[derive(Debug)]
pub(super) struct Ilu {
    slab: usize,
    /// D⁻¹.
    inverses: Vec<Block>,
}

impl Ilu {
    pub(super) fn new(matrix: &BlockMatrix) -> Self {
        let slabs = 1 << (matrix.nodes() / LEAST_SLAB).clamp(1, MOST_SLABS).ilog2();
        let slab = matrix.nodes().div_ceil(slabs).max(1);
        let mut inverses = vec![Block([[0.0; WIDTH]; WIDTH]); matrix.nodes()];
        parallel::chunks([&mut inverses[..]], slab, |first, [inverses]| {
            for row in first..first + inverses.len() {
                let mut pivot = completed(matrix.diagonal(row).coupling());
                (0..WIDTH).for_each(|k| pivot[k][k] *= BOOST);
                for (earlier, left) in
                    matrix.entries(matrix.lower(row)).filter(|entry| entry.0 >= first)
                {
                    let Some(above) = matrix.get(earlier, row) else { continue };
                    eliminate(&mut pivot, [left, &inverses[earlier - first], above].map(|b| &b.0));
                }
                inverses[row - first] = Block::new(&inverse(pivot));
            }
        });
        Self { slab, inverses }
    }

    /// Replaces a right side by the approximate solution.
    pub(super) fn solve(&self, matrix: &BlockMatrix, x: &mut [Values]) {
        parallel::chunks(
            [x],
            self.slab,
            #[inline(always)]
            |first, [x]| {
                let inverses = &self.inverses[first..][..x.len()];
                for (k, inverse) in inverses.iter().enumerate() {
                    let mut rest = x[k];
                    axpy(&mut rest, -1.0, &within_slab(matrix, matrix.lower(first + k), first, x));
                    x[k] = inverse.times(&rest);
                }
                for (k, inverse) in inverses.iter().enumerate().rev() {
                    let change =
                        inverse.times(&within_slab(matrix, matrix.upper(first + k), first, x));
                    axpy(&mut x[k], -1.0, &change);
                }
            },
        );
    }
}

/// The product of a part of one row with the slab of a vector that begins at the node `first`.
#[inline(always)]
fn within_slab(
    matrix: &BlockMatrix,
    places: Range<usize>,
    first: usize,
    slab: &[Values],
) -> Values {
    let mut sum = [0.0; WIDTH];
    for (column, block) in matrix.entries(places) {
        if let Some(x) = slab.get(column.wrapping_sub(first)) {
            axpy(&mut sum, 1.0, &block.times(x));
        }
    }
    sum
}
