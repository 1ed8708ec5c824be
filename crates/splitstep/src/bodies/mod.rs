//! Rigid bodies: their position, their prescribed or free motion, and the loads on them.

mod loads;
mod motion;
mod placement;

pub(crate) use loads::{Wall, Walls, body_number, exact_normal};
pub use motion::Motion;
pub(crate) use motion::{Law, Path};
pub use placement::Placement;
pub(crate) use placement::{Twist, angular, cross, effect, resized, twist, wrench};
