//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, system};

const BUFFER_BYTES: usize = 1 << 16;
/// Syncs that wait together share the commits of the file system's journal.
const SYNCS_AT_ONCE: usize = 16;

/// Where a file stands while it is being written. Only a killed program leaves one behind.
pub fn partial_path(path: impl AsRef<Path>) -> PathBuf {
    let mut name = path.as_ref().as_os_str().to_owned();
    name.push(".partial");
    name.into()
}

/// Writes beside `path`, waits for the disk, and renames: a reader, a crash or a full disk meets
/// either the old file or the new one.
///
/// # Errors
/// If `fill` or the system fails. The file is then still whole.
pub fn write_atomically(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    write_whole(path.as_ref(), Durability::AtOnce, fill)
}

/// When a file is made safe from a power cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Durability {
    AtOnce,
    /// By [`sync_files`].
    Later,
}

pub(crate) fn write_whole(
    path: &Path,
    durability: Durability,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    let partial = partial_path(path);
    let attempt = || {
        // A leftover is unlinked and not opened, in case it is a link to something else.
        let _ = fs::remove_file(&partial);
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, File::create_new(&partial)?);
        fill(&mut out)?;
        let file = out.into_inner()?;
        if durability == Durability::AtOnce {
            system::sync(&file)?;
        }
        drop(file);
        system::rename(&partial, path)?;
        if durability == Durability::AtOnce { system::sync_folder_of(path) } else { Ok(()) }
    };
    attempt().map_err(|source| {
        // The first error is the one to report.
        let _ = fs::remove_file(&partial);
        Error::Write { path: path.to_owned(), source }
    })
}

/// Waits until these files and their names are on the disk. Those that are gone are passed over.
///
/// # Errors
/// If the system fails.
pub fn sync_files(paths: &[PathBuf]) -> Result<(), Error> {
    let failure = |path: &PathBuf, source| Error::Write { path: path.clone(), source };
    let sync_each = |paths: &[PathBuf]| {
        paths.iter().try_for_each(|path| match File::options().write(true).open(path) {
            Ok(file) => system::sync(&file).map_err(|source| failure(path, source)),
            // The user may have deleted it, or may hold it open.
            Err(_) => Ok(()),
        })
    };
    std::thread::scope(|scope| {
        let start =
            |part| (part, std::thread::Builder::new().spawn_scoped(scope, move || sync_each(part)));
        let parts = paths.chunks(paths.len().div_ceil(SYNCS_AT_ONCE).max(1));
        let started: Vec<_> = parts.map(start).collect();
        started.into_iter().try_for_each(|(part, thread)| {
            thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| sync_each(part))
        })
    })?;
    let mut folders = paths.chunk_by(|a, b| a.parent() == b.parent()).map(|paths| &paths[0]);
    folders
        .try_for_each(|path| system::sync_folder_of(path).map_err(|source| failure(path, source)))
}

/// Writes numbers as little-endian doubles, in blocks.
pub(crate) fn write_doubles(
    out: &mut impl Write,
    numbers: impl IntoIterator<Item = f64>,
) -> io::Result<()> {
    let mut block = Vec::with_capacity(BUFFER_BYTES);
    for number in numbers {
        block.extend_from_slice(&number.to_le_bytes());
        if block.len() == BUFFER_BYTES {
            out.write_all(&block)?;
            block.clear();
        }
    }
    out.write_all(&block)
}
