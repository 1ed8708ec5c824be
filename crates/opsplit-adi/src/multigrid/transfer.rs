//! Restriction and prolongation on the staggered grid, whether or not the nodes nest.

use std::ops::Range;

use algebra::{Stencils, TensorProduct};
use grid_core::lagrange;
use ndarray::Array2;

use crate::scheme::{Location, Metric};

/// A linear map from values on one grid to the unknowns of another, one direction at a time.
#[derive(Clone, Debug)]
pub(super) struct Transfer(TensorProduct);

impl Transfer {
    /// Averaging over the coarse control volumes. On a uniform grid the weights are ¼, ½, ¼ between
    /// nodes and ½, ½ between faces.
    pub(super) fn restriction(
        location: Location,
        fine: &[Metric; 2],
        coarse: &[Metric; 2],
    ) -> Self {
        Self::new(fine, coarse, |d| {
            // The control volume of index k runs from edges[k − shift] to the next edge.
            let (edges, shift) = match location == Location::Face(d) {
                true => ([fine[d].nodes(), coarse[d].nodes()], 1),
                false => ([&fine[d].faces[..], &coarse[d].faces[..]], 0),
            };
            let sources = location.interior(fine)[d].clone();
            let volume =
                |grid: usize, k: usize| (edges[grid][k - shift], edges[grid][k - shift + 1]);
            Stencils::new(location.interior(coarse)[d].clone(), sources.clone(), |target| {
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
        Self::new(coarse, fine, |d| {
            let (from, to) = (location.coordinates(coarse, d), location.coordinates(fine, d));
            let Range { start, end } = location.interior(coarse)[d];
            let sources = if location == Location::Node { start..end } else { start - 1..end + 1 };
            let width = width.min(sources.len());
            Stencils::new(location.interior(fine)[d].clone(), sources.clone(), |target| {
                let central = from.partition_point(|&x| x <= to[target]).saturating_sub(width / 2);
                let first = central.clamp(sources.start, sources.end - width);
                let weight = |k| lagrange::basis(&from[first..first + width], k, to[target]);
                (first, (0..width).map(weight).collect())
            })
        })
    }

    fn new(
        source: &[Metric; 2],
        target: &[Metric; 2],
        stencils: impl Fn(usize) -> Stencils,
    ) -> Self {
        Self(TensorProduct::new([0, 1].map(stencils), source[0].cells() + 2, target[0].cells() + 2))
    }

    /// Calls `combine(entry, transferred value)` at each unknown of `target`.
    pub(super) fn apply(
        &mut self,
        source: &Array2<f64>,
        target: &mut Array2<f64>,
        combine: impl Fn(&mut f64, f64) + Sync,
    ) {
        let source = source.as_slice_memory_order().unwrap_or_default();
        self.0.apply(source, target.as_slice_memory_order_mut().unwrap_or_default(), combine);
    }
}
