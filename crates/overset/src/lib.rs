//! Overlapping grids in two and three dimensions, built with no help from the user.
//!
//! | Idea | Type |
//! |---|---|
//! | What to cover | a background [`Component`], [`Body`]s and patches, listed in a [`Builder`] |
//! | The result | a [`Composite`] of [`Block`]s, with a [`Status`] for each node |
//! | Between blocks | [`Composite::exchange`] and [`Runs::reduce`], and nothing else |
//! | Among processes | [`Composite::divided`] |
//! | Reading a function | [`Probe`], [`Quadrature`] |
//!
//! ```
#![doc = include_str!("../examples/quickstart.rs")]
//! ```

mod composite;
mod connectivity;
mod decomposition;
mod error;
mod generation;
mod grid;
mod operators;

pub use composite::{Builder, Composite};
pub use connectivity::{Receiver, Status, Stencil};
pub use error::{AssemblyError, Cause, MappingFault, Remedy, SampleError};
pub use generation::{Body, FittedWall, RoundedCorner};
pub use geometry::{self, Frame};
pub use grid::{
    Block, Component, Face, Formula, Geometry, Layout, MetricTerms, Node, NodeBox, Order, Run,
    Runs, Surface,
};
pub use grid_core::{Axis, AxisError, Mapping, Point, Side};
pub use operators::{Probe, Quadrature};
pub use ranks::{self, Ranks};

/// What Lapwing's own solvers discretise with. Like the methods marked `#[doc(hidden)]`, it may change
/// in any release.
#[doc(hidden)]
pub mod discrete {
    pub use crate::grid::{AxisLocation, Line, Location, Metric, Partition, Weights, shifted};
    pub use crate::operators::{GhostLines, GhostRule, Gradient, Laplacian, extrapolation_terms};
}
