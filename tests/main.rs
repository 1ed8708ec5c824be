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
