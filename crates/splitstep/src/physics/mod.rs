//! The fluid and the body force.

mod fluid;
mod forcing;
mod well_balanced;

pub(crate) use fluid::Fluid;
pub(crate) use forcing::{Forcing, ScalarFunction, sample_field};
