//! Lines, dots and text, drawn alike on a bitmap for PNG and as SVG.

mod bitmap;
mod font;
mod style;
mod surface;
mod svg;

pub(super) use bitmap::Bitmap;
pub(super) use font::{TEXT_SIZE, text_width};
pub use style::Stroke;
pub(super) use style::{Color, INK, Pen, WHITE};
pub(super) use surface::{Anchor, Canvas, Pixel};
pub(super) use svg::Svg;
