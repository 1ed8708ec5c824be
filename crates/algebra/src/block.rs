//! Dense N × N blocks, which couple the unknowns of one node to the equations of another.
//!
//! Entries may be stored in single precision. All arithmetic is in double.

/// By columns: entry `[unknown][equation]`.
pub type Block<const N: usize, T = f64> = [[T; N]; N];

/// y ← y + a·x.
#[inline(always)]
pub fn axpy<const N: usize>(y: &mut [f64; N], a: f64, x: &[f64; N]) {
    (0..N).for_each(|i| y[i] += a * x[i]);
}

/// The product with a vector. Columns are summed in pairs, so that additions need not wait.
#[inline(always)]
pub fn times<const N: usize, T: Copy + Into<f64>>(block: &Block<N, T>, x: &[f64; N]) -> [f64; N] {
    let mut product = [0.0; N];
    for i in 0..N {
        let term = |k: usize| block[k][i].into() * x[k];
        for pair in 0..N.div_ceil(2) {
            let k = 2 * pair;
            let sum = if k + 1 < N { term(k) + term(k + 1) } else { term(k) };
            product[i] = if k == 0 { sum } else { product[i] + sum };
        }
    }
    product
}

/// `from`, less the product of a block and a vector.
#[inline(always)]
pub fn subtract<const N: usize>(mut from: [f64; N], block: &Block<N>, x: [f64; N]) -> [f64; N] {
    axpy(&mut from, -1.0, &times(block, &x));
    from
}

/// The step of an incomplete LU that changes only the diagonal: Dᵢ ← Dᵢ − Lᵢⱼ Dⱼ⁻¹ Uⱼᵢ.
#[inline(always)]
pub fn eliminate<const N: usize, T: Copy + Into<f64>>(
    pivot: &mut Block<N>,
    [lower, inverse, upper]: [&Block<N, T>; 3],
) {
    for k in 0..N {
        axpy(&mut pivot[k], -1.0, &times(lower, &times(inverse, &upper[k].map(Into::into))));
    }
}

/// The inverse, by Gauss-Jordan elimination with pivots from the diagonal. A 3 × 3 block takes
/// Cramer's rule, whose divisions do not wait for each other.
#[inline(always)]
pub fn inverse<const N: usize>(mut block: Block<N>) -> Block<N> {
    if N == 3 {
        let cofactors: Block<N> = from_entries(|column, row| {
            let at = |right: usize, down: usize| block[(column + right) % N][(row + down) % N];
            at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
        });
        let determinant: f64 = (0..N).map(|k| block[k][0] * cofactors[k][0]).sum();
        return from_entries(|column, row| cofactors[row][column] / determinant);
    }
    let mut inverse = from_entries(|column, row| f64::from(column == row));
    for k in 0..N {
        let pivot = block[k][k];
        let [column, partner] = [block[k], inverse[k]].map(|all| all.map(|x| x / pivot));
        for other in 0..N {
            let factor = -block[other][k];
            axpy(&mut block[other], factor, &column);
            axpy(&mut inverse[other], factor, &partner);
        }
        (block[k], inverse[k]) = (column, partner);
    }
    inverse
}

#[inline(always)]
fn from_entries<const N: usize>(entry: impl Fn(usize, usize) -> f64) -> Block<N> {
    let mut block = [[0.0; N]; N];
    for k in 0..N * N {
        block[k / N][k % N] = entry(k / N, k % N);
    }
    block
}
