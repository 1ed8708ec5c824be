//! Tests that span crates: the methods against exact solutions and each other, the promises to users,
//! and the shape of the workspace.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod compatibility;
mod imports;
mod opsplit_adi;
mod ppe_multigrid;
mod similarity;
mod spans;
mod stokes_sor;

/// The observed orders of u, v and p, from their errors on grids of so many cells.
fn orders(runs: [(usize, [f64; 3]); 3]) -> [f64; 3] {
    let samples = |k: usize| runs.map(|(cells, errors)| (1.0 / cells as f64, errors[k]));
    [0, 1, 2].map(|k| validate::Refinement::from_iter(samples(k)).order())
}

/// Between walls at y = 0 and 1.
fn poiseuille([_, y]: [f64; 2]) -> [f64; 2] {
    [4.0 * y * (1.0 - y), 0.0]
}

/// The greatest at any node.
fn error_in_u(flow: &grid_core::Flow<2>, exact: impl Fn([f64; 2]) -> [f64; 2]) -> f64 {
    validate::Norms::of(flow.velocity()[0].points().map(|(at, u)| u - exact(at)[0])).max
}
