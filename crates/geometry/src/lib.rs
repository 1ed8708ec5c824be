//! Shapes, and what a flow solver asks of them. Nothing here knows of grids, flow or files.
//!
//! | Idea | Type |
//! |---|---|
//! | Inside or not, where a segment crosses the surface, the nearest point | [`Solid`], [`Shape`] |
//! | Any plane shape, with its unions, differences and periodic images | [`Outline`] |
//! | One line around or through it | a [`Curve`] of [`Segment`]s |
//! | Whether points are a polygon or sample a curve | [`Smoothing`] |
//! | A rigid motion | [`Frame`] |
//!
//! ```
#![doc = include_str!("../examples/quickstart.rs")]
//! ```

mod bounds;
mod curve;
mod ellipsoid;
mod error;
mod fairing;
mod frame;
mod outline;
mod shape;

pub use bounds::BoundingBox;
pub use curve::{Curve, Segment, Smoothing};
pub use error::Error;
pub use frame::Frame;
pub use grid_core::Point;
pub use outline::{Fill, Outline};
pub use shape::{Crossing, Passage, Place, Shape, Solid, SurfacePoint};

/// What Lapwing's grid generator builds on. It may change in any release.
#[doc(hidden)]
pub mod fitting {
    pub use crate::curve::CurvePoint;
    pub use crate::ellipsoid::{Cylinder, Ellipsoid};
    pub use crate::fairing::{Faired, Fairing};
    pub use crate::frame::Placed;
}
