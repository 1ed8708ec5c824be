//! Shapes from users' files: tables of points, SVG and DXF drawings, and PNG and NumPy masks.

mod affine;
mod chain;
mod drawing;
mod duplicates;
mod dxf;
mod fault;
mod figure;
mod format;
mod limits;
mod mask;
mod notes;
mod overlap;
mod stroke;
mod svg;
mod table;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use grid_core::Point;

use crate::error::MAX_TEXT_BYTES;
use crate::text::decode;
use crate::{Error, ShapeFault};
pub use drawing::Drawing;
use fault::Fault;
use format::Format;
pub use mask::Mask;
pub use table::read_outline_v1;

/// Reads a plane shape from a table of points, an SVG or an ASCII DXF file. The content tells which,
/// and failing that the extension. No other file is opened.
///
/// ```no_run
/// let drawing = flow_io::read_drawing("wing.dxf")?;
/// drawing.notes().iter().for_each(|note| println!("{note}"));
/// println!("the area is {}", drawing.outline(geometry::Smoothing::Automatic).area());
/// # Ok::<(), flow_io::Error>(())
/// ```
///
/// # Errors
/// If the file cannot be read, is damaged, holds what is not read, leaves a line open, or is beyond
/// a limit.
pub fn read_drawing(path: impl AsRef<Path>) -> Result<Drawing, Error> {
    drawing_from_bytes(&path, &read_bytes(path.as_ref(), MAX_TEXT_BYTES)?)
}

/// As [`read_drawing`], for a file with this name and content.
///
/// # Errors
/// As for [`read_drawing`].
pub fn drawing_from_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Drawing, Error> {
    let path = path.as_ref();
    let (format, text) = text_of(path, bytes)?;
    let drawing = match format {
        Format::Table => table::read(path, &text)?.into_drawing(),
        Format::Svg => svg::read(&text),
        Format::Dxf => dxf::read(&text),
    };
    drawing.map_err(|fault| fault.in_file(path))
}

/// Reads the points of one closed outline, in the order of the file and without a repeated first one.
///
/// The file is a Selig or Lednicer aerofoil, or a table parted by spaces, tabs, commas or
/// semicolons, with decimal points or commas. Titles, blank lines, remarks after `#` and prose after
/// the points are passed over: [`read_drawing`] tells which. A header may name the columns `x` and
/// `y`; without one there are two, or a third that is constant or numbers the rows. Two surfaces, one
/// after the other or side by side, are joined.
///
/// # Errors
/// If the file cannot be read, a line among the points is no point, there are fewer than three, or
/// there are several loops.
pub fn read_outline(path: impl AsRef<Path>) -> Result<Vec<Point<2>>, Error> {
    let path = path.as_ref();
    let fault = match text_of(path, &read_bytes(path, MAX_TEXT_BYTES)?)? {
        (Format::Table, text) => match <[_; 1]>::try_from(table::read(path, &text)?.loops) {
            Ok([points]) => return Ok(points),
            Err(loops) => ShapeFault::SeveralLoops(loops.len()).into(),
        },
        _ => Fault::unsupported("SVG or DXF in place of a table", "read the file as a drawing"),
    };
    Err(fault.in_file(path))
}

/// Reads a PNG picture, whose dark pixels are solid, or a NumPy `.npy` array of two or three
/// dimensions, whose values are solid unless they are zero.
///
/// # Errors
/// If the file cannot be read, is damaged, is of another kind, holds NaN or anything but real
/// numbers, or is beyond a limit.
pub fn read_mask(path: impl AsRef<Path>) -> Result<Mask, Error> {
    mask_from_bytes(&path, &read_bytes(path.as_ref(), limits::MASK_BYTES.most as u64)?)
}

/// As [`read_mask`], for a file with this name and content.
///
/// # Errors
/// As for [`read_mask`].
pub fn mask_from_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Mask, Error> {
    mask::read(path.as_ref(), bytes).map_err(|fault| fault.in_file(path.as_ref()))
}

/// One byte more than the most, if the file has it.
fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|source| Error::Read { path: path.to_owned(), source })
}

fn text_of(path: &Path, bytes: &[u8]) -> Result<(Format, String), Error> {
    if let Some((name, remedy)) = format::foreign(path, bytes) {
        return Err(Fault::unsupported(name, remedy).in_file(path));
    }
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        return Err(Error::TooLarge { path: path.to_owned() });
    }
    let text = decode(bytes).ok_or_else(|| Error::NotText { path: path.to_owned() })?;
    Ok((Format::of(path, &text), text))
}
