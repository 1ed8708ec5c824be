//! Restriction and prolongation between 2D arrays, as the tensor product of 1D stencils.

use std::ops::Range;

use crate::parallel::{for_each, useful_threads};
use crate::vectorized;

/// Along one direction: for each target index, the weights of consecutive source values.
#[derive(Clone, Debug)]
pub struct Stencils {
    targets: Range<usize>,
    width: usize,
    starts: Vec<usize>,
    weights: Vec<f64>,
}

impl Stencils {
    /// From each target's first source and its weights, which are scaled to sum to one. No value
    /// outside `sources` is read.
    pub fn new(
        targets: Range<usize>,
        sources: Range<usize>,
        stencil_of: impl Fn(usize) -> (usize, Vec<f64>),
    ) -> Self {
        let ragged: Vec<_> = targets.clone().map(stencil_of).collect();
        let width = ragged.iter().map(|(_, weights)| weights.len()).max().unwrap_or(1);
        let (mut starts, mut weights) = (Vec::new(), vec![0.0; ragged.len() * width]);
        for ((first, own), padded) in ragged.iter().zip(weights.chunks_mut(width)) {
            let (start, total) = (usize::min(*first, sources.end - width), own.iter().sum::<f64>());
            padded[first - start..].iter_mut().zip(own).for_each(|(to, own)| *to = own / total);
            starts.push(start);
        }
        Self { targets, width, starts, weights }
    }

    fn each(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.starts.iter().copied().zip(self.weights.chunks_exact(self.width))
    }

    #[inline(always)]
    fn apply(&self, source: &[f64], target: &mut [f64], combine: impl Fn(&mut f64, f64)) {
        match self.width {
            2 => self.apply_wide::<2>(source, target, combine),
            3 => self.apply_wide::<3>(source, target, combine),
            4 => self.apply_wide::<4>(source, target, combine),
            _ => target.iter_mut().zip(self.each()).for_each(|(entry, (first, weights))| {
                combine(entry, weights.iter().zip(&source[first..]).map(|(w, x)| w * x).sum());
            }),
        }
    }

    /// With the width a constant, the sums unroll.
    #[inline(always)]
    fn apply_wide<const WIDTH: usize>(
        &self,
        source: &[f64],
        target: &mut [f64],
        combine: impl Fn(&mut f64, f64),
    ) {
        let stencils = self.starts.iter().zip(self.weights.as_chunks::<WIDTH>().0);
        for (entry, (&first, weights)) in target.iter_mut().zip(stencils) {
            let values = &source[first..][..WIDTH];
            combine(entry, (0..WIDTH).map(|k| weights[k] * values[k]).sum());
        }
    }
}

/// The product of [`Stencils`] along x and along y, between arrays stored row by row.
#[derive(Clone, Debug)]
pub struct TensorProduct {
    stencils: [Stencils; 2],
    target_pitch: usize,
    /// For each thread, a row of the source after the y weights.
    blended: Vec<Vec<f64>>,
}

impl TensorProduct {
    /// The map between arrays whose rows have these lengths.
    pub fn new(stencils: [Stencils; 2], source_pitch: usize, target_pitch: usize) -> Self {
        let threads = useful_threads(stencils[1].targets.len() * source_pitch.max(target_pitch));
        Self { stencils, target_pitch, blended: vec![vec![0.0; source_pitch]; threads] }
    }

    /// Calls `combine(entry, mapped value)` at each target.
    ///
    /// # Panics
    /// If an array is too short.
    pub fn apply(
        &mut self,
        source: &[f64],
        target: &mut [f64],
        combine: impl Fn(&mut f64, f64) + Sync,
    ) {
        let ([x, y], pitch) = (&self.stencils, self.target_pitch);
        let height = y.targets.len().div_ceil(self.blended.len()).max(1);
        let bands =
            target[y.targets.start * pitch..y.targets.end * pitch].chunks_mut(height * pitch);
        for_each(bands.zip(&mut self.blended).enumerate(), |(k, (band, blended))| {
            vectorized(
                #[inline(always)]
                || {
                    for (row, (first, weights)) in
                        band.chunks_mut(pitch).zip(y.each().skip(k * height))
                    {
                        blend(&source[first * blended.len()..], weights, blended);
                        x.apply(blended, &mut row[x.targets.clone()], &combine);
                    }
                },
            );
        });
    }
}

/// Sets `sums` to the weighted sum of consecutive rows.
#[inline(always)]
fn blend(rows: &[f64], weights: &[f64], sums: &mut [f64]) {
    sums.fill(0.0);
    for (row, weight) in rows.chunks(sums.len()).zip(weights).filter(|(_, weight)| **weight != 0.0)
    {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
    }
}
