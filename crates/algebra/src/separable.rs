//! Linear maps between two plane arrays that act on one direction at a time.

use std::ops::Range;

/// Along one direction: for each target index, the weights of consecutive source values.
#[derive(Clone, Debug)]
pub struct Taps {
    targets: Range<usize>,
    width: usize,
    starts: Vec<usize>,
    weights: Vec<f64>,
}

impl Taps {
    /// From each target's first source and its weights, which are scaled to sum to one. No value
    /// outside `sources` is read.
    pub fn new(
        targets: Range<usize>,
        sources: Range<usize>,
        taps_of: impl Fn(usize) -> (usize, Vec<f64>),
    ) -> Self {
        let ragged: Vec<_> = targets.clone().map(taps_of).collect();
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

    /// With the width a constant, the sums unroll.
    fn apply<const WIDTH: usize>(
        &self,
        source: &[f64],
        target: &mut [f64],
        combine: impl Fn(&mut f64, f64),
    ) {
        let taps = self.starts.iter().zip(self.weights.as_chunks::<WIDTH>().0);
        for (entry, (&first, weights)) in target.iter_mut().zip(taps) {
            let values = &source[first..][..WIDTH];
            combine(entry, (0..WIDTH).map(|k| weights[k] * values[k]).sum());
        }
    }
}

/// The product of [`Taps`] along x and along y, between arrays stored row by row.
#[derive(Clone, Debug)]
pub struct Separable {
    taps: [Taps; 2],
    target_pitch: usize,
    /// A row of the source after the y weights.
    blended: Vec<f64>,
}

impl Separable {
    /// The map between arrays whose rows have these lengths.
    pub fn new(taps: [Taps; 2], source_pitch: usize, target_pitch: usize) -> Self {
        Self { taps, target_pitch, blended: vec![0.0; source_pitch] }
    }

    /// Calls `combine(entry, mapped value)` at each target.
    ///
    /// # Panics
    /// If an array is too short.
    pub fn apply(&mut self, source: &[f64], target: &mut [f64], combine: impl Fn(&mut f64, f64)) {
        let ([x, y], blended) = (&self.taps, &mut self.blended[..]);
        for (j, (first, weights)) in y.targets.clone().zip(y.each()) {
            blended.fill(0.0);
            let rows = source[first * blended.len()..].chunks(blended.len());
            for (row, weight) in rows.zip(weights).filter(|(_, weight)| **weight != 0.0) {
                blended.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
            }
            let entries = &mut target[j * self.target_pitch..][x.targets.clone()];
            match x.width {
                2 => x.apply::<2>(blended, entries, &combine),
                3 => x.apply::<3>(blended, entries, &combine),
                4 => x.apply::<4>(blended, entries, &combine),
                _ => entries.iter_mut().zip(x.each()).for_each(|(entry, (first, weights))| {
                    combine(
                        entry,
                        weights.iter().zip(&blended[first..]).map(|(w, value)| w * value).sum(),
                    );
                }),
            }
        }
    }
}
