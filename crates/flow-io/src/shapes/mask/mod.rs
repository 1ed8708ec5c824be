//! Shapes as pixels or voxels.

mod cells;
mod npy;
mod picture;

use std::path::Path;

use super::fault::Fault;
use super::{format, limits};
pub use cells::Mask;

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Mask, Fault> {
    limits::MASK_BYTES.check(bytes.len())?;
    if let Some(rest) = bytes.strip_prefix(b"\x93NUMPY") {
        npy::read(rest)
    } else if bytes.starts_with(b"\x89PNG") {
        picture::read(bytes)
    } else {
        let name = format::foreign(path, bytes)
            .map_or("a mask that is neither PNG nor .npy", |kind| kind.0);
        Err(Fault::unsupported(name, "save a picture as PNG, or an array with numpy.save"))
    }
}
