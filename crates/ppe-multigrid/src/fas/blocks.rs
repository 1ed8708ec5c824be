//! Relaxing one node together with the wall pressures beside it.

use crate::scheme::{Level, P, SideKind};

impl Level {
    /// Relaxes the equations of a node: 3 × 3 in the interior, 4 × 4 beside a wall and 6 × 6 beside a
    /// corner. A node on a wall belongs to its neighbour's block, and does nothing itself.
    pub(super) fn relax_node(&mut self, node: [usize; 2]) {
        let operator = &self.operator;
        if (0..2).any(|d| operator.side_at(node, d).is_some()) {
            if operator.lies_on(node, SideKind::Traction) {
                self.relax_open_node(node);
            }
            return;
        }
        let wall = |d: usize| {
            let ends = [(1, 0), (operator.cells[d] - 1, operator.cells[d])]
                .into_iter()
                .zip(operator.sides[d]);
            ends.filter(|&((beside, _), kind)| node[d] == beside && kind == SideKind::Velocity)
                .map(|((_, wall), _)| wall)
                .next()
        };
        let [i, j] = node;
        match (wall(0), wall(1)) {
            (None, None) => self.relax_block::<3>(&[node]),
            (Some(a), None) => self.relax_block::<4>(&[node, [a, j]]),
            (None, Some(b)) => self.relax_block::<4>(&[node, [i, b]]),
            (Some(a), Some(b)) => self.relax_block::<6>(&[node, [a, j], [i, b], [a, b]]),
        }
    }

    /// The unknowns are the velocity of the first node, then the pressure of each.
    fn relax_block<const N: usize>(&mut self, nodes: &[[usize; 2]]) {
        let (operator, inner) = (&self.operator, nodes[0]);
        let (mut matrix, mut side) = ([[0.0; N]; N], [0.0; N]);
        side[..3].copy_from_slice(&self.residual_at(inner));
        for (c, row) in self.momentum_block_at(inner).iter().enumerate() {
            matrix[c][..2].copy_from_slice(row);
        }
        for a in P..N {
            let node = nodes[a - P];
            matrix[a][a] = operator.pressure_diagonal();
            if a > P {
                side[a] = self.residual_at(node)[P];
            }
            for b in P..N {
                let other = nodes[b - P];
                let Some(d) = (0..2).find(|&d| node[d] != other[d] && node[1 - d] == other[1 - d])
                else {
                    continue;
                };
                let (per_spacing, wall) = (operator.per_spacing[d], operator.side_at(node, d));
                matrix[a][b] = per_spacing * per_spacing * if wall.is_some() { 2.0 } else { 1.0 };
                // The wall pressure pushes the velocity beside it, whose slope is in its own row (2.10).
                if let (Some((_, inward)), P) = (wall, b) {
                    matrix[d][a] = -0.5 * inward as f64 * per_spacing;
                    matrix[a][d] = -4.0 * inward as f64 * operator.viscosity * per_spacing.powi(3);
                }
            }
        }
        let change = solve(matrix, side);
        (0..P).for_each(|c| self.state[c][operator.place(inner)] += change[c]);
        (P..N).for_each(|a| self.state[P][operator.place(nodes[a - P])] += change[a]);
    }

    fn relax_open_node(&mut self, node: [usize; 2]) {
        let (residual, block) = (self.residual_at(node), self.momentum_block_at(node));
        for (k, diagonal) in [block[0][0], block[1][1], 1.0].into_iter().enumerate() {
            self.state[k][self.operator.place(node)] += residual[k] / diagonal;
        }
    }
}

/// Gaussian elimination. The blocks are dominated by their diagonals, and need no pivoting.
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
