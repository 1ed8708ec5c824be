//! ASCII DXF, from R12 to 2018. The `dxf` crate would only give us the raw entities, at the price of
//! building `image` and `chrono`.

mod document;
mod entities;
mod hatch;
mod record;
mod spline;
mod walk;

use super::chain;
use super::drawing::Drawing;
use super::fault::Fault;
use super::figure::Figure;
use document::Document;
use walk::Sheet;

pub(super) fn read(text: &str) -> Result<Drawing, Fault> {
    let records = record::all(text)?;
    let document = Document::new(&records)?;
    let Sheet { curves, points, hatches, mut notes, .. } = Sheet::of(&document)?;
    let loops: Vec<_> =
        chain::loops(curves, &mut notes)?.into_iter().map(|drawn| drawn.curve).collect();
    if let Some(hatch) = hatches.first().filter(|_| loops.is_empty()) {
        return Err(hatch.fault());
    }
    let drawing = Drawing::new(vec![Figure::nested(loops)], points, document.unit, &notes)?;
    hatch::check(&hatches, &drawing)?;
    Ok(drawing)
}
