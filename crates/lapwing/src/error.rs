//! Why a case is refused, or a run stops early.

use std::path::PathBuf;
use std::{fmt, io};

use crate::document::Located;
use crate::remedy::Advised;
use crate::solver_error::SolverError;

/// What went wrong. It displays as the command's message, with the cause and a remedy.
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(#[from] Failure);

/// The kinds of [`Error`] that a program may want to treat differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The case or an argument is wrong, or a file cannot be read.
    Input,
    /// The folder cannot be used as asked: it is taken, or has no checkpoint that fits the case.
    Folder,
    /// The solver failed, as when a flow blows up or has no steady state.
    Solve,
    /// The steps or the grids that were allowed did not reach the goal.
    Limit,
    /// The system refused something, such as a write.
    System,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Case(Located),
    #[error("{0} (--overwrite starts again)")]
    Checkpoint(flow_io::Error),
    #[error(transparent)]
    Read(flow_io::Error),
    #[error("cannot sample at {point:?}: give {dimensions} finite coordinates")]
    Point { point: Vec<f64>, dimensions: usize },
    #[error("the {name} of the study is {value}: give {expected}")]
    Plan { name: &'static str, value: f64, expected: &'static str },
    #[error("there is no example \"{name}\": {hint}")]
    NoSuchExample { name: String, hint: String },
    #[error(
        "{} holds the results of an earlier run: add --resume to go on, --overwrite to replace \
         them, or --out to choose another folder", .0.display()
    )]
    HasResults(PathBuf),
    #[error("{} is in the way, and lapwing did not write it: move it, or choose another folder with --out", .0.display())]
    Foreign(PathBuf),
    #[error("another run is using {}: wait for it, or choose another folder with --out", .0.display())]
    Busy(PathBuf),
    #[error("{} has no checkpoint to resume from: check --out, or run without --resume", .0.display())]
    NoCheckpoint(PathBuf),
    #[error("the checkpoint in {} cannot be resumed, as {reason}; or start again with --overwrite", folder.display())]
    Unresumable { folder: PathBuf, reason: Mismatch },
    #[error("{}", Advised(.0))]
    Solve(SolverError),
    #[error(
        "max_steps = {steps} ended the run at time {time:.6e}, before {end}: raise it, and add --resume"
    )]
    StepLimit { steps: usize, time: f64, end: f64 },
    #[error(
        "the iteration did not converge in {steps} steps, with residual {residual:.2e} against a tolerance of {tolerance:.2e}: raise max_steps or the tolerance; if the flow has no steady state, give end_time in place of steady"
    )]
    Unconverged { steps: usize, residual: f64, tolerance: f64 },
    #[error("{}\nIf the flow has no steady state, give end_time in place of steady", Advised(.0))]
    NotSteady(SolverError),
    #[error(
        "after {grids} grids the bar of {name} is still {bar}: raise --max-grids if memory allows, \
         try order = 4, or ask for less"
    )]
    TargetMissed { name: String, bar: String, grids: usize },
    #[error("{0} (--out chooses the folder)")]
    Write(flow_io::Error),
    #[error(
        "cannot write to {}: {source}; check its permissions and the free space, close any program \
         that has it open, or choose another folder with --out", path.display()
    )]
    Folder { path: PathBuf, source: io::Error },
    #[error("cannot lock {}: {source}; try again, or choose another folder with --out", path.display())]
    Lock { path: PathBuf, source: io::Error },
    #[error("{}\nThe results could not be saved either: {}", .0[0], .0[1])]
    AlsoUnsaved(Box<[Error; 2]>),
    #[error(
        "{what} cannot be shared among {ranks} ranks: leave out mpirun, and it will use this machine's threads"
    )]
    NotDistributed { what: &'static str, ranks: usize },
    /// That of another rank, or of the caller.
    #[error("{message}")]
    Other { kind: ErrorKind, message: String },
}

/// How a checkpoint fails to fit a case.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Mismatch {
    #[error("the case has changed: {key} was {then}, and is now {now}. Set that back")]
    Key { key: String, then: String, now: String },
    #[error("it is at time {time}, past the end_time of {end}: give a later one")]
    Past { time: f64, end: f64 },
    #[error("its format is {0}, which is newer than this program: update the program")]
    Newer(u64),
    #[error(
        "it needs {method} of order {order} on grids of version {grid_generator}, which this \
         program lacks: update the program"
    )]
    Scheme { method: String, order: u32, grid_generator: u32 },
    #[error("its state does not fit the grids of this case: restore a copy")]
    Grids,
    #[error("reading it failed ({0})")]
    Read(#[from] flow_io::Error),
    #[error("its contents are damaged, or were not written by this command: restore a copy")]
    Contents,
    #[error("the solver refuses it ({0})")]
    State(SolverError),
}

impl Error {
    /// An error of the caller's own, for a closure that must return this type.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Failure::Other { kind, message: message.into() })
    }

    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Failure::Case(_)
            | Failure::Checkpoint(_)
            | Failure::Read(_)
            | Failure::Point { .. }
            | Failure::Plan { .. }
            | Failure::NoSuchExample { .. }
            | Failure::NotDistributed { .. } => ErrorKind::Input,
            Failure::HasResults(_)
            | Failure::Foreign(_)
            | Failure::Busy(_)
            | Failure::NoCheckpoint(_)
            | Failure::Unresumable { .. } => ErrorKind::Folder,
            Failure::Solve(_) | Failure::NotSteady(_) => ErrorKind::Solve,
            Failure::StepLimit { .. }
            | Failure::Unconverged { .. }
            | Failure::TargetMissed { .. } => ErrorKind::Limit,
            Failure::Write(_) | Failure::Folder { .. } | Failure::Lock { .. } => ErrorKind::System,
            Failure::AlsoUnsaved(errors) => errors[0].kind(),
            Failure::Other { kind, .. } => *kind,
        }
    }
}

impl ErrorKind {
    /// The kind that another rank has sent `as u8`.
    pub(crate) fn from_code(code: u8) -> Self {
        let others = [Self::Input, Self::Folder, Self::Solve, Self::Limit];
        others.into_iter().find(|&kind| kind as u8 == code).unwrap_or(Self::System)
    }
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Located> for Error {
    fn from(fault: Located) -> Self {
        Self(Failure::Case(fault))
    }
}

impl From<flow_io::Error> for Error {
    fn from(error: flow_io::Error) -> Self {
        Self(match error {
            flow_io::Error::Write { .. } => Failure::Write(error),
            flow_io::Error::Checkpoint { .. } => Failure::Checkpoint(error),
            _ => Failure::Read(error),
        })
    }
}
