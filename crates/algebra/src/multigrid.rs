//! A multigrid cycle with Galerkin coarse matrices.

use crate::SparseMatrix;

/// An approximate inverse of a symmetric positive definite matrix: one V(1,1) cycle with
/// Gauss-Seidel smoothing. The coarse matrices are PᵀAP, so they need no knowledge of the geometry.
///
/// It treats `N` right sides at once, for little more than the cost of one.
#[derive(Clone, Debug)]
pub struct Multigrid<const N: usize> {
    finest: Level<N>,
}

/// A matrix split as L + D + U, with L and U already divided by D.
#[derive(Clone, Debug)]
struct Level<const N: usize> {
    lower: SparseMatrix,
    upper: SparseMatrix,
    diagonal: Vec<f64>,
    right_side: Vec<[f64; N]>,
    solution: Vec<[f64; N]>,
    /// The prolongation from the next level, and that level.
    coarser: Option<(SparseMatrix, Box<Self>)>,
}

impl<const N: usize> Multigrid<N> {
    /// The cycle for a matrix and its prolongations, the finest first. The last level gets one
    /// symmetric sweep only, so it should have a handful of unknowns.
    pub fn new(matrix: &SparseMatrix, prolongations: Vec<SparseMatrix>) -> Self {
        Self { finest: Level::new(matrix, &mut prolongations.into_iter()) }
    }

    /// The right side of the next cycle.
    pub fn right_side(&mut self) -> &mut [[f64; N]] {
        &mut self.finest.right_side
    }

    /// Runs a cycle from zero, and returns its approximate solution. The right side is used up.
    pub fn cycle(&mut self) -> &[[f64; N]] {
        self.finest.cycle();
        &self.finest.solution
    }
}

impl<const N: usize> Level<N> {
    fn new(matrix: &SparseMatrix, prolongations: &mut dyn Iterator<Item = SparseMatrix>) -> Self {
        let size = matrix.height();
        let (mut lower, mut upper) = (SparseMatrix::new(size), SparseMatrix::new(size));
        let mut diagonal = Vec::with_capacity(size);
        for row in 0..size {
            let own: f64 =
                matrix.row(row).filter(|entry| entry.0 == row).map(|entry| entry.1).sum();
            let scaled = || matrix.row(row).map(|(column, value)| (column, value / own));
            lower.push_row(scaled().filter(|&(column, _)| column < row));
            upper.push_row(scaled().filter(|&(column, _)| column > row));
            diagonal.push(own);
        }
        let coarser = prolongations.next().map(|prolongation| {
            let coarse = prolongation.transposed().times(&matrix.times(&prolongation));
            (prolongation, Box::new(Self::new(&coarse, prolongations)))
        });
        let (right_side, solution) = (vec![[0.0; N]; size], vec![[0.0; N]; size]);
        Self { lower, upper, diagonal, right_side, solution, coarser }
    }

    fn cycle(&mut self) {
        let Self { lower, upper, diagonal, right_side, solution, coarser } = self;
        // From zero, a forward sweep reads only L, and leaves the residual −DUx.
        for row in 0..solution.len() {
            right_side[row] = right_side[row].map(|value| value / diagonal[row]);
            solution[row] = subtract(right_side[row], lower.row(row), solution);
        }
        if let Some((prolongation, coarse)) = coarser {
            coarse.right_side.fill([0.0; N]);
            for row in 0..solution.len() {
                let residual = subtract([0.0; N], upper.row(row), solution);
                for (k, weight) in prolongation.row(row) {
                    let (sum, weight) = (&mut coarse.right_side[k], weight * diagonal[row]);
                    (0..N).for_each(|side| sum[side] += weight * residual[side]);
                }
            }
            coarse.cycle();
            for (row, value) in solution.iter_mut().enumerate() {
                let negated = prolongation.row(row).map(|(k, weight)| (k, -weight));
                *value = subtract(*value, negated, &coarse.solution);
            }
        }
        // The unknown found last is used last, so that the rest of the row need not wait for it.
        for row in (0..solution.len()).rev() {
            let settled = subtract(right_side[row], lower.row(row), solution);
            solution[row] = subtract(settled, upper.row(row).rev(), solution);
        }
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
