//! The difference scheme on one grid, and one step of the splitting.
//!
//! Walls lie on the pressure lines 0 and N. The velocity component along an axis lies on the faces
//! 0..=N+1 between them, face k at x_{k−½}. Boundary data fix the two faces on either side of each
//! wall, so the unknowns are the faces 2..N and the pressure nodes 1..N.

mod banded;
mod boundary;
mod export;
mod fields;
mod level;
mod line;
mod measure;
mod metric;
mod physics;
mod residual;
mod scratch;
mod spread;
mod sweep;

pub(crate) use fields::{Fields, Location, oriented, oriented_mut, row};
pub(crate) use level::AdiLevel;
pub(crate) use measure::Scales;
pub(crate) use metric::Metric;
pub(crate) use physics::Physics;

#[cfg(test)]
mod tests;
