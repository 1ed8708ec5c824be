//! What can be wrong with the text of a case.

use crate::formula::FormulaFault;
use crate::remedy::Advised;
use crate::solver_error::SolverError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("this is not valid TOML ({reason}): {hint}")]
    Syntax { reason: String, hint: &'static str },
    #[error(
        "the case has {found} words and signs, and {limit}: shorten its longest list, as by \
         giving `lines` in place of many `probes`"
    )]
    TooLong { found: usize, limit: String },
    #[error("--set needs KEY=VALUE, such as fluid.viscosity=0.01")]
    Override,
    #[error("there is no `{key}` to set: {hint}")]
    NothingToSet { key: String, hint: String },
    #[error("`{key}` is not a key of {table}: {hint}")]
    UnknownKey { key: String, table: String, hint: String },
    #[error("`{0}` is given twice, in different spellings: remove one")]
    Repeated(String),
    #[error("{table} needs {keys}: add it")]
    Missing { table: String, keys: String },
    #[error("`{0}` and `{1}` exclude each other: remove one")]
    Both(&'static str, &'static str),
    #[error("`{key}` is {found}: give {expected}")]
    Expected { key: String, found: String, expected: String },
    #[error("`{key}` cannot be \"{word}\": {hint}")]
    UnknownWord { key: String, word: String, hint: String },
    #[error(transparent)]
    Formula(#[from] FormulaFault),
    #[error("`{key}` cannot depend on {variable}{reason}")]
    Variable { key: String, variable: &'static str, reason: &'static str },
    #[error("`{key}` {reason}")]
    Unsuited { key: String, reason: String },
    #[error("`{0}` cannot name a constant: use letters, digits and _, and not x, y, z, t, and, or")]
    ConstantName(String),
    /// The case reads well, but a grid, a method or a file that it names refuses it.
    #[error("{}", Advised(.0))]
    Refused(SolverError),
}

impl Fault {
    pub(crate) fn refused(error: impl Into<SolverError>) -> Self {
        Self::Refused(error.into())
    }
}
