//! A multigrid cycle with Galerkin coarse matrices.

use std::ops::Range;
use std::vec::IntoIter;

use algebra::{SparseMatrix, parallel};

/// A sweep is cut into strips of at most so many rows, whatever the number of threads.
const STRIP: usize = 1 << 15;

/// An approximate inverse of a symmetric positive definite matrix: one V(1,1) cycle with
/// Gauss-Seidel smoothing. The coarse matrices are PᵀAP, so they need no knowledge of the geometry.
/// Threads sweep strips of rows side by side, each with the old values of the others.
///
/// It treats `N` right sides at once, for little more than the cost of one.
#[derive(Clone, Debug)]
pub(super) struct Multigrid<const N: usize> {
    finest: GalerkinLevel<N>,
}

/// A matrix split as D(L + I + U + C), where L and U lie within the strips and C joins them.
#[derive(Clone, Debug)]
struct GalerkinLevel<const N: usize> {
    strip: usize,
    /// Their columns count from the start of the strip.
    lower: SparseMatrix,
    upper: SparseMatrix,
    /// The row, the column and the value of each entry of C.
    crossings: Vec<(usize, usize, f64)>,
    diagonal: Vec<f64>,
    right_side: Vec<[f64; N]>,
    solution: Vec<[f64; N]>,
    residual: Vec<[f64; N]>,
    coarser: Option<Box<Coarser<N>>>,
}

#[derive(Clone, Debug)]
struct Coarser<const N: usize> {
    prolongation: SparseMatrix,
    restriction: SparseMatrix,
    level: GalerkinLevel<N>,
}

impl<const N: usize> Multigrid<N> {
    /// The cycle for a matrix and its prolongations, the finest first. The last level gets one
    /// symmetric sweep only, so it should have a handful of unknowns.
    pub(super) fn new(matrix: &SparseMatrix, prolongations: Vec<SparseMatrix>) -> Self {
        Self { finest: GalerkinLevel::new(matrix, prolongations.into_iter()) }
    }

    /// The right side of the next cycle.
    pub(super) fn right_side(&mut self) -> &mut [[f64; N]] {
        &mut self.finest.right_side
    }

    /// Runs a cycle from zero, and returns its approximate solution. The right side is used up.
    pub(super) fn cycle(&mut self) -> &[[f64; N]] {
        self.finest.cycle();
        &self.finest.solution
    }
}

impl<const N: usize> GalerkinLevel<N> {
    fn new(matrix: &SparseMatrix, mut prolongations: IntoIter<SparseMatrix>) -> Self {
        let coarser = || {
            let prolongation = prolongations.next()?;
            let restriction = prolongation.transposed();
            let level = Self::new(&restriction.times(&matrix.times(&prolongation)), prolongations);
            Some(Box::new(Coarser { prolongation, restriction, level }))
        };
        let (coarser, level) = parallel::both(matrix.height(), coarser, || Self::split(matrix));
        Self { coarser, ..level }
    }

    fn split(matrix: &SparseMatrix) -> Self {
        let size = matrix.height();
        let strips = if size <= STRIP { 1 } else { size.div_ceil(STRIP).next_multiple_of(2) };
        let strip = size.div_ceil(strips).max(1);
        let (mut lower, mut upper) = (SparseMatrix::new(strip), SparseMatrix::new(strip));
        let (mut diagonal, mut crossings) = (Vec::with_capacity(size), Vec::new());
        for row in 0..size {
            let own: f64 =
                matrix.row(row).filter(|entry| entry.0 == row).map(|entry| entry.1).sum();
            let first = row - row % strip;
            let scaled = |columns: Range<usize>| {
                let entries = matrix.row(row).filter(move |entry| columns.contains(&entry.0));
                entries.map(move |(column, value)| (column - first, value / own))
            };
            lower.push_row(scaled(first..row));
            upper.push_row(scaled(row + 1..first + strip));
            let outside =
                matrix.row(row).filter(|entry| !(first..first + strip).contains(&entry.0));
            crossings.extend(outside.map(|(column, value)| (row, column, value / own)));
            diagonal.push(own);
        }
        let [right_side, solution, residual] = [(); 3].map(|()| vec![[0.0; N]; size]);
        Self {
            strip,
            lower,
            upper,
            crossings,
            diagonal,
            right_side,
            solution,
            residual,
            coarser: None,
        }
    }

