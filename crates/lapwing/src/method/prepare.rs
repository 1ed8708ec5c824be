//! How a solver is asked for, and refused.

use std::sync::Arc;

use super::scheme::Scheme;
use super::solver::Solver;
use crate::case::ParsedCase;
use crate::error::Error;

/// Builds the grids and the solver. The scheme must be one that can solve the case.
pub(crate) type Prepare<const D: usize> =
    fn(&Arc<ParsedCase<D>>, Scheme) -> Result<Box<dyn Solver<D>>, Unready>;

/// Why there is no solver.
pub(crate) enum Unready {
    /// The data are wrong, whatever the method.
    Case(Error),
    /// Another method may do.
    Method(Error),
}

impl From<Error> for Unready {
    fn from(error: Error) -> Self {
        Self::Method(error)
    }
}
