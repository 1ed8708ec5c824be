//! Shapes and rigid frames, and what is asked of them: inside or not, distance, normal and curvature.
//! Nothing here knows of grids.

mod bounds;
mod curve;
mod ellipsoid;
mod frame;
mod outline;
mod polygon;
mod solid;
mod spline;

pub(crate) use bounds::BoundingBox;
pub(crate) use curve::{Curve, CurvePoint, Rounding};
pub(crate) use ellipsoid::{Cylinder, Ellipsoid};
pub use frame::Frame;
pub(crate) use frame::Placed;
pub(crate) use outline::Outline;
pub(crate) use polygon::Polygon;
pub(crate) use solid::Solid;
pub(crate) use spline::Spline;
