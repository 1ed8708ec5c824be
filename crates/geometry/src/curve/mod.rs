//! Segments, the curves that they make, and curves through points.

mod chain;
mod corners;
mod segment;
mod spline;

pub use chain::{Curve, CurvePoint};
pub use corners::Smoothing;
pub use segment::Segment;
pub(crate) use segment::{right_of, root};
pub(crate) use spline::{End, spline};
