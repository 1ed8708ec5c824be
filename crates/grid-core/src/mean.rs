//! The mean of a quantity over the area that its grids cover.

use crate::{Field, Scalar, indices};

/// A cell that a later grid covers in part is divided so many times each way.
const PARTS: usize = 8;

impl Scalar<2> {
    /// The mean over the area, by the trapezoidal rule, with overlaps counted once.
    pub fn mean(&self) -> f64 {
        let (mut integral, mut total) = (0.0, 0.0);
        for (k, field) in self.fields().iter().enumerate() {
            let (grid, values, later) =
                (field.grid(), field.node_values(), &self.fields()[k + 1..]);
            let row = grid.shape()[0];
            let line = |j: usize| (0..row).map(|i| grid.node([i, j])).collect::<Vec<_>>();
            let (mut low, mut high) = (Vec::new(), line(0));
            for [i, j] in indices(grid.cells()) {
                if i == 0 {
                    low = std::mem::replace(&mut high, line(j + 1));
                }
                let at = |offset: usize| values[i + row * j + offset];
                let [Some(p), Some(q), Some(r), Some(s)] = [at(0), at(1), at(row + 1), at(row)]
                else {
                    continue;
                };
                let (sum, [a, b, c, d]) =
                    (p + q + r + s, [low[i], low[i + 1], high[i + 1], high[i]]);
                let area =
                    0.5 * ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])).abs();
                let area = area
                    * if later.is_empty() { 1.0 } else { uncovered_fraction(field, [i, j], later) };
                (integral, total) = (integral + area * sum / 4.0, total + area);
            }
        }
        integral / total
    }
}

fn uncovered_fraction(field: &Field<2>, cell: [usize; 2], later: &[Field<2>]) -> f64 {
    let grid = field.grid();
    let is_free = |fractions: [f64; 2]| {
        let coordinates = [0, 1].map(|d| {
            let nodes = &grid.axes()[d].nodes()[cell[d]..];
            nodes[0] + fractions[d] * (nodes[1] - nodes[0])
        });
        later.iter().all(|other| other.at(grid.position(coordinates)).is_err())
    };
    match indices([2, 2]).filter(|corner| is_free(corner.map(|k| k as f64))).count() {
        0 => 0.0,
        4 => 1.0,
        _ => {
            let centers = indices([PARTS; 2]).map(|k| k.map(|k| (k as f64 + 0.5) / PARTS as f64));
            centers.filter(|&center| is_free(center)).count() as f64 / (PARTS * PARTS) as f64
        }
    }
}
