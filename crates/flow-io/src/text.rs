//! Text files as editors and spreadsheets save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;
use crate::error::MAX_TEXT_BYTES;

/// Reads UTF-8, UTF-16 or Latin-1, with or without a byte-order mark, and ends each line with `\n`.
///
/// # Errors
/// If the file cannot be read, is over 16 MiB, or is not text.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let (path, mut bytes) = (path.as_ref().to_owned(), Vec::new());
    let read =
        File::open(&path).and_then(|file| file.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes));
    match read {
        Err(source) => Err(Error::Read { path, source }),
        Ok(length) if length as u64 > MAX_TEXT_BYTES => Err(Error::TooLarge { path }),
        Ok(_) => decode(&bytes).ok_or(Error::NotText { path }),
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let body = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        None if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(body).0,
        text => text?,
    };
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').trim_start_matches('\u{feff}');
    let lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    (!lines.contains('\0')).then_some(lines)
}

/// In UTF-16, every other byte of ASCII text is zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.as_chunks::<2>().0;
    let is_mostly_zero =
        |k: usize| 2 * pairs.iter().filter(|pair| pair[k] == 0).count() > pairs.len();
    match [0, 1].map(is_mostly_zero) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ => UTF_8,
    }
}
