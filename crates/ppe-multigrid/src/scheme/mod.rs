//! The discrete equations on one grid.
//!
//! u, v and p share the nodes. Each node has three equations, per unit area: momentum (3.2) and the
//! pressure equation (2.5), or what the boundary puts in their place.

mod boundary;
mod data;
mod flux;
mod interior;
mod level;
mod operator;
mod rows;

pub(crate) use data::{Scales, side_kind};
pub(crate) use level::Output;
pub(crate) use level::{Fields, PpeLevel};
pub(crate) use operator::{Operator, P, SideKind};

#[cfg(test)]
mod tests;
