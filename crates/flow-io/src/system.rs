//! Where file systems differ: in what they can sync, and in what an open file forbids.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

/// Virus scanners and indexers open each new file for a moment. These add up to 1.3 s.
const WAITS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

/// Whether the file system lacks the operation, as network shares may lack syncs and locks.
pub fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno;
        [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::NOTTY, Errno::INVAL, Errno::NOLCK]
            .map(Errno::raw_os_error)
    };
    // Windows's ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    error.kind() == io::ErrorKind::Unsupported
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Whether Windows may be refusing because another program has the file open.
pub(crate) fn is_held_open(error: &io::Error) -> bool {
    // ERROR_ACCESS_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION and _USER_MAPPED_FILE.
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33 | 1224))
}

/// Waits for the disk, as far as the file system can.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    // On macOS this is F_FULLFSYNC, which network shares lack though they have `fsync`.
    let outcome = file.sync_data();
    #[cfg(unix)]
    let outcome = if_unsupported(outcome, || Ok(rustix::fs::fsync(file)?));
    if_unsupported(outcome, || Ok(()))
}

/// Renames a file within its folder.
pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(is_held_open, || fs::rename(from, to))
}

/// Makes the name of a file outlast a power cut.
pub(crate) fn sync_folder_of(file: &Path) -> io::Result<()> {
    let folder = file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Windows opens no folder, and a folder may be writable and not readable.
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

fn if_unsupported(
    outcome: io::Result<()>,
    instead: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    outcome.or_else(|error| if is_unsupported(&error) { instead() } else { Err(error) })
}

fn patiently(
    may_pass: fn(&io::Error) -> bool,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    for wait in WAITS {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(wait)),
            outcome => return outcome,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_file_that_cannot_be_synced_is_no_failure_but_a_bad_disk_is() {
        let (_reader, writer) = io::pipe().unwrap();
        let pipe = File::from(std::os::fd::OwnedFd::from(writer));
        assert!(pipe.sync_data().is_err() && sync(&pipe).is_ok());
        assert!(if_unsupported(Err(rustix::io::Errno::IO.into()), || Ok(())).is_err());
    }

    #[test]
    fn only_a_refusal_that_may_pass_is_tried_again() {
        for (kind, expected) in [(io::ErrorKind::ResourceBusy, 3), (io::ErrorKind::NotFound, 1)] {
            let mut tries = 0;
            let outcome = patiently(
                |error| error.kind() == io::ErrorKind::ResourceBusy,
                || {
                    tries += 1;
                    if tries < 3 { Err(kind.into()) } else { Ok(()) }
                },
            );
            assert_eq!((tries, outcome.is_ok()), (expected, expected == 3));
        }
    }
}
