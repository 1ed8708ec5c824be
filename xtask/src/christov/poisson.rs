//! The stream function of Table 4.1.
//!
//! The paper does not define it. With its corners the lid's flux does not close, so definitions
//! differ by O(h). The table's is the five-point solution of Δψ = u_y − v_x with ψ = 0 on the walls.

use std::f64::consts::PI;

use grid_core::{Field, Flow};
use ndarray::{Array2, Axis};
use rustdct::DctPlanner;

/// For a flow from `opsplit-adi` on square cells.
pub(super) fn stream_function(flow: &Flow<2>) -> Field<2> {
    let grid = flow.pressure().fields()[0].grid();
    let [u, v] = flow.velocity().each_ref().map(|component| component.fields()[0].values());
    let ([nx, ny], h) = (grid.cells(), grid.axes()[0].max_spacing());
    // Velocities are averaged to the nodes and differenced centrally; this is h² times the result.
    let mut psi = Array2::from_shape_fn([nx - 1, ny - 1], |(i, j)| {
        let (i, j) = (i + 1, j + 1);
        let (u, v) = (|j| u[[i, j]] + u[[i + 1, j]], |i| v[[i, j]] + v[[i, j + 1]]);
        (u(j + 1) - u(j - 1) - v(i + 1) + v(i - 1)) * h / 4.0
    });
    sine_transform(&mut psi);
    let eigenvalue =
        |k: usize, n: usize| -4.0 * (PI * (k + 1) as f64 / (2 * n) as f64).sin().powi(2);
    for ((i, j), mode) in psi.indexed_iter_mut() {
        *mode *= 4.0 / (nx * ny) as f64 / (eigenvalue(i, nx) + eigenvalue(j, ny));
    }
    sine_transform(&mut psi);
    let inside = |[i, j]: [usize; 2]| psi.get([i.checked_sub(1)?, j.checked_sub(1)?]).copied();
    Field::from_indices(grid.clone(), |index| inside(index).unwrap_or(0.0))
}

fn sine_transform(values: &mut Array2<f64>) {
    for axis in [Axis(0), Axis(1)] {
        let transform = DctPlanner::new().plan_dst1(values.len_of(axis));
        for mut lane in values.lanes_mut(axis) {
            let mut line = lane.to_vec();
            transform.process_dst1(&mut line);
            lane.assign(&ndarray::aview1(&line));
        }
    }
}
