//! Files for flows on overlapping grids. Each is written whole or not at all.
//!
//! | To | Use |
//! |---|---|
//! | Open a flow in ParaView | [`vtk::Series`] |
//! | Load it in NumPy | [`write_npz`] |
//! | Write a table | [`write_csv`] |
//! | Draw it, its grids, or a history | [`plot`] |
//! | Stop and go on | [`Checkpoint`] |
//! | Read a shape from a table of points, SVG or DXF | [`read_drawing`] |
//! | Read the points of an aerofoil or another single loop | [`read_outline`] |
//! | Read a shape from PNG or NumPy | [`read_mask`] |
//!
//! ```no_run
#![doc = include_str!("../examples/quickstart.rs")]
//! ```

mod atomic;
mod checkpoint;
mod error;
mod npz;
pub mod plot;
mod shapes;
mod shares;
mod snapshot;
mod system;
mod table;
mod text;
pub mod vtk;
mod xml;

pub use atomic::write_atomically;
pub use checkpoint::Checkpoint;
pub use error::{CheckpointFault, Error, OutlineFault, ShapeFault};
pub use grid_core::{Axis, Field, Flow, Grid, Patch, Point};
pub use npz::write_npz;
pub use ranks::Ranks;
pub use shapes::{Drawing, Mask, read_drawing, read_mask, read_outline};
pub use snapshot::Snapshot;
pub use table::write_csv;
pub use text::read_text;

// For Lapwing's own crates. These may change in any release.
#[doc(hidden)]
pub use self::{
    atomic::{partial_path, sync_files},
    shapes::{drawing_from_bytes, mask_from_bytes, read_outline_v1},
    shares::Shares,
    system::is_unsupported,
};
