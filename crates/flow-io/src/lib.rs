//! Files for flows on overlapping grids. Each is written whole or not at all.
//!
//! | To | Use |
//! |---|---|
//! | Open a flow in ParaView | [`vtk::Series`] |
//! | Load it in NumPy | [`write_npz`] |
//! | Write a table | [`write_csv`] |
//! | Draw it, its grids, or a history | [`plot`] |
//! | Stop and go on | [`Checkpoint`] |
//! | Read an aerofoil or another outline | [`read_outline`] |
//!
//! ```no_run
#![doc = include_str!("../examples/quickstart.rs")]
//! ```

mod atomic;
mod checkpoint;
mod error;
mod npz;
mod outline;
pub mod plot;
mod shares;
mod snapshot;
mod system;
mod table;
mod text;
pub mod vtk;
mod xml;

pub use atomic::write_atomically;
pub use checkpoint::Checkpoint;
pub use error::{CheckpointFault, Error, OutlineFault};
pub use grid_core::{Axis, Field, Flow, Grid, Patch, Point};
pub use npz::write_npz;
pub use outline::read_outline;
pub use ranks::Ranks;
pub use snapshot::Snapshot;
pub use table::write_csv;
pub use text::read_text;

// For Lapwing's own crates. These may change in any release.
#[doc(hidden)]
pub use self::{
    atomic::{partial_path, sync_files},
    shares::Shares,
    system::is_unsupported,
};
