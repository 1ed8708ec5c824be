//! SVG, in doubles and with exact arcs, which `usvg` would not give.

mod clip;
mod colour;
mod css;
mod document;
mod doubts;
mod elements;
mod figures;
mod path;
mod style;
mod viewport;
mod walk;

use super::drawing::Drawing;
use super::fault::Fault;
use document::Document;
use walk::Painting;

pub(super) fn read(text: &str) -> Result<Drawing, Fault> {
    let xml = document::parse(text)?;
    let document = Document::new(&xml)?;
    let root = xml.root_element();
    let page = viewport::Page::new(root).map_err(|fault| fault.at(document.line(root)))?;
    let Painting { marks, mut notes, .. } = Painting::of(&document, &page)?;
    let (figures, points) = figures::of(marks, &page, &mut notes)?;
    Drawing::new(figures, points, Some(page.unit), &notes)
}
