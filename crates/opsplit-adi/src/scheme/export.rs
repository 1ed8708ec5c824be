//! From the solver's arrays to the shared [`Flow`].

use grid_core::{End, Field, Flow, Grid, Patch};
use ndarray::Array2;

use super::{AdiLevel, Fields, oriented, oriented_mut};

impl AdiLevel {
    /// The present iterate. The pressure has zero mean over the box (1.7).
    pub(crate) fn flow(&self) -> Flow<2> {
        let grid = Grid::new(self.metrics.each_ref().map(|metric| metric.axis.clone()));
        let velocity = [0, 1].map(|d| {
            let (faces, last) = (oriented(&self.state.velocity[d], d), self.cells()[d] + 1);
            Field::from_indices(grid.staggered(d), |index| match (index[d], index[1 - d]) {
                (0, line) => faces[[0, line]].midpoint(faces[[1, line]]),
                (k, line) if k == last => faces[[k, line]].midpoint(faces[[k - 1, line]]),
                (k, line) => faces[[k, line]],
            })
        });
        let pressure = self.whole_pressure();
        let pressure = Field::from_indices(grid, |index| pressure[index]);
        Flow::new([Patch::new(velocity, pressure)], self.max_divergence())
    }

    fn whole_pressure(&self) -> Array2<f64> {
        let mut pressure = self.with_wall_pressure();
        let ([x, y], [nx, ny]) = (&self.metrics, self.cells());
        let (mut sum, [force_x, force_y]) = (0.0, self.mean_force);
        let trapezoid = |k, last| if k == 0 || k == last { 0.5 } else { 1.0 };
        for j in 0..=ny {
            for i in 0..=nx {
                pressure[[i, j]] += force_x * (x.nodes()[i] - x.axis.low())
                    + force_y * (y.nodes()[j] - y.axis.low());
                let area = trapezoid(i, nx) * trapezoid(j, ny) / (x.per_width[i] * y.per_width[j]);
                sum += pressure[[i, j]] * area;
            }
        }
        pressure - sum / (x.axis.length() * y.axis.length())
    }

    /// The pressure with the wall values that satisfy the momentum equation beside the walls. The
    /// scheme has none in the corners, so those are extrapolated.
    fn with_wall_pressure(&self) -> Array2<f64> {
        let mut residuals = Fields::zeros(&self.metrics);
        self.write_residual(&mut residuals, &mut self.row_buffers.clone());
        let (mut pressure, cells) = (self.state.pressure.clone(), self.cells());
        for d in 0..2 {
            let residual = oriented(&residuals.velocity[d], d);
            let mut pressure = oriented_mut(&mut pressure, d);
            for end in End::BOTH {
                let (wall, face) = end.pick((0, 1), (cells[d], cells[d]));
                let reach = end.outward() / self.metrics[d].per_gap[face];
                for line in 1..cells[1 - d] {
                    pressure[[wall, line]] += reach * residual[[face, line]];
                }
            }
        }
        let [columns, rows] = cells.map(|n| [(0, 1), (n, n - 1)]);
        for (i, inner_i) in columns {
            for (j, inner_j) in rows {
                pressure[[i, j]] =
                    pressure[[inner_i, j]] + pressure[[i, inner_j]] - pressure[[inner_i, inner_j]];
            }
        }
        pressure
    }
}
