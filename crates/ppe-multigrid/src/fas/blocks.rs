//! Collective Gauss-Seidel: the block solve for one node and the wall pressures beside it.

use crate::scheme::{P, PpeLevel, SideKind};

impl PpeLevel {
    /// Relaxes the equations of a node: 3 × 3 in the interior, 4 × 4 beside a wall and 6 × 6 beside a
    /// corner. A node on a wall belongs to its neighbour's block, and does nothing itself.
    pub(super) fn relax_node(&mut self, node: [usize; 2]) {
        let operator = &self.operator;
        if operator.is_image(node) {
            return;
        }
        if (0..2).any(|d| operator.side_at(node, d).is_some()) {
            if operator.lies_on(node, SideKind::Traction) {
                self.relax_open_node(node);
            }
            return;
        }
        let wall = |d: usize| match operator.sides[d] {
            [SideKind::Velocity, _] if node[d] == 1 => Some(0),
            [_, SideKind::Velocity] if node[d] + 1 == operator.cells[d] => Some(node[d] + 1),
            _ => None,
        };
        let [i, j] = node;
        match (wall(0), wall(1)) {
            (None, None) => self.relax_block::<3>(&[node], &[]),
            (Some(a), None) => self.relax_block::<4>(&[node, [a, j]], &[(0, 1, 0)]),
            (None, Some(b)) => self.relax_block::<4>(&[node, [i, b]], &[(0, 1, 1)]),
            (Some(a), Some(b)) => {
                let links = [(0, 1, 0), (0, 2, 1), (1, 3, 1), (2, 3, 0)];
                self.relax_block::<6>(&[node, [a, j], [i, b], [a, b]], &links);
            }
        }
    }

    /// The unknowns are the velocity of the first node, then the pressure of each. A link names a
    /// node, its neighbour on a wall, and the direction between them.
    #[inline(always)]
    fn relax_block<const N: usize>(
        &mut self,
        nodes: &[[usize; 2]],
        links: &[(usize, usize, usize)],
    ) {
        let (operator, (residual, momentum)) = (&self.operator, self.interior_system(nodes[0]));
        let (mut matrix, mut side) = ([[0.0; N]; N], [0.0; N]);
        side[..3].copy_from_slice(&residual);
        (0..P).for_each(|c| matrix[c][..P].copy_from_slice(&momentum[c]));
        (P..N).for_each(|k| matrix[k][k] = operator.pressure_diagonal());
        for k in P + 1..N {
            side[k] = self.wall_residual(nodes[k - P]);
        }
        for &(inner, outer, d) in links {
            let per_square = operator.per_spacing[d] * operator.per_spacing[d];
            (matrix[P + inner][P + outer], matrix[P + outer][P + inner]) =
                (per_square, 2.0 * per_square);
            // The wall pressure pushes the velocity beside it, whose derivative is in its own row (2.10).
            if inner == 0 {
                let inward = if nodes[outer][d] == 0 {
                    operator.per_spacing[d]
                } else {
                    -operator.per_spacing[d]
                };
                matrix[d][P + outer] = -0.5 * inward;
                matrix[P + outer][d] = -4.0 * inward * operator.viscosity * per_square;
            }
        }
        let change = solve(matrix, side);
        (0..P).for_each(|c| self.state[c][operator.place(nodes[0])] += change[c]);
        (P..N).for_each(|k| self.state[P][operator.place(nodes[k - P])] += change[k]);
    }

    fn relax_open_node(&mut self, node: [usize; 2]) {
        let (residual, diagonal) = (self.residual_at(node), self.open_diagonal(node));
        for (k, diagonal) in [diagonal, diagonal, 1.0].into_iter().enumerate() {
            self.state[k][self.operator.place(node)] += residual[k] / diagonal;
        }
    }
}

/// Gaussian elimination. The blocks are dominated by their diagonals, and need no pivoting.
#[inline(always)]
fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut side: [f64; N]) -> [f64; N] {
    for pivot in 0..N {
        matrix[pivot][pivot] = matrix[pivot][pivot].recip();
        for row in pivot + 1..N {
            let factor = matrix[row][pivot] * matrix[pivot][pivot];
            (pivot + 1..N).for_each(|k| matrix[row][k] -= factor * matrix[pivot][k]);
            side[row] -= factor * side[pivot];
        }
    }
    for row in (0..N).rev() {
        let known: f64 = (row + 1..N).map(|k| matrix[row][k] * side[k]).sum();
        side[row] = (side[row] - known) * matrix[row][row];
    }
    side
}
