//! The back end for PNG.

use std::io;
use std::path::Path;

use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::font::{BASELINE, Glyphs};
use super::style::{Color, INK, Pen, WHITE};
use super::surface::{Anchor, Canvas, Pixel};
use crate::{Error, write_atomically};

#[derive(Clone, Debug)]
pub(crate) struct Bitmap {
    width: usize,
    height: usize,
    /// Absent only for a size of zero.
    pixmap: Option<Pixmap>,
}

impl Bitmap {
    /// From its colours, row after row. It is transparent where they run out.
    pub(crate) fn new(
        [width, height]: [usize; 2],
        colors: impl IntoIterator<Item = Color>,
    ) -> Self {
        let mut bitmap = Self { width, height, pixmap: Pixmap::new(width as u32, height as u32) };
        bitmap.pixels_mut().iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = color);
        bitmap
    }

    /// Row after row. Colours are multiplied by their opacity.
    pub(crate) fn pixels(&self) -> &[Color] {
        self.pixmap.as_ref().map_or(&[], |pixmap| pixmap.data().as_chunks().0)
    }

    pub(crate) fn pixels_mut(&mut self) -> &mut [Color] {
        self.pixmap.as_mut().map_or(&mut [], |pixmap| pixmap.data_mut().as_chunks_mut().0)
    }

    pub(crate) fn polygon(&mut self, corners: &[Pixel], color: Color) {
        self.fill(polyline(corners), Transform::identity(), color);
    }

    pub(crate) fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let opaque: Vec<[u8; 3]> = self.pixels().iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        write_atomically(path, |out| {
            let mut encoder = png::Encoder::new(out, self.width as u32, self.height as u32);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(png::Compression::Fast);
            // Trying each filter on each row would take longer than the compression.
            encoder.set_filter(png::Filter::Up);
            let encode = || {
                let mut writer = encoder.write_header()?;
                writer.write_image_data(opaque.as_flattened())?;
                writer.finish()
            };
            encode().map_err(|error| match error {
                png::EncodingError::IoError(source) => source,
                other => io::Error::other(other),
            })
        })
    }

    fn fill(&mut self, path: PathBuilder, transform: Transform, color: Color) {
        if let (Some(pixmap), Some(path)) = (&mut self.pixmap, path.finish()) {
            pixmap.fill_path(&path, &paint(color), FillRule::Winding, transform, None);
        }
    }
}

impl Canvas for Bitmap {
    fn white(size: [usize; 2]) -> Self {
        Self::new(size, std::iter::repeat(WHITE))
    }

    fn paste(&mut self, [left, top]: [usize; 2], picture: &Self) {
        let width = self.width;
        let rows = self.pixels_mut().chunks_mut(width).skip(top);
        rows.zip(picture.pixels().chunks(picture.width))
            .for_each(|(row, colors)| row[left..][..colors.len()].copy_from_slice(colors));
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<[Pixel]>>, pen: Pen) {
        let (width, dash) = (pen.width, StrokeDash::new(pen.dashes.to_vec(), 0.0));
        let stroke = Stroke { width, dash, line_join: LineJoin::Bevel, ..Stroke::default() };
        // A path at a time, since the cost of a path grows faster than its length.
        for line in lines {
            if let (Some(pixmap), Some(path)) = (&mut self.pixmap, polyline(line.as_ref()).finish())
            {
                pixmap.stroke_path(&path, &paint(pen.color), &stroke, Transform::identity(), None);
            }
        }
    }

    fn dot(&mut self, [x, y]: Pixel, radius: f32, color: Color) {
        let mut path = PathBuilder::new();
        path.push_circle(x, y, radius);
        self.fill(path, Transform::identity(), color);
    }

    fn text(&mut self, text: &str, [x, y]: Pixel, anchor: Anchor) {
        let Glyphs { path, advance, scale } = Glyphs::of(text);
        let (fraction, degrees) = match anchor {
            Anchor::Start => (0.0, 0.0),
            Anchor::Middle => (0.5, 0.0),
            Anchor::End => (1.0, 0.0),
            Anchor::Upright => (0.5, -90.0),
        };
        let placed = Transform::from_scale(scale, -scale)
            .post_translate(-fraction * advance * scale, BASELINE);
        self.fill(path, placed.post_rotate(degrees).post_translate(x, y), INK);
    }
}

fn polyline(points: &[Pixel]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (k, &[x, y]) in points.iter().enumerate() {
        if k == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path
}

fn paint([red, green, blue, opacity]: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);
    paint
}
