//! The built-in font, DejaVu Sans. Both back ends lay out their text by its widths.

use tiny_skia::PathBuilder;
use ttf_parser::{Face, OutlineBuilder};

pub(crate) const TEXT_SIZE: f32 = 19.0;
/// How far the baseline lies below the middle height of a line of text.
pub(super) const BASELINE: f32 = 0.36 * TEXT_SIZE;

pub(crate) fn text_width(text: &str) -> f32 {
    let Glyphs { advance, scale, .. } = Glyphs::of(text);
    advance * scale
}

/// The outlines of a text, in the units of the font.
pub(super) struct Glyphs {
    pub(super) path: PathBuilder,
    pub(super) advance: f32,
    /// Pixels per unit.
    pub(super) scale: f32,
}

impl Glyphs {
    pub(super) fn of(text: &str) -> Self {
        let mut glyphs = Self { path: PathBuilder::new(), advance: 0.0, scale: 0.0 };
        let Ok(face) = Face::parse(dejavu::sans::regular(), 0) else { return glyphs };
        glyphs.scale = TEXT_SIZE / f32::from(face.units_per_em());
        for glyph in text.chars().map(|sign| face.glyph_index(sign).unwrap_or_default()) {
            face.outline_glyph(glyph, &mut glyphs);
            glyphs.advance += f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
        }
        glyphs
    }
}

impl OutlineBuilder for Glyphs {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.advance + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.advance + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.advance + x1, y1, self.advance + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.advance + x1, y1, self.advance + x2, y2, self.advance + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
