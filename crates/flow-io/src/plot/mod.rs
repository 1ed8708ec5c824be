//! PNG pictures of flows, grids and histories. The font is built in.

mod canvas;
mod chart;
mod contour;
mod flow;
mod frame;
mod grids;
mod map;
mod raster;
mod section;
mod streamlines;
mod ticks;
mod view;

pub use chart::{Chart, Scale};
pub use flow::{FlowPlot, Quantity};
pub(crate) use grids::Layer;
pub use grids::{GridPlot, Role};
pub use view::{Plane, View};

// For the reports of `xtask`. These may change in any release.
#[doc(hidden)]
pub use self::{canvas::Stroke, map::Map};
