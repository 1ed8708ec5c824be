//! A row that is a point.

use grid_core::Point;

use super::rows::Row;

/// A point, and what parts it from the one before.
pub(super) struct Entry<'a> {
    pub(super) line: usize,
    pub(super) point: Point<2>,
    pub(super) is_after_gap: bool,
    /// The rows of text just above it.
    pub(super) captions: Vec<&'a Row>,
}
