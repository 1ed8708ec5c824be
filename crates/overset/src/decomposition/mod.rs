//! Domain decomposition among MPI ranks.
//!
//! All ranks number the slots alike, so no kernel knows of the cuts. A rank *owns* one piece of each
//! block, and also *holds* a halo of copies around it. It writes to no other slot but a few donors, and
//! the system gives no memory to the pages of a zeroed array that are never written.

mod balance;
mod subdomain;

pub(crate) use balance::partition_blocks;
pub(crate) use subdomain::{Subdomain, slot_owner};
