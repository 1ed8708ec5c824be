//! The paper's iteration (§4): the full approximation scheme, with collective relaxation.

mod blocks;
mod cycling;
mod relaxation;

pub(crate) use cycling::Fas;
