//! The back end for SVG.

use super::font::{BASELINE, TEXT_SIZE};
use super::style::{Color, INK, Pen};
use super::surface::{Anchor, Canvas, Pixel};
use crate::xml::escaped;

/// A browser shows the drawing at this scale, which gives its text the size of a page's.
const ZOOM: f32 = 0.68;
/// Vertices closer than this many pixels are merged, to keep the text short.
const RESOLUTION: f32 = 2.0;

pub(crate) struct Svg {
    size: [usize; 2],
    elements: String,
}

impl Svg {
    /// The `svg` element, which may stand in a file by itself or within HTML.
    pub(crate) fn finish(self, title: &str) -> String {
        let (Self { size: [width, height], elements }, title) = (self, escaped(title));
        let shown = [width, height].map(|length| (ZOOM * length as f32).round());
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' role='img' width='{}' height='{}' \
             viewBox='0 0 {width} {height}' font-size='{TEXT_SIZE}' stroke-linejoin='bevel' \
             font-family='DejaVu Sans,Verdana,sans-serif'>\n<title>{title}</title>\n{elements}</svg>\n",
            shown[0], shown[1],
        )
    }
}

impl Canvas for Svg {
    fn white(size: [usize; 2]) -> Self {
        Self { size, elements: "<rect width='100%' height='100%' fill='white'/>\n".into() }
    }

    /// A nested `svg` element clips what it holds.
    fn paste(&mut self, [x, y]: [usize; 2], Self { size: [width, height], elements }: &Self) {
        self.elements +=
            &format!("<svg x='{x}' y='{y}' width='{width}' height='{height}'>\n{elements}</svg>\n");
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<[Pixel]>>, pen: Pen) {
        let mut path = String::new();
        for line in lines {
            let (line, mut last) = (line.as_ref(), [f32::INFINITY; 2]);
            for (k, &[x, y]) in line.iter().enumerate() {
                if (x - last[0]).hypot(y - last[1]) >= RESOLUTION || k + 1 == line.len() {
                    path += &format!("{}{x:.1} {y:.1}", if k == 0 { 'M' } else { 'L' });
                    last = [x, y];
                }
            }
        }
        let (width, color) = (pen.width, hex(pen.color));
        let dashes: String = pen.dashes.iter().map(|length| format!("{length} ")).collect();
        self.elements += &format!(
            "<path d='{path}' fill='none' stroke='{color}' stroke-width='{width}' \
             stroke-dasharray='{}'/>\n",
            if dashes.is_empty() { "none" } else { dashes.trim_end() },
        );
    }

    fn dot(&mut self, [x, y]: Pixel, radius: f32, color: Color) {
        self.elements +=
            &format!("<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' fill='{}'/>\n", hex(color));
    }

    fn text(&mut self, text: &str, [x, y]: Pixel, anchor: Anchor) {
        let (anchor, rotation) = match anchor {
            Anchor::Start => ("start", ""),
            Anchor::Middle => ("middle", ""),
            Anchor::End => ("end", ""),
            Anchor::Upright => ("middle", " rotate(-90)"),
        };
        let (text, ink) = (escaped(text), hex(INK));
        self.elements += &format!(
            "<text transform='translate({x:.1} {y:.1}){rotation}' y='{BASELINE:.1}' \
             text-anchor='{anchor}' fill='{ink}'>{text}</text>\n"
        );
    }
}

fn hex(color: Color) -> String {
    format!("#{:08x}", u32::from_be_bytes(color))
}
