//! Norms of an error.

use ndarray::Array1;
use ndarray_linalg::Norm;

/// Three norms of a list of values. All are NaN if the list is empty or holds a NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// The largest magnitude.
    pub max: f64,
    /// The mean magnitude.
    pub mean: f64,
    /// The root mean square.
    pub rms: f64,
}

impl Norms {
    /// The norms of these values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values = Array1::from_iter(values);
        let count = values.len() as f64;
        let mean = values.norm_l1() / count;
        // `norm_max` skips a NaN, which the sum has kept.
        let max = if mean.is_nan() { f64::NAN } else { values.norm_max() };
        Self { max, mean, rms: values.norm_l2() / count.sqrt() }
    }

    /// The norms of these values' departures from their own mean.
    pub fn about_mean(values: impl IntoIterator<Item = f64>) -> Self {
        let values = Array1::from_iter(values);
        let mean = values.sum() / values.len() as f64;
        Self::of(values - mean)
    }
}
