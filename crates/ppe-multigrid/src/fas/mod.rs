//! The paper's iteration (§4): the full approximation scheme, with collective relaxation.

mod blocks;
mod cycling;
mod poisson;
mod relaxation;

pub(crate) use cycling::Fas;

pub(crate) const BYTES_PER_CELL: usize = 160;
