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
