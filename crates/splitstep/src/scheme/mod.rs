//! The split-step scheme on one grid. `step` is the algorithm of a time step.

mod output;
mod setup;
mod step;

pub(crate) use setup::Setup;
pub(crate) use step::{DataScales, Scheme};

pub(crate) use output::flow;
