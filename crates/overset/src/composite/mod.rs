//! The composite grid that users hold: building it, moving its grids, and dividing it among ranks.

mod builder;
mod census;
mod grid;
mod moving;
mod ranks;
mod specification;

pub use builder::Builder;
pub use grid::Composite;
