//! What can go wrong.

use std::fmt;

use grid_core::{GridError, IterationError, ProblemError, StoppingError};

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
    /// The increment of fictitious time is out of range.
    #[error("tau is {tau}: give a finite, positive value, or let the solver choose it")]
    #[non_exhaustive]
    Tau {
        /// The value given.
        tau: f64,
    },
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
