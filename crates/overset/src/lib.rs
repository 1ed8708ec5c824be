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

mod assembly;
mod block;
mod body;
mod bounds;
mod builder;
mod component;
mod composite;
mod difference;
mod division;
mod error;
mod exchange;
mod fitting;
mod formula;
mod frame;
mod ghosts;
mod gradient;
mod laplacian;
mod layout;
mod line;
mod metric;
mod metrics;
mod moving;
mod order;
mod outline;
mod partition;
mod parts;
mod quadrature;
mod runs;
mod sampling;
mod shapes;
mod share;
mod sharing;
mod shells;
mod stencil;
mod tables;

pub use block::Block;
pub use body::Body;
pub use builder::Builder;
pub use component::{Component, Face, Geometry, Surface};
pub use composite::{Composite, Status};
pub use error::{AssemblyError, Cause, MappingFault, Remedy, SampleError};
pub use exchange::Receiver;
pub use formula::Formula;
pub use frame::Frame;
pub use grid_core::{Axis, AxisError, Mapping, Point, Side};
pub use layout::{Layout, Node, NodeBox};
pub use metric::MetricTerms;
pub use order::Order;
pub use quadrature::Quadrature;
pub use ranks::{self, Ranks};
pub use runs::{Run, Runs};
pub use sampling::Probe;
pub use shapes::RoundedCorner;
pub use stencil::Stencil;

// For Lapwing's own crates. These may change in any release.
#[doc(hidden)]
pub use self::{
    block::Site,
    division::Division,
    ghosts::{GhostLines, GhostRule, extrapolation_terms},
    gradient::Gradient,
    laplacian::Laplacian,
    layout::shifted,
    line::{Line, Spot, Weights},
    metric::Metric,
};
