//! From the user's domains to the role of every node. Nothing here knows the difference scheme.

mod balance;
mod boundary;
mod layout;
mod roles;
mod topology;

pub(crate) use balance::check_mass_balance;
pub(crate) use boundary::Boundary;
pub(crate) use layout::{Layout, Step};
pub(crate) use roles::{BoundaryNode, Role, assign_roles};
pub(crate) use topology::check_topology;
