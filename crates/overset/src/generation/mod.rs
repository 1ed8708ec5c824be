//! Grid generation: body-fitted grids, sized from the background around them.

mod body;
mod cylinder;
mod distribution;
mod ellipsoid;
mod explicit;
mod extrusion;
mod o_grid;
mod outline;
mod plan;
mod sizing;
mod spline;
mod v1;

pub use body::Body;
pub(crate) use body::check_frame;
pub use plan::{FittedWall, RoundedCorner};
pub(crate) use sizing::fit_all;
