//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, system};

const BUFFER_BYTES: usize = 1 << 16;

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
    let (path, partial) = (path.as_ref(), partial_path(&path));
    let attempt = || {
        // A leftover is unlinked and not opened, in case it is a link to something else.
        let _ = fs::remove_file(&partial);
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, File::create_new(&partial)?);
        fill(&mut out)?;
        system::sync(&out.into_inner()?)?;
        system::rename(&partial, path)
    };
    attempt().map_err(|source| {
        // The first error is the one to report.
        let _ = fs::remove_file(&partial);
        Error::Write { path: path.to_owned(), source }
    })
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
