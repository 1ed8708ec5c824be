//! What a back end must draw.

use super::style::{Color, Pen};

/// Across and down from the top left corner.
pub(crate) type Pixel = [f32; 2];

/// Which part of a text stands at its place.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running upward.
    Upright,
}

pub(crate) trait Canvas {
    fn white(size: [usize; 2]) -> Self;

    /// Covers a rectangle with another canvas, given its top left corner.
    fn paste(&mut self, corner: [usize; 2], picture: &Self);

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<[Pixel]>>, pen: Pen);

    fn dot(&mut self, center: Pixel, radius: f32, color: Color);

    /// Writes a line of text whose middle height is at `place`.
    fn text(&mut self, text: &str, place: Pixel, anchor: Anchor);
}
