//! The errors of the solvers, as this crate passes them on.

/// What any of the solvers may say.
pub(crate) type SolverError = Box<dyn std::error::Error + Send + Sync>;
