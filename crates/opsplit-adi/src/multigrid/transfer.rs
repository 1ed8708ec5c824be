//! Moving values between a grid and the next coarser one, whether or not their nodes nest.

use std::ops::Range;

use grid_core::lagrange;
use ndarray::Array2;

use crate::scheme::{Location, Metric, row};

/// A linear map from values on one grid to the unknowns of another, one direction at a time.
#[derive(Clone, Debug)]
pub(super) struct Transfer {
    taps: [Taps; 2],
    /// A row of the source after the y weights.
    blended: Vec<f64>,
}

/// For each target index along one direction, the weights of consecutive source values.
#[derive(Clone, Debug)]
struct Taps {
    targets: Range<usize>,
    width: usize,
    starts: Vec<usize>,
    weights: Vec<f64>,
}

impl Transfer {
    /// Averaging over the coarse control volumes. On a uniform grid the weights are ¼, ½, ¼ between
    /// nodes and ½, ½ between faces.
    pub(super) fn restriction(
        location: Location,
        fine: &[Metric; 2],
        coarse: &[Metric; 2],
    ) -> Self {
        Self::new(fine, |d| {
            // The control volume of index k runs from edges[k − shift] to the next edge.
            let (edges, shift) = match location == Location::Face(d) {
                true => ([fine[d].nodes(), coarse[d].nodes()], 1),
                false => ([&fine[d].faces[..], &coarse[d].faces[..]], 0),
            };
            let sources = location.interior(fine)[d].clone();
            let volume =
                |grid: usize, k: usize| (edges[grid][k - shift], edges[grid][k - shift + 1]);
            Taps::new(location.interior(coarse)[d].clone(), sources.clone(), |target| {
                let (low, high) = volume(1, target);
                let first = edges[0].partition_point(|&edge| edge <= low) - 1 + shift;
                let overlapping = (first.max(sources.start)..sources.end)
                    .take_while(|&k| volume(0, k).0 < high)
                    .map(|k| volume(0, k).1.min(high) - volume(0, k).0.max(low));
                (first.max(sources.start), overlapping.collect())
            })
        })
    }

    /// Lagrange interpolation through `width` points each way. Velocities use their boundary
    /// values; the pressure has none, and is extrapolated toward the walls.
    pub(super) fn prolongation(
        location: Location,
        width: usize,
        fine: &[Metric; 2],
        coarse: &[Metric; 2],
    ) -> Self {
        Self::new(coarse, |d| {
            let (from, to) = (location.coordinates(coarse, d), location.coordinates(fine, d));
            let Range { start, end } = location.interior(coarse)[d];
            let sources = if location == Location::Node { start..end } else { start - 1..end + 1 };
            let width = width.min(sources.len());
            Taps::new(location.interior(fine)[d].clone(), sources.clone(), |target| {
                let central = from.partition_point(|&x| x <= to[target]).saturating_sub(width / 2);
                let first = central.clamp(sources.start, sources.end - width);
                let weight = |k| lagrange::basis(&from[first..first + width], k, to[target]);
                (first, (0..width).map(weight).collect())
            })
        })
    }

    fn new(source: &[Metric; 2], taps: impl Fn(usize) -> Taps) -> Self {
        Self { taps: [0, 1].map(taps), blended: vec![0.0; source[0].cells() + 2] }
    }

    /// Calls `combine(entry, transferred value)` at each unknown of `target`.
    pub(super) fn apply(
        &mut self,
        source: &Array2<f64>,
        target: &mut Array2<f64>,
        combine: impl Fn(&mut f64, f64),
    ) {
        let [x, y] = &self.taps;
        for (j, (first, weights)) in y.targets.clone().zip(y.each()) {
            self.blended.fill(0.0);
            for (source_j, weight) in (first..).zip(weights) {
                let values = row(source, source_j);
                self.blended.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
            }
            let entries = target.column_mut(j).into_slice().unwrap_or_default();
            for (entry, (first, weights)) in entries[x.targets.clone()].iter_mut().zip(x.each()) {
                let terms = weights.iter().zip(&self.blended[first..]);
                combine(entry, terms.map(|(weight, value)| weight * value).sum());
            }
        }
    }
}

impl Taps {
    /// From each target's first source and weights, which are scaled to sum to one and padded to a
    /// common width without reaching beyond `sources`.
    fn new(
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
}
