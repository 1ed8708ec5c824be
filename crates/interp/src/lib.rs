//! Interpolation from a structured grid to scattered points, computed once and applied many times.
//!
//! ```
#![doc = include_str!("../examples/quickstart.rs")]
//! ```
//!
//! A [`Donor`] is a grid, perhaps with holes. A [`Formula`] gives the weights of its nodes at a
//! point. A [`Transfer`] holds them for many points and applies them without allocating; a
//! [`VectorTransfer`] also rotates the components from the donor's [`Frame`] to each receiver's.
//!
//! Values are flat slices in the order of [`Grid::indices`]: the first direction runs fastest.
//! Nothing is ever extrapolated: a point that no stencil surrounds is an [`Error`].

mod donor;
mod error;
mod formula;
mod fourier;
mod frame;
mod six_point;
mod transfer;

pub use donor::Donor;
pub use error::Error;
pub use formula::{Formula, Radial};
pub use frame::Frame;
pub use grid_core::{Axis, AxisError, Grid, Mapping, Point, Polar, Rotation};
pub use transfer::{Transfer, VectorTransfer};
