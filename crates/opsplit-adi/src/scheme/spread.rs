//! The extremes and mean of an array, in one vectorised pass.

use std::ops::Range;

use algebra::parallel;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, dispatch};
use grid_core::max_or_nan;
use ndarray::Array2;

use super::banded::{LANES, Lanes};
use super::row;

pub(super) struct Spread {
    least: f64,
    greatest: f64,
    /// Unlike the extremes, this keeps a NaN.
    pub(super) mean: f64,
}

impl Spread {
    pub(super) fn of(values: &Array2<f64>, [columns, rows]: [Range<usize>; 2]) -> Self {
        let count = (columns.len() * rows.len()) as f64;
        let of_rows = |rows| dispatch!(fearless_simd::Level::new(), simd => Self::part(simd, values, [columns.clone(), rows], count));
        parallel::reduce(rows, columns.len(), &of_rows, |mut both, other| {
            both.include(other.least, other.greatest, other.mean);
            both
        })
    }

    /// That of some rows, with their part of the mean of `count` values.
    #[inline(always)]
    fn part<S: Simd>(
        simd: S,
        values: &Array2<f64>,
        [columns, rows]: [Range<usize>; 2],
        count: f64,
    ) -> Self {
        let mut rest = Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY, mean: 0.0 };
        let mut least = Lanes::splat(simd, rest.least);
        let mut greatest = Lanes::splat(simd, rest.greatest);
        let mut sum = Lanes::splat(simd, 0.0);
        for j in rows {
            let (chunks, remainder) = row(values, j)[columns.clone()].as_chunks::<LANES>();
            for chunk in chunks {
                let chunk = Lanes::load_array_ref(simd, chunk);
                (least, greatest, sum) = (least.min(chunk), greatest.max(chunk), sum + chunk);
            }
            remainder.iter().for_each(|&value| rest.include(value, value, value));
        }
        (0..LANES).for_each(|lane| rest.include(least[lane], greatest[lane], sum[lane]));
        Self { mean: rest.mean / count, ..rest }
    }

    #[inline(always)]
    fn include(&mut self, least: f64, greatest: f64, sum: f64) {
        self.least = self.least.min(least);
        self.greatest = self.greatest.max(greatest);
        self.mean += sum;
    }

    /// How far the values reach from `center`; NaN if any is not finite.
    pub(super) fn distance_from(&self, center: f64) -> f64 {
        let distance = max_or_nan(self.greatest - center, center - self.least);
        if self.mean.is_finite() { distance } else { f64::NAN }
    }
}
