//! Why a command could not do its work.

use std::io;
use std::path::PathBuf;
use std::process::{ExitCode, ExitStatus};

/// A failure of the command itself, as opposed to a failed check.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages are the documentation")]
pub enum Error {
    #[error("no study id contains \"{word}\"; the ids are:\n  {}", known.join("\n  "))]
    UnknownStudy { word: String, known: Vec<&'static str> },
    #[error("no crate \"{name}\" has benchmarks; these do: {}", known.join(", "))]
    UnknownCrate { name: String, known: Vec<String> },
    #[error("`{command}` ended with {status}; its own output above gives the cause")]
    Command { command: String, status: ExitStatus },
    #[error("cannot measure {part}: {cause}")]
    Measurement { part: String, cause: crate::study::StudyError },
    #[error("cannot use {}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error("the table in {} is stale: run `cargo xtask verify --pages write`", path.display())]
    Stale { path: PathBuf },
    #[error("{} has no place for its table: put back the marks {marks:?}", path.display())]
    Unmarked { path: PathBuf, marks: [&'static str; 2] },
    #[error("cannot read or write JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// 2 for a mistake in the arguments, otherwise 1.
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::UnknownStudy { .. } | Self::UnknownCrate { .. } => ExitCode::from(2),
            _ => ExitCode::FAILURE,
        }
    }
}
