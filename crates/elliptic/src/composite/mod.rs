//! Multigrid on overlapping grids: a global correction, then a local one.
//!
//! Coarse levels of overlapping grids would need overlaps that grow with their cells, and thin
//! grids around bodies have no room for them. Here only the background is coarsened across the
//! domain, so every grid that assembles can be solved on.

mod band;
mod global;
mod local;
mod overlap;
mod prolongation;

pub(crate) use global::GlobalCorrection;
pub(crate) use local::LocalCorrection;
