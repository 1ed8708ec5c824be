//! Sparse LU by `faer`: ordered once, then factored and solved without allocating.

use algebra::SparseMatrix;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::lu::simplicial::{self, SimplicialLu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par};

use crate::SetupError;
use crate::vector::axpy;

/// An ordering and its inverse.
type Ordering = [Vec<u32>; 2];

/// The factors of the transpose: rows dominated by their diagonal then keep it as their pivot, so
/// a symmetric ordering holds the fill down.
pub(crate) struct Lu {
    matrix: Rows,
    factors: SimplicialLu<u32, f64>,
    rows: Ordering,
    columns: Ordering,
    scratch: MemBuffer,
    /// The solution for the border column, if the matrix is singular.
    border: Option<Vec<f64>>,
}

/// A matrix in the form that `faer` reads.
struct Rows {
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
    /// The place of each diagonal entry, and its value without a shift.
    diagonal: Vec<(usize, f64)>,
}

impl Rows {
    fn transpose(&self) -> SparseColMatRef<'_, u32, f64> {
        let size = self.starts.len() - 1;
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.indices);
        SparseColMatRef::new(pattern, &self.values)
    }
}

impl Lu {
    /// Orders a matrix, ready for [`Self::factor`]. Each row holds its diagonal, and each column at
    /// most once, in order.
    pub(crate) fn new(sparse: &SparseMatrix) -> Result<Self, SetupError> {
        let size = sparse.height();
        let mut matrix =
            Rows { starts: vec![0], indices: vec![], values: vec![], diagonal: vec![] };
        for row in 0..size {
            for (column, value) in sparse.row(row) {
                matrix.diagonal.extend((column == row).then_some((matrix.values.len(), value)));
                matrix.indices.push(column as u32);
                matrix.values.push(value);
            }
            matrix.starts.push(u32::try_from(matrix.indices.len()).map_err(|_| failure(size))?);
        }
        let [rows, mut columns] = [(); 2].map(|()| [vec![0; size], vec![0; size]]);
        let needs = amd::order_scratch::<u32>(size, matrix.values.len())
            .or(simplicial::factorize_simplicial_numeric_lu_scratch::<u32, f64>(size, size))
            .or(simplicial::solve_transpose_in_place_scratch::<u32, f64>(size, 1, Par::Seq));
        let mut scratch = MemBuffer::try_new(needs).map_err(|_| failure(size))?;
        let ([order, inverse], stack) = (&mut columns, MemStack::new(&mut scratch));
        amd::order(order, inverse, matrix.transpose().symbolic(), amd::Control::default(), stack)
            .map_err(|_| failure(size))?;
        Ok(Self { matrix, factors: SimplicialLu::new(), rows, columns, scratch, border: None })
    }

    /// Factors the matrix less `shift` times a diagonal of `masses`. If that sends constants to
    /// zero, the masses are the column that β multiplies.
    pub(crate) fn factor(
        &mut self,
        shift: f64,
        masses: &[f64],
        is_singular: bool,
    ) -> Result<(), SetupError> {
        let Self { matrix, factors, rows: [pivots, pivot_inverse], columns, scratch, .. } = self;
        for (row, (&(place, value), mass)) in matrix.diagonal.iter().zip(masses).enumerate() {
            // A dense border would fill the factors. Doubling one diagonal makes the matrix
            // regular instead, and `solve` picks the β for which that changes nothing.
            let is_anchor = is_singular && row == 0;
            matrix.values[place] = if is_anchor { 2.0 * value } else { value - shift * mass };
        }
        let order = PermRef::new_checked(&columns[0], &columns[1], masses.len());
        let (matrix, stack) = (matrix.transpose(), MemStack::new(scratch));
        simplicial::factorize_simplicial_numeric_lu(
            pivots,
            pivot_inverse,
            factors,
            matrix,
            order,
            stack,
        )
        .map_err(|_| failure(masses.len()))?;
        self.border = None;
        if is_singular {
            let mut column = masses.to_vec();
            self.solve(&mut column);
            self.border = Some(column);
        }
        Ok(())
    }

    /// Replaces a right side by the solution, and returns β.
    pub(crate) fn solve(&mut self, values: &mut [f64]) -> f64 {
        let size = values.len();
        let [rows, columns] = [&self.rows, &self.columns]
            .map(|[forward, inverse]| PermRef::new_checked(forward, inverse, size));
        let column = MatMut::from_column_major_slice_mut(values, size, 1);
        let stack = MemStack::new(&mut self.scratch);
        self.factors.solve_transpose_in_place_with_conj(
            rows,
            columns,
            Conj::No,
            column,
            Par::Seq,
            stack,
        );
        let Some(border) = &self.border else { return 0.0 };
        let beta = values[0] / border[0];
        axpy(values, -beta, border);
        beta
    }
}

fn failure(unknowns: usize) -> SetupError {
    SetupError::Factorisation { unknowns }
}
