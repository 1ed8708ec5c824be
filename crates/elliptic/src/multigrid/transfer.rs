//! Restriction and prolongation, one row at a time.

use std::array::from_fn;
use std::ops::Range;

use overset::Layout;

use super::grid1d::{Coarsening, Grid1d, longest_run};
use crate::vector::axpy;

#[derive(Debug)]
pub(super) struct Transfer<const D: usize> {
    parents: [Vec<[(usize, f64); 2]>; D],
    /// Weighted by volume, so that restriction keeps the integral.
    children: [Vec<[(usize, f64); 3]>; D],
    /// The coarse nodes along a row that have a dropped node half way to each neighbour.
    halved: Range<usize>,
}

impl<const D: usize> Transfer<D> {
    pub(super) fn new(
        coarsenings: [Coarsening; D],
        fine: &[Grid1d; D],
        coarse: &[Grid1d; D],
    ) -> Self {
        let children: [Vec<_>; D] = from_fn(|d| {
            let nodes = coarsenings[d].children.iter().zip(&coarse[d].volumes);
            nodes
                .map(|(taps, volume)| taps.map(|(k, w)| (k, w * fine[d].volumes[k] / volume)))
                .collect()
        });
        let taps = &coarsenings[0].children;
        let is_halved = |k: usize| matches!(taps[k], [(below, 0.5), (at, _), (_, 0.5)] if below < at && fine[0].volumes[below] == fine[0].volumes[at]);
        let joins = |k: usize| coarse[0].volumes[k] == coarse[0].volumes[k + 1];
        let halved = longest_run(taps.len(), is_halved, joins);
        Self { halved, parents: coarsenings.map(|coarsening| coarsening.parents), children }
    }

    /// Sets one coarse row. `scratch` is at least as long as a fine row.
    #[inline(always)]
    pub(super) fn restrict(
        &self,
        row: [usize; 2],
        fine: LevelValues<D>,
        scratch: &mut [f64],
        out: &mut [f64],
    ) {
        let (combined, taps) = (combine(&self.children, row, fine, scratch), &self.children[0]);
        let Range { start, end } = self.halved;
        gather(&taps[..start], combined, &mut out[..start]);
        gather(&taps[end..], combined, &mut out[end..]);
        if start < end {
            let below = &combined[taps[start][0].0..];
            let (pairs, nexts) = (below.as_chunks::<2>().0, below[1..].as_chunks::<2>().0);
            for ((out, [below, _]), [at, above]) in out[start..end].iter_mut().zip(pairs).zip(nexts)
            {
                *out = 0.25 * (below + above) + 0.5 * at;
            }
        }
    }

    /// Sets one fine row.
    #[inline(always)]
    pub(super) fn prolong(
        &self,
        row: [usize; 2],
        coarse: LevelValues<D>,
        scratch: &mut [f64],
        out: &mut [f64],
    ) {
        let (combined, taps) = (combine(&self.parents, row, coarse, scratch), &self.parents[0]);
        let Range { start, end } = self.halved;
        let first = self.children[0][start][1].0;
        let last = first + 2 * (end - start).saturating_sub(1);
        gather(&taps[..first], combined, &mut out[..first]);
        gather(&taps[last..], combined, &mut out[last..]);
        let (pairs, sources) = (out[first..last].as_chunks_mut::<2>().0, &combined[start..]);
        for ((pair, low), high) in pairs.iter_mut().zip(sources).zip(&sources[1..]) {
            *pair = [*low, 0.5 * (low + high)];
        }
    }
}

/// The values on a level.
#[derive(Clone, Copy)]
pub(super) struct LevelValues<'a, const D: usize> {
    pub(super) layout: &'a Layout<D>,
    pub(super) values: &'a [f64],
}

impl<'a, const D: usize> LevelValues<'a, D> {
    #[inline(always)]
    pub(super) fn row(self, plane: usize, line: usize) -> &'a [f64] {
        &self.values[row_offset(self.layout, plane, line)..][..self.layout.shape()[0]]
    }
}

/// Where a row begins, counted from the first slot of the layout.
#[inline(always)]
pub(super) fn row_offset<const D: usize>(layout: &Layout<D>, plane: usize, line: usize) -> usize {
    let (strides, ghosts) = (layout.strides(), layout.ghosts());
    ghosts
        + (plane + ghosts) * strides[D - 1]
        + if D == 3 { (line + ghosts) * strides[1] } else { 0 }
}

/// The weighted sum of whole rows that gives one row of the other level.
#[inline(always)]
fn combine<'a, const D: usize, const TAPS: usize>(
    taps: &[Vec<[(usize, f64); TAPS]>; D],
    [plane, line]: [usize; 2],
    source: LevelValues<D>,
    scratch: &'a mut [f64],
) -> &'a [f64] {
    let (combined, mut is_first) = (&mut scratch[..source.layout.shape()[0]], true);
    let lines = if D == 3 { &taps[1][line][..] } else { &[(0, 1.0)] };
    for &(plane, outer) in &taps[D - 1][plane] {
        for &(line, inner) in lines {
            let weight = outer * inner;
            if weight != 0.0 && std::mem::take(&mut is_first) {
                combined.iter_mut().zip(source.row(plane, line)).for_each(|(y, x)| *y = weight * x);
            } else if weight != 0.0 {
                axpy(combined, weight, source.row(plane, line));
            }
        }
    }
    combined
}

#[inline(always)]
fn gather<const TAPS: usize>(taps: &[[(usize, f64); TAPS]], source: &[f64], out: &mut [f64]) {
    for (out, taps) in out.iter_mut().zip(taps) {
        *out = taps.iter().fold(0.0, |sum, &(k, weight)| sum + weight * source[k]);
    }
}
