//! The stream function of Table 4.1.
//!
//! The paper does not define it. With its corners the lid's flux does not close, so definitions
//! differ by O(h). The table's is the five-point solution of Δψ = u_y − v_x with ψ = 0 on the walls.

use elliptic::{Condition, Solver, Tolerance};
use grid_core::{Field, Flow};
use overset::{Component, Composite};

use crate::study::StudyError;

/// For a flow from `opsplit-adi` on square cells.
pub(super) fn stream_function(flow: &Flow<2>) -> Result<Field<2>, StudyError> {
    let grid = flow.pressure().fields()[0].grid();
    let [u, v] = flow.velocity().each_ref().map(|component| component.fields()[0].values());
    let h = grid.axes()[0].max_spacing();
    // Velocities are averaged to the nodes and differenced centrally.
    let source = |position: [f64; 2]| {
        let [i, j] = position.map(|x| (x / h).round() as usize);
        let (u, v) = (|j| u[[i, j]] + u[[i + 1, j]], |i| v[[i, j]] + v[[i, j + 1]]);
        (u(j + 1) - u(j - 1) - v(i + 1) + v(i - 1)) / (4.0 * h)
    };
    let cavity = Composite::builder(Component::cartesian("cavity", grid.axes().clone())).build()?;
    let builder = Solver::builder(cavity).boundaries(Condition::Dirichlet);
    let mut solver = builder.tolerance(Tolerance::RelativeOrRounding(0.0)).build()?;
    let right_side = solver.right_side(source, |_| 0.0);
    let mut psi = vec![0.0; right_side.len()];
    solver.solve(&right_side, &mut psi)?;
    let layout = solver.grid().blocks()[0].layout();
    Ok(Field::from_indices(grid.clone(), |node| psi[layout.slot(node.map(|k| k as isize))]))
}
