//! What can go wrong.

use std::fmt;

use grid_core::{GridError, IterationError, ProblemError, Side, StoppingError};

/// Why a [`Solver`](crate::Solver) could not be made, or did not converge.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is wrong in itself, or has a condition that the method cannot treat.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The tolerance or the step limit is out of range.
    #[error(transparent)]
    Stopping(#[from] StoppingError),
    /// The iteration ended short of its tolerance.
    #[error(transparent)]
    Iteration(#[from] IterationError),
    /// The grid does not suit the method.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// Every side is open or periodic, so nothing fixes the velocity.
    #[error(
        "every side is an outflow, a traction or periodic: make at least one a wall or a velocity"
    )]
    NoVelocitySide,
    /// A side is periodic, and the one opposite is not.
    #[error("the {side} side is periodic and the opposite one is not: make both so, or neither")]
    #[non_exhaustive]
    UnpairedPeriodicSide {
        /// The periodic one.
        side: Side,
    },
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
