//! Shapes from files: drawings, tables of points, and images.

use std::path::PathBuf;

use geometry::{Curve, Outline, Shape, Smoothing};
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
    let (v1, reading) = (flow_io::read_outline_v1(&path).ok(), smoothing.unwrap_or_default());
    let note_points = |points: &[Point<2>]| {
        note_contents(item, points.len(), "points", points.as_flattened().iter().copied())
    };
    let drawing = match (flow_io::read_drawing(&path), &v1) {
        (Ok(drawing), _) => drawing,
        (Err(error), None) => return Err(item.refuse(error)),
        // A case of the first release must still open.
        (Err(error), Some(points)) => {
            note_points(points);
            let outline = Outline::from(
                Curve::polygon(points).map_err(|error| item.refuse(error))?.smoothed(reading),
            );
            let doubts = vec![format!("the numbers were taken as they stand, in spite of {error}")];
            return Ok((Figure { points: points.clone(), doubts, ..outline.into() }, v1));
        }
    };
    let (outline, as_drawn) = (drawing.outline(reading), drawing.outline(Smoothing::Never));
    let own = || as_drawn.curves().iter().flat_map(|curve| curve.points(f64::INFINITY)).collect();
    note_points(&v1.clone().unwrap_or_else(own));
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
