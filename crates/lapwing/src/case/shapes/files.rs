//! Shapes from files: drawings, tables of points, and images.

use std::path::PathBuf;

use geometry::{Outline, Shape, Smoothing};
use grid_core::Point;

use super::Figure;
use crate::case::item::Item;
use crate::document::Located;

fn path(item: &Item) -> Result<PathBuf, Located> {
    let beside_case = |name: &str| item.scope.path().with_file_name("").join(name);
    let written = item.text()?;
    // A case from Windows may part its folders by backslashes.
    let exact = Some(beside_case(written)).filter(|path| path.exists());
    Ok(exact.unwrap_or_else(|| beside_case(&written.replace('\\', "/"))))
}

/// A checkpoint stores this in place of the file's name.
fn note_contents(item: &Item, count: usize, things: &str, numbers: impl Iterator<Item = f64>) {
    let mut checksum = crc32fast::Hasher::new();
    numbers.for_each(|x| checksum.update(&(x + 0.0).to_le_bytes()));
    item.note(format!("{count} {things} with the checksum {:08x}", checksum.finalize()));
}

/// The figure, and the points that the first release read from that file, if it could.
pub(super) fn drawing(
    item: &Item,
    smoothing: Option<Smoothing>,
) -> Result<(Figure, Option<Vec<Point<2>>>), Located> {
    let path = path(item)?;
    let drawing = flow_io::read_drawing(&path).map_err(|error| item.refuse(error))?;
    let (outline, v1) =
        (drawing.outline(smoothing.unwrap_or_default()), flow_io::read_outline_v1(&path).ok());
    let as_drawn = drawing.outline(Smoothing::Never);
    let own = || as_drawn.curves().iter().flat_map(|curve| curve.points(f64::INFINITY)).collect();
    let noted: Vec<Point<2>> = v1.clone().unwrap_or_else(own);
    note_contents(item, noted.len(), "points", noted.into_iter().flatten());
    let size = outline.bounds().diagonal();
    let bulge = smoothing.is_none().then(|| outline.furthest_from(&as_drawn, size)).flatten();
    let figure = Figure {
        points: drawing.points(),
        unit: drawing.unit().map(str::to_owned),
        notes: drawing.notes().to_vec(),
        doubts: drawing.warnings().to_vec(),
        bulge: bulge.filter(|bulge| bulge.1 > 1e-9 * size),
        ..outline.into()
    };
    Ok((figure, v1))
}

pub(super) fn image(item: &Item, size: Point<2>, is_inverted: bool) -> Result<Figure, Located> {
    let mask = flow_io::read_mask(path(item)?).map_err(|error| item.refuse(error))?;
    let (&[across, up] | &[across, up, 1]) = mask.shape() else {
        return Err(item.instead_of(
            format!("an array of the shape {:?}", mask.shape()),
            "one of two indices, in 2D",
        ));
    };
    note_contents(item, mask.values().len(), "pixels", mask.values().iter().map(|&x| f64::from(x)));
    let values: Vec<f32> =
        mask.values().iter().map(|&x| if is_inverted { 1.0 - x } else { x }).collect();
    let outline =
        Outline::of_image(&values, [across, up], size).map_err(|error| item.refuse(error))?;
    if outline.curves().is_empty() {
        return Err(item.unsuited(
            "has no pixel of the shape, which is the dark ones or those not zero: change `invert`",
        ));
    }
    let aspect = (size[0] / across as f64) / (size[1] / up as f64);
    let note = ((aspect - 1.0).abs() > 0.01).then(|| {
        format!(
            "`size` makes its {across} by {up} pixels {aspect:.3} times as wide as they are high"
        )
    });
    Ok(Figure {
        notes: note.into_iter().collect(),
        doubts: mask.warnings().to_vec(),
        ..outline.into()
    })
}
