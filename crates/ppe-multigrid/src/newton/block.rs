//! The 3 × 3 blocks that join the equations of one node to the unknowns of another.

pub(super) type Block = [[f64; 3]; 3];

/// `from`, less the product of a block and a vector.
#[inline(always)]
pub(super) fn subtract(from: [f64; 3], block: &Block, vector: [f64; 3]) -> [f64; 3] {
    let product = times(block, vector);
    [from[0] - product[0], from[1] - product[1], from[2] - product[2]]
}

#[inline(always)]
pub(super) fn times(block: &Block, [a, b, c]: [f64; 3]) -> [f64; 3] {
    let row = |k: usize| block[k][0] * a + block[k][1] * b + block[k][2] * c;
    [row(0), row(1), row(2)]
}

pub(super) fn product(left: &Block, right: &Block) -> Block {
    left.map(|[a, b, c]| [0, 1, 2].map(|k| a * right[0][k] + b * right[1][k] + c * right[2][k]))
}

pub(super) fn inverse(block: &Block) -> Block {
    let cofactor = |row: usize, column: usize| {
        let at = |down: usize, right: usize| block[(row + down) % 3][(column + right) % 3];
        at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
    };
    let determinant: f64 = (0..3).map(|k| block[0][k] * cofactor(0, k)).sum();
    [0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row) / determinant))
}
