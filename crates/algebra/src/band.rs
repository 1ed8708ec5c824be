//! Gaussian elimination with partial pivoting on a band matrix.

use std::ops::{Index, IndexMut, Range};

use crate::vectorized;

/// Columns eliminated together, so that a row is read and written once for all of them.
const PANEL: usize = 4;

/// A square matrix that is zero beyond `bandwidth` places from the diagonal, indexed
/// `[row, column]`. [`BandMatrix::factor`] replaces it by its LU factors.
#[derive(Clone, Debug)]
pub struct BandMatrix {
    size: usize,
    bandwidth: usize,
    /// Row by row, each with room on the right for the fill that pivoting causes.
    entries: Vec<f64>,
    pivots: Vec<usize>,
    /// One past the last nonzero column of each row of U.
    ends: Vec<usize>,
    /// Each row's multipliers in the present panel, which its columns further right still await.
    pending: Vec<[f64; PANEL]>,
    /// The panel's pivot rows, right of the panel.
    pivot_rows: [Vec<f64>; PANEL],
}

/// Elimination found no pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column} has no finite, nonzero pivot: the matrix is singular or holds NaN")]
#[non_exhaustive]
pub struct SingularError {
    /// The column.
    pub column: usize,
}

impl BandMatrix {
    /// The zero matrix.
    pub fn zeros(size: usize, bandwidth: usize) -> Self {
        Self {
            size,
            bandwidth,
            entries: vec![0.0; size * (3 * bandwidth + 1)],
            pivots: vec![0; size],
            ends: vec![0; size],
            pending: vec![[0.0; PANEL]; bandwidth + PANEL],
            pivot_rows: [(); PANEL].map(|()| vec![0.0; 2 * bandwidth]),
        }
    }

    /// Makes this the zero matrix again.
    pub fn clear(&mut self) {
        self.entries.fill(0.0);
        self.pivot_rows.iter_mut().for_each(|row| row.fill(0.0));
    }

    /// Factors the matrix in place, for [`BandMatrix::solve`].
    ///
    /// # Errors
    /// If it is singular or not finite.
    pub fn factor(&mut self) -> Result<(), SingularError> {
        vectorized(
            #[inline(always)]
            || {
                let mut end = 0;
                for first in (0..self.size).step_by(PANEL) {
                    let panel = first..self.size.min(first + PANEL);
                    self.pending.fill([0.0; PANEL]);
                    for column in panel.clone() {
                        let pivot = self.pivot_row(column)?;
                        end = end.max(self.size.min(pivot + self.bandwidth + 1));
                        (self.pivots[column], self.ends[column]) = (pivot, end);
                        self.promote(pivot, column, &panel, end);
                        self.eliminate_in_panel(column, panel.start, panel.end.min(end));
                    }
                    for row in self.rows_below(panel.end - 1) {
                        self.catch_up(row, &panel, end);
                    }
                }
                Ok(())
            },
        )
    }

    /// Replaces a right side by the solution. The matrix must have been factored.
    ///
    /// # Panics
    /// If `values` does not have the size of the matrix.
    pub fn solve(&self, values: &mut [f64]) {
        assert_eq!(values.len(), self.size, "the right side must fit the matrix");
        vectorized(
            #[inline(always)]
            || {
                for column in 0..self.size {
                    values.swap(column, self.pivots[column]);
                    let (value, rows) = (values[column], self.rows_below(column));
                    let multipliers = &self.entries[self.multipliers(column)..];
                    subtract_multiple(&mut values[rows], value, multipliers);
                }
                for row in (0..self.size).rev() {
                    let upper = &self.entries[self.offset(row, row)..][..self.ends[row] - row];
                    let known = dot(&upper[1..], &values[row + 1..self.ends[row]]);
                    values[row] = (values[row] - known) / upper[0];
                }
            },
        );
    }

