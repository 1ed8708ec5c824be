//! What can go wrong.

use crate::Formula;

/// Why weights could not be found or applied.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The point is beyond the grid, in a hole, or in a gap narrower than the formula's stencil.
    #[error(
        "no stencil of {formula:?} surrounds the point {position:?}: extend or refine the donor \
         grid there, or shrink its holes"
    )]
    #[non_exhaustive]
    NoDonor {
        /// The point.
        position: Vec<f64>,
        /// The formula.
        formula: Formula,
    },
    /// The formula cannot be used on this grid at all.
    #[error("{formula:?} cannot interpolate from this grid: it needs {needs}")]
    #[non_exhaustive]
    Unsuited {
        /// The formula.
        formula: Formula,
        /// What the grid or the formula lacks.
        needs: &'static str,
    },
    /// A slice does not have one entry for each node, or for each point.
    #[error("a slice has {found} entries: give {expected}, one for each node or point")]
    #[non_exhaustive]
    Length {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { expected, found }) }
}
