//! The difference scheme on one domain, and one pass of the iteration on it.

mod annulus;
mod derivative;
mod edges;
mod galerkin;
mod laplacian;
mod lubrication;
mod rectangle;
mod rings;
mod runs;
mod subdomain;

pub(crate) use rings::Rings;
pub(crate) use subdomain::{Changes, Subdomain};
