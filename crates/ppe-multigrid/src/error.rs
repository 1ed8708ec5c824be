//! What can go wrong.

use std::fmt;

use grid_core::{IterationError, MemoryError, ProblemError, StoppingError};

/// With fewer, one relaxation block would hold the pressures of two opposite walls.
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
    /// The grid needs more memory than the system will give.
    #[error(transparent)]
    Memory(#[from] MemoryError),
    /// An axis is too coarse for the scheme.
    #[error("the grid has {} x {} cells: give at least {MIN_CELLS} each way", cells[0], cells[1])]
    #[non_exhaustive]
    TooFewCells {
        /// The cells in x and y.
        cells: [usize; 2],
    },
    /// The grid is not Cartesian.
    #[error("the grid has a mapping, but this method needs a Cartesian one: use Grid::new")]
    MappedGrid,
    /// An axis has unequal cells.
    #[error(
        "the cells of an axis range from {least:e} to {most:e}: give equal ones, by Axis::uniform"
    )]
    #[non_exhaustive]
    StretchedAxis {
        /// The narrowest cell.
        least: f64,
        /// The widest cell.
        most: f64,
    },
    /// Every side is open, so nothing fixes the velocity.
    #[error("every side is an outflow or a traction: make at least one a wall or a velocity")]
    NoVelocitySide,
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