    fn cycle(&mut self) {
        self.sweep_from_zero();
        if let Some(Coarser { prolongation, restriction, level }) = self.coarser.as_deref_mut() {
            parallel::update(&mut level.right_side, |row, side| {
                *side = subtract([0.0; N], restriction.row(row), &self.residual).map(|x| -x);
            });
            level.cycle();
            parallel::update(&mut self.solution, |row, value| {
                let negated = prolongation.row(row).map(|(k, weight)| (k, -weight));
                *value = subtract(*value, negated, &level.solution);
            });
        }
        self.sweep_back();
    }

    /// From zero, a forward sweep reads only L, and leaves the residual −D(U + C)x.
    fn sweep_from_zero(&mut self) {
        let Self { lower, upper, diagonal, right_side, solution, residual, .. } = self;
        let vectors = [right_side, solution, residual].map(Vec::as_mut_slice);
        parallel::chunks(vectors, self.strip, |first, [side, x, residual]| {
            for k in 0..x.len() {
                side[k] = side[k].map(|value| value / diagonal[first + k]);
                x[k] = subtract(side[k], lower.row(first + k), x);
            }
            for (row, residual) in (first..).zip(residual) {
                *residual = subtract([0.0; N], upper.row(row), x).map(|r| diagonal[row] * r);
            }
        });
        for &(row, column, value) in &self.crossings {
            let entry = [(column, self.diagonal[row] * value)].into_iter();
            self.residual[row] = subtract(self.residual[row], entry, &self.solution);
        }
    }

    fn sweep_back(&mut self) {
        let Self { lower, upper, crossings, right_side, solution, .. } = self;
        for &(row, column, value) in &*crossings {
            right_side[row] = subtract(right_side[row], [(column, value)].into_iter(), solution);
        }
        parallel::chunks([&mut solution[..]], self.strip, |first, [x]| {
            // The unknown found last is used last, so that the rest of the row need not wait for it.
            for k in (0..x.len()).rev() {
                let settled = subtract(right_side[first + k], lower.row(first + k), x);
                x[k] = subtract(settled, upper.row(first + k).rev(), x);
            }
        });
    }
}

/// `from`, less the product of a row with `vector`.
#[inline(always)]
fn subtract<const N: usize>(
    from: [f64; N],
    row: impl Iterator<Item = (usize, f64)>,
    vector: &[[f64; N]],
) -> [f64; N] {
    row.fold(from, |rest, (k, entry)| {
        std::array::from_fn(|side| rest[side] - entry * vector[k][side])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_multigrid_cycle_nearly_inverts_the_second_difference() {
        let matrix_of = |height: usize, width: usize, row: &dyn Fn(usize) -> Vec<(usize, f64)>| {
            let mut matrix = SparseMatrix::new(width);
            (0..height)
                .for_each(|k| matrix.push_row(row(k).into_iter().filter(|entry| entry.0 < width)));
            matrix
        };
        let second =
            matrix_of(255, 255, &|k| vec![(k.wrapping_sub(1), -1.0), (k, 2.0), (k + 1, -1.0)]);
        let linear = |k: usize| {
            if k % 2 == 1 {
                vec![(k / 2, 1.0)]
            } else {
                vec![((k / 2).wrapping_sub(1), 0.5), (k / 2, 0.5)]
            }
        };
        let prolongations =
            (1..8).rev().map(|level| matrix_of((2 << level) - 1, (1 << level) - 1, &linear));
        let mut multigrid = Multigrid::new(&second, prolongations.collect());
        multigrid.right_side().fill([2.0]);
        for (k, [value]) in (1..).zip(multigrid.cycle()) {
            assert!((value - f64::from(k * (256 - k))).abs() < 0.2 * 128.0 * 128.0);
        }
    }
}