    #[inline(always)]
    fn pivot_row(&self, column: usize) -> Result<usize, SingularError> {
        let size = |row: usize| self.entries[self.offset(row, column)].abs();
        let larger = |best, row| if size(row).total_cmp(&size(best)).is_gt() { row } else { best };
        let pivot = self.rows_below(column).fold(column, larger);
        if size(pivot).is_normal() { Ok(pivot) } else { Err(SingularError { column }) }
    }

    /// Makes row `pivot` the finished row `column` of U.
    #[inline(always)]
    fn promote(&mut self, pivot: usize, column: usize, panel: &Range<usize>, end: usize) {
        if pivot != column {
            let (upper, lower) = (self.offset(column, column), self.offset(pivot, column));
            let (above, below) = self.entries.split_at_mut(lower);
            above[upper..][..end - column].swap_with_slice(&mut below[..end - column]);
            self.pending.swap(column - panel.start, pivot - panel.start);
        }
        self.catch_up(column, panel, end);
        let finished = self.offset(column, panel.end.min(end))..self.offset(column, end);
        let (copy, rest) = self.pivot_rows[column - panel.start].split_at_mut(finished.len());
        copy.copy_from_slice(&self.entries[finished]);
        rest.fill(0.0);
    }

    /// Clears `column` below the diagonal, but updates only the columns before `end`.
    #[inline(always)]
    fn eliminate_in_panel(&mut self, column: usize, first: usize, end: usize) {
        let (diagonal, multipliers) = (self.offset(column, column), self.multipliers(column));
        let inverse = 1.0 / self.entries[diagonal];
        for row in self.rows_below(column) {
            let start = self.offset(row, column);
            let multiplier = self.entries[start] * inverse;
            for k in 1..end - column {
                self.entries[start + k] -= multiplier * self.entries[diagonal + k];
            }
            self.pending[row - first][column - first] = multiplier;
            self.entries[multipliers + row - column - 1] = multiplier;
        }
    }

    /// Applies a row's pending multipliers to its columns between the panel and `end`.
    #[inline(always)]
    fn catch_up(&mut self, row: usize, panel: &Range<usize>, end: usize) {
        let columns = self.offset(row, panel.end.min(end))..self.offset(row, end);
        let (entries, [a, b, c, d]) = (&mut self.entries[columns], self.pending[row - panel.start]);
        let n = entries.len();
        let [p, q, r, s] = &self.pivot_rows;
        let (p, q, r, s) = (&p[..n], &q[..n], &r[..n], &s[..n]);
        for k in 0..n {
            entries[k] -= (a * p[k] + b * q[k]) + (c * r[k] + d * s[k]);
        }
    }

    fn rows_below(&self, column: usize) -> Range<usize> {
        column + 1..self.size.min(column + self.bandwidth + 1)
    }

    /// Where a column of L is kept: in the emptied left part of the row of the same index, so that
    /// the forward substitution reads contiguous memory.
    fn multipliers(&self, column: usize) -> usize {
        column * (3 * self.bandwidth + 1)
    }

    fn offset(&self, row: usize, column: usize) -> usize {
        row * 3 * self.bandwidth + self.bandwidth + column
    }

    fn checked_offset(&self, [row, column]: [usize; 2]) -> usize {
        let inside = row.max(column) < self.size && row.abs_diff(column) <= self.bandwidth;
        assert!(inside, "entry [{row}, {column}] is outside the band");
        self.offset(row, column)
    }
}

impl Index<[usize; 2]> for BandMatrix {
    type Output = f64;

    fn index(&self, index: [usize; 2]) -> &f64 {
        &self.entries[self.checked_offset(index)]
    }
}

impl IndexMut<[usize; 2]> for BandMatrix {
    fn index_mut(&mut self, index: [usize; 2]) -> &mut f64 {
        let offset = self.checked_offset(index);
        &mut self.entries[offset]
    }
}

#[inline(always)]
fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// The scalar product, summed in a fixed order that SIMD of any width can follow.
#[inline(always)]
pub(crate) fn dot<A: Copy + Into<f64>, B: Copy + Into<f64>>(a: &[A], b: &[B]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane].into() * b[lane].into();
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| a.into() * b.into());
    sums.into_iter().chain(rest).sum()
}
