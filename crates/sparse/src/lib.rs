//! Linear systems with up to [`WIDTH`] unknowns at each node of a graph. It knows nothing of grids.
//!
//! [`Lu`] and [`Multigrid`] invert a [`BlockMatrix`] roughly, and [`Gmres`] makes up the rest. So
//! matrices and factors are stored in single precision, which halves the traffic to memory, while
//! all vectors are in double.
//!
//! Among ranks, each has the rows of its own nodes, with a [`Halo`], and all solves are collective.
//!
//! This crate serves Lapwing's others, and may change in any release.

mod block;
mod error;
mod gmres;
mod halo;
mod lu;
mod matrix;
mod multigrid;

pub use block::{Coupling, Values, WIDTH};
pub use error::MemoryError;
pub use gmres::{Gmres, Outcome, norm};
pub use halo::Halo;
pub use lu::Lu;
pub use matrix::BlockMatrix;
pub use multigrid::Multigrid;
