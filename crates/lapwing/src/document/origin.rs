//! Places in the user's text, and errors that show them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Fault;

/// At most so many bytes are shown on either side of the start of a fault.
const CONTEXT: usize = 400;

#[derive(Debug)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
}

/// Some bytes of a file or of a `--set` argument, or the whole of it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    source: Arc<Source>,
    span: Option<Range<usize>>,
}

/// A fault of the case, with its place.
#[derive(Debug)]
pub(crate) struct Located {
    fault: Box<Fault>,
    origin: Origin,
}

impl Origin {
    pub(super) fn new(source: &Arc<Source>, span: Range<usize>) -> Self {
        let [start, end] = [span.start, span.end].map(|k| source.text.floor_char_boundary(k));
        Self { source: Arc::clone(source), span: Some(start..end) }
    }

    pub(super) fn whole(source: &Arc<Source>) -> Self {
        Self { source: Arc::clone(source), span: None }
    }

    /// Some bytes of the string that is written here. If it has escapes, all of it.
    pub(crate) fn within(&self, string: &str, part: Range<usize>) -> Self {
        let start = self
            .span
            .clone()
            .and_then(|span| Some(span.start + self.source.text.get(span)?.find(string)?));
        start.map_or(self.clone(), |start| {
            Self::new(&self.source, start + part.start..start + part.end)
        })
    }

    pub(crate) fn locate(&self, fault: impl Into<Fault>) -> Located {
        Located { fault: Box::new(fault.into()), origin: self.clone() }
    }

    pub(super) fn text(&self) -> Option<&str> {
        self.source.text.get(self.span.clone()?)
    }

    /// The line on which it starts.
    pub(super) fn line(&self) -> &str {
        &self.source.text[self.line_span()]
    }

    fn line_span(&self) -> Range<usize> {
        let (text, start) = (&self.source.text, self.span.as_ref().map_or(0, |span| span.start));
        let first = text[..start].rfind('\n').map_or(0, |k| k + 1);
        let last = text[start..].find('\n').map_or(text.len(), |k| start + k);
        let near =
            [start.saturating_sub(CONTEXT), start + CONTEXT].map(|k| text.floor_char_boundary(k));
        first.max(near[0])..last.min(near[1])
    }
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Source { name, text }, shown) = (&*self.origin.source, self.origin.line_span());
        let Some(span) = &self.origin.span else { return write!(f, "{name}: {}", self.fault) };
        let marked = span.start - shown.start..span.end.clamp(span.start, shown.end) - shown.start;
        let snippet = Snippet::source(self.origin.line())
            .line_start(1 + text[..span.start].matches('\n').count())
            .path(name)
            .annotation(AnnotationKind::Primary.span(marked));
        let picture = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
        write!(f, "{}\n{picture}", self.fault)
    }
}

impl std::error::Error for Located {}
