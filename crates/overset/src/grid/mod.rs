//! One structured grid: its axes, mapping and metric terms, and where its nodes are stored.

mod block;
mod cache;
mod chain_rule;
mod component;
mod formula;
mod layout;
mod line;
mod metric;
mod order;
mod partition;
mod runs;

pub(crate) use block::ROUNDING;
pub use block::{Block, Location};
pub(crate) use cache::{MovedCache, NodeCache};
pub use component::{Component, Face, Geometry, Surface};
pub(crate) use component::{Obstacle, Origin};
pub use formula::Formula;
pub use layout::{Layout, Node, NodeBox, shifted};
pub use line::{AxisLocation, Line, Weights};
pub use metric::{Metric, MetricTerms};
pub(crate) use order::MAX_WIDTH;
pub use order::Order;
pub use partition::Partition;
pub use runs::{Run, Runs};
