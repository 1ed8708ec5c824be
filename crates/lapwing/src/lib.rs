//! Laminar flow from a short case file, with no meshing step: all that the `lapwing` command does,
//! for a program.
//!
//! | To | Use |
//! |---|---|
//! | Read a case, and change its keys | [`Case`], [`example`] |
//! | Validate it, and estimate its memory | [`Case::check`] |
//! | Step it, or run it with an observer | [`Case::start`], [`Simulation`] |
//! | Read results | [`Summary`], [`Simulation::history`], [`Simulation::sample`], [`Simulation::fields`] |
//! | Write files and checkpoints, or resume | [`Case::with_folder`] |
//! | Get error bars | [`Case::converge`] |
//!
//! ```
#![doc = include_str!("../examples/in_memory.rs")]
//! ```
//!
//! The library prints nothing, catches no signal and has no global state, so several cases can run
//! at once. The solvers use the current `rayon` pool.

mod api;
mod case;
mod communicator;
mod converge;
mod document;
mod error;
mod formula;
mod method;
mod output;
mod remedy;
mod run;
mod solver_error;
mod text;

pub use api::{Case, Check, example, examples};
pub use case::Method;
pub use communicator::Communicator;
pub use converge::{ErrorEstimate, GridRun, Plan, Study, Verdict};
pub use error::{Error, ErrorKind};
pub use grid_core::Progress;
pub use method::FailedMethod;
pub use output::folder::Mode;
pub use output::table::{History, Table};
pub use ranks::Ranks;
pub use run::{
    BodyResult, Coefficients, GridFields, Overview, ProbeResult, Simulation, Status, Summary,
};

// For Lapwing's own crates. These may change in any release.
#[doc(hidden)]
pub use self::text::{brief, percent};
