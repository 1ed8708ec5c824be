//! Overset assembly, after Chesshire and Henshaw (1990). Grids go in; the status of each node and
//! the donor stencils come out.
//!
//! 1. Bodies cut [`holes`]. The nodes beside a hole or an overlap face are the fringe.
//! 2. Nodes that a grid of higher [`priority`] covers are blanked.
//! 3. Each inactive node that an active one reads gets [`donors`], which may be reactivated for it.
//!    One that finds none is an orphan.

mod assembly;
mod blocks;
mod donors;
mod enclosed;
mod exchange;
mod holes;
mod priority;
mod status;
mod stencil;

pub(crate) use assembly::Connectivity;
pub(crate) use blocks::check_sizes;
pub(crate) use exchange::Exchange;
pub use exchange::Receiver;
pub use status::Status;
pub(crate) use status::active_nodes;
pub use stencil::Stencil;
