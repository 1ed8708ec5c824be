//! What can go wrong.

use std::fmt;

use grid_core::{IterationError, MemoryError, ProblemError, StoppingError};

/// The fewest cells that leave a face between the fixed ones at either wall, with room to spare
/// for cubic sampling.
pub(crate) const MIN_CELLS: usize = 4;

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
    /// An axis is too coarse for the scheme.
    #[error("the grid has {} x {} cells: give at least {MIN_CELLS} each way", cells[0], cells[1])]
    #[non_exhaustive]
    TooFewCells {
        /// The cells in x and y.
        cells: [usize; 2],
    },
    /// The grid needs more memory than the system will give.
    #[error(transparent)]
    Memory(#[from] MemoryError),
    /// The grid is not Cartesian.
    #[error("the grid has a mapping, but this method needs a Cartesian one: use Grid::new")]
    MappedGrid,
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
