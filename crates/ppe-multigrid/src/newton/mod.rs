//! The default iteration: Newton corrections by a linear multigrid cycle, under Anderson acceleration.

mod driver;
mod ilu;
mod mixing;
mod preconditioner;
mod wavefront;

pub(crate) use driver::Newton;
