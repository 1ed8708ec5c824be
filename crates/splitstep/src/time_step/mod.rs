//! The choice of the time step: `cfl` estimates the stability limit, and `control` picks Δt.

mod cfl;
mod control;
mod step;

pub(crate) use cfl::{AtomicMax, Cfl, CflEstimate, Stability};
pub(crate) use control::{Clock, DataChange, StepControl, VelocityChange};
pub(crate) use step::{DampingRate, Step, Treatment};
