//! The split-step scheme on one composite grid.
//!
//! `step` is the algorithm of a time step, and `integration` has its predictor and corrector.
//! `discretisation` has the equations in space, which the steady solver shares.

mod discretisation;
mod integration;
mod output;
mod setup;
mod step;

pub(crate) use discretisation::{DataScales, Discretisation};
pub(crate) use setup::Setup;
pub(crate) use step::Scheme;

pub(crate) use output::flow;
