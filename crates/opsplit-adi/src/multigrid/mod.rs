//! The default iteration: FAS multigrid with the splitting as its smoother.

mod acceleration;
mod coarse;
mod curl;
mod driver;
mod hierarchy;
mod newton;
mod potential;
mod start;
mod transfer;

pub(crate) use driver::Multigrid;
