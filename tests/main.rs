//! Tests that span crates: each method against the exact solutions of `validate`.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod opsplit_adi;
mod ppe_multigrid;
mod stokes_sor;
