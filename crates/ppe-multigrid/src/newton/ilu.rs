//! A level's upwind Jacobian, and its incomplete factorisation as a smoother.
//!
//! The upwind equations join a node to four neighbours only, so the factors differ from the matrix
//! just on the diagonal: M = (D + L)D⁻¹(D + U).

use super::block::{Block, inverse, product, subtract, times};
use crate::jacobian::differentiate;
use crate::scheme::{Fields, Level, Scales};

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    /// To the neighbours before, in x and in y, and to those after.
    lower: [Block; 2],
    upper: [Block; 2],
    diagonal: Block,
    per_pivot: Block,
}

#[derive(Clone, Debug)]
pub(super) struct Ilu {
    pitch: usize,
    rows: Vec<Row>,
    /// With a row of zeros before and after, for the neighbours that are not there.
    padded: Vec<[f64; 3]>,
}

impl Ilu {
    pub(super) fn new(level: &Level) -> Self {
        let (pitch, count) = (level.operator.pitch(), level.operator.node_count());
        Self { pitch, rows: vec![Row::default(); count], padded: vec![[0.0; 3]; count + 2 * pitch] }
    }

    /// Takes the Jacobian at the level's state, with `drag` added to the momentum diagonal.
    ///
    /// The factors are unstable where shear makes a block indefinite, or where slow fluid has a
    /// diagonal below the damping rate. The pivots are enlarged there.
    pub(super) fn factor(
        &mut self,
        level: &mut Level,
        scales: &Scales,
        drag: f64,
        scratch: &mut [Fields; 2],
    ) {
        let (operator, rows) = (level.operator, &mut self.rows);
        rows.fill(Row::default());
        differentiate(level, scales, scratch, |(node, equation), (other, field), derivative| {
            let row = &mut rows[operator.place(node)];
            let block = match (0..2).find(|&d| other[d] != node[d]) {
                None => &mut row.diagonal,
                // A damped wall row reaches these weakly, and they are left to the outer iteration.
                Some(0) if other[1] != node[1] => return,
                Some(d) if other[d] < node[d] => &mut row.lower[d],
                Some(d) => &mut row.upper[d],
            };
            block[equation][field] = derivative;
        });
        for k in 0..rows.len() {
            (0..2).for_each(|c| rows[k].diagonal[c][c] += drag);
            let mut pivot = rows[k].diagonal;
            let shear = pivot[0][1].abs() + pivot[1][0].abs();
            if !operator.is_given([k % self.pitch, k / self.pitch], 0) {
                (0..2).for_each(|c| pivot[c][c] = (pivot[c][c] + shear).max(operator.damping));
            }
            for (d, stride) in
                [1, self.pitch].into_iter().enumerate().filter(|&(_, stride)| stride <= k)
            {
                let before = &rows[k - stride];
                let fill =
                    product(&rows[k].lower[d], &product(&before.per_pivot, &before.upper[d]));
                pivot
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(fill.as_flattened())
                    .for_each(|(entry, fill)| *entry -= fill);
            }
            rows[k].per_pivot = inverse(&pivot);
        }
    }

    /// Adds M⁻¹·`residual` to `solution`.
    pub(super) fn smooth(&mut self, residual: &Fields, solution: &mut Fields) {
        let (pitch, x) = (self.pitch, &mut self.padded[..]);
        for (k, row) in self.rows.iter().enumerate() {
            let side =
                subtract([residual[0][k], residual[1][k], residual[2][k]], &row.lower[1], x[k]);
            x[k + pitch] = times(&row.per_pivot, subtract(side, &row.lower[0], x[k + pitch - 1]));
        }
        for (k, row) in self.rows.iter().enumerate().rev() {
            let pull = subtract(
                subtract([0.0; 3], &row.upper[1], x[k + 2 * pitch]),
                &row.upper[0],
                x[k + pitch + 1],
            );
            let change = times(&row.per_pivot, pull);
            for field in 0..3 {
                x[k + pitch][field] += change[field];
                solution[field][k] += x[k + pitch][field];
            }
        }
    }

    /// Writes `side` − A·`solution`.
    pub(super) fn residual(&mut self, side: &Fields, solution: &Fields, residual: &mut Fields) {
        let (pitch, x) = (self.pitch, &mut self.padded[..]);
        for k in 0..self.rows.len() {
            x[k + pitch] = [solution[0][k], solution[1][k], solution[2][k]];
        }
        for (k, row) in self.rows.iter().enumerate() {
            let own = k + pitch;
            let mut rest = subtract([side[0][k], side[1][k], side[2][k]], &row.diagonal, x[own]);
            for (d, stride) in [1, pitch].into_iter().enumerate() {
                rest = subtract(
                    subtract(rest, &row.lower[d], x[own - stride]),
                    &row.upper[d],
                    x[own + stride],
                );
            }
            (0..3).for_each(|field| residual[field][k] = rest[field]);
        }
    }
}
