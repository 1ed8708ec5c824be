//! A fault on its way to becoming an error, which also names the file.

use std::path::Path;

use crate::{Error, ShapeFault};

/// The most of the user's text that a message repeats.
const SHOWN_CHARACTERS: usize = 40;

#[derive(Debug)]
pub(super) struct Fault {
    line: Option<usize>,
    fault: ShapeFault,
}

impl<F: Into<ShapeFault>> From<F> for Fault {
    fn from(fault: F) -> Self {
        Self { line: None, fault: fault.into() }
    }
}

impl Fault {
    pub(super) fn unsupported(what: impl Into<String>, remedy: &'static str) -> Self {
        ShapeFault::Unsupported { what: what.into(), remedy }.into()
    }

    pub(super) fn malformed(what: impl Into<String>) -> Self {
        ShapeFault::Malformed(what.into()).into()
    }

    /// On a line, counted from 1, unless it has one already.
    pub(super) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(super) fn in_file(self, path: &Path) -> Error {
        Error::Shape { path: path.to_owned(), line: self.line, fault: self.fault }
    }
}

/// The start of the user's text, quoted and safe to print.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(SHOWN_CHARACTERS).collect::<String>())
}
