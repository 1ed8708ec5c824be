//! What a picture or an array is read as.

/// How solid each cell of a picture or an array is.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    pub(super) shape: Vec<usize>,
    pub(super) values: Vec<f32>,
    pub(super) warnings: Vec<String>,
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
