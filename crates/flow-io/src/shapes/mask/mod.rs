//! Shapes as pixels or voxels.

mod npy;
mod picture;

use std::path::Path;

use super::fault::Fault;
use super::{format, limits};

/// How solid each cell of a picture or an array is.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    shape: Vec<usize>,
    values: Vec<f32>,
    warnings: Vec<String>,
}

impl Mask {
    /// The number of cells along x, y and perhaps z. None is zero.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The solid share of each cell, from 0 to 1, with x running fastest and y up. The shape is where
    /// it is above a half.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// A sentence for each reading that may well not be what the user means: the cause, a colon and
    /// a remedy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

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
