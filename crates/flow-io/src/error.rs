//! What can go wrong.

use std::io;
use std::path::PathBuf;

/// The largest text file that is read.
pub(crate) const MAX_TEXT_BYTES: u64 = 16 << 20;

/// Why a file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused a write. An earlier file of that name is still whole.
    #[error("cannot write {}: {source}; {}", path.display(), remedy(source))]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The system refused a read.
    #[error("cannot read {}: {source}; check the path and its permissions", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A text file is over 16 MiB.
    #[error("{} is over the limit of {} MiB: check that it is the right file", path.display(), MAX_TEXT_BYTES >> 20)]
    #[non_exhaustive]
    TooLarge {
        /// The file.
        path: PathBuf,
    },
    /// A file holds something other than text.
    #[error("{} is not plain text: save it as text, in UTF-8", path.display())]
    #[non_exhaustive]
    NotText {
        /// The file.
        path: PathBuf,
    },
    /// A line of an outline file makes no sense.
    #[error("{}:{line}: {fault}, in {text:?}", path.display())]
    #[non_exhaustive]
    Outline {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// The start of that line.
        text: String,
        /// What is wrong.
        fault: OutlineFault,
    },
    /// An outline file has too few points.
    #[error("{} has {found} points: give at least 3, each as x and y on a line of its own", path.display())]
    #[non_exhaustive]
    TooFewPoints {
        /// The file.
        path: PathBuf,
        /// The points in it.
        found: usize,
    },
    /// A checkpoint cannot be used.
    #[error("{} {fault}", path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        fault: CheckpointFault,
    },
}

/// What is wrong with a line of an outline file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutlineFault {
    /// It is not two finite numbers.
    #[error("expected a point like the others, of two finite numbers; put # before a remark")]
    NotAPoint,
    /// Nothing tells which of its numbers are x and y.
    #[error(
        "there are {0} numbers where x and y need 2; add a header that names the columns x and y"
    )]
    Columns(usize),
    /// The counts at the head of a Lednicer file are not those of its points.
    #[error(
        "these counts of upper and lower points do not add up to the {0} that follow; correct them"
    )]
    Counts(usize),
}

/// What is wrong with a checkpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointFault {
    /// It is some other kind of file.
    #[error("is not a checkpoint, or is damaged at its start: restore a copy, or start again")]
    Foreign,
    /// A later release wrote it.
    #[error("has format {0}, which is newer than this program: update the program")]
    Newer(u64),
    /// Its length or its checksum is wrong.
    #[error("is damaged, as its length or checksum is wrong: restore a copy, or start again")]
    Damaged,
}

fn remedy(source: &io::Error) -> &'static str {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    match source.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => "free some disk space, or write elsewhere",
        _ if crate::system::is_held_open(source) => {
            "close any program that has it open, and check its permissions"
        }
        _ => "check the folder and its permissions",
    }
}
