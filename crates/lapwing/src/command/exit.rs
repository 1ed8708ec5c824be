//! How the command ends.

use std::time::Duration;

use lapwing::{Error, ErrorKind};

use super::console;

/// How long a rank that has failed leaves the others to speak first.
pub(crate) const PATIENCE: Duration = Duration::from_secs(2);

/// The exit codes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}

pub(crate) fn exit_after(error: &Error) -> Exit {
    match error.kind() {
        ErrorKind::Input | ErrorKind::Folder => Exit::BadInput,
        _ => Exit::Failed,
    }
}

pub(crate) fn reported(error: &Error) -> Exit {
    console::report(error);
    exit_after(error)
}
