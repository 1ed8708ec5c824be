//! Matrices in compressed rows.

use std::ops::Range;

use crate::parallel::both;

/// A sparse matrix, built row by row.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix {
    width: usize,
    /// Where each row begins in `columns` and `values`, and where the last one ends.
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl SparseMatrix {
    /// A matrix with `width` columns and no rows yet.
    pub fn new(width: usize) -> Self {
        Self { width, starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }

    /// Adds a row, given as pairs of a column and a value.
    ///
    /// # Panics
    /// If a column is beyond the width, or beyond 2³².
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries {
            assert!(column < self.width.min(u32::MAX as usize), "column {column} is too large");
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.starts.push(self.values.len());
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The columns and values of a row.
    ///
    /// # Panics
    /// If there is no such row.
    #[inline]
    pub fn row(&self, row: usize) -> impl DoubleEndedIterator<Item = (usize, f64)> {
        let span = self.starts[row]..self.starts[row + 1];
        let columns = self.columns[span.clone()].iter().map(|&column| column as usize);
        columns.zip(self.values[span].iter().copied())
    }

    /// The product of one row with a vector.
    ///
    /// # Panics
    /// If there is no such row, or the vector is too short.
    #[inline]
    pub fn row_times(&self, row: usize, vector: &[f64]) -> f64 {
        self.row(row).fold(0.0, |sum, (column, value)| sum + value * vector[column])
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        let mut starts = vec![0; self.width + 1];
        self.columns.iter().for_each(|&column| starts[column as usize + 1] += 1);
        (0..self.width).for_each(|column| starts[column + 1] += starts[column]);
        let (mut columns, mut values) = (self.columns.clone(), self.values.clone());
        let mut next = starts.clone();
        for row in 0..self.height() {
            for (column, value) in self.row(row) {
                (columns[next[column]], values[next[column]]) = (row as u32, value);
                next[column] += 1;
            }
        }
        Self { width: self.height(), starts, columns, values }
    }

    /// The product with a matrix that has a row for each of these columns.
    pub fn times(&self, right: &Self) -> Self {
        let (height, middle) = (self.height(), self.height() / 2);
        let (mut upper, lower) = both(
            height,
            || self.rows_times(0..middle, right),
            || self.rows_times(middle..height, right),
        );
        upper.starts.extend(lower.starts[1..].iter().map(|start| upper.values.len() + start));
        upper.columns.extend(lower.columns);
        upper.values.extend(lower.values);
        upper
    }

    fn rows_times(&self, rows: Range<usize>, right: &Self) -> Self {
        let mut product = Self::new(right.width);
        let (mut sums, mut touched) = (vec![None; right.width], Vec::new());
        for row in rows {
            for (inner, left) in self.row(row) {
                for (column, value) in right.row(inner) {
                    *sums[column].get_or_insert_with(|| {
                        touched.push(column);
                        0.0
                    }) += left * value;
                }
            }
            touched.sort_unstable();
            product.push_row(touched.drain(..).filter_map(|k| Some((k, sums[k].take()?))));
        }
        product
    }
}
