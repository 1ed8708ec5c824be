//! One level's part of a V-cycle: restriction on the way down, and on the way up prolongation and
//! all the sweeps in a single pass over memory.
//!
//! Each sweep follows one plane behind the sweep before it, and keeps only its last three planes.
//! A thread takes a slab of planes and recomputes what it needs beyond it, so that the result does
//! not depend on the number of threads.

use std::ops::Range;

use algebra::parallel::{for_each, useful_threads};
use algebra::vectorized;
use overset::Layout;

use super::halo::widened;
use super::smoother::{RowInputs, Smoother};
use super::transfer::{LevelValues, Transfer, row_offset};

pub(super) struct MultigridLevel<const D: usize> {
    pub(super) smoother: Smoother<D>,
    pub(super) layout: Layout<D>,
    /// The rows that this rank corrects.
    own: [Range<usize>; D],
    transfer: Transfer<D>,
    weights: Vec<f64>,
    /// For each thread, a row of scratch and then three padded planes for each sweep.
    workspaces: Vec<Vec<f64>>,
}

impl<const D: usize> MultigridLevel<D> {
    pub(super) fn new(
        smoother: Smoother<D>,
        layout: Layout<D>,
        own: [Range<usize>; D],
        transfer: Transfer<D>,
        weights: Vec<f64>,
    ) -> Self {
        // A slab has a plane for each sweep, or too much would be recomputed.
        let slabs = useful_threads(own.iter().map(Range::len).product())
            .min(own[D - 1].len() / weights.len())
            .max(1);
        let size = pitch(smoother.shape[0]) * (1 + 3 * smoother.lines() * weights.len());
        let workspaces = (0..slabs).map(|_| vec![0.0; size]).collect();
        Self { smoother, layout, own, transfer, weights, workspaces }
    }

    /// `next` is the coarse level's smoother, unless that is the coarsest.
    pub(super) fn restrict(
        &mut self,
        fine: &[f64],
        next: Option<&Smoother<D>>,
        (layout, own): (&Layout<D>, &[Range<usize>; D]),
        coarse: &mut [f64],
    ) {
        let (fine, transfer) = (LevelValues { layout: &self.layout, values: fine }, &self.transfer);
        in_slabs(layout, &own[D - 1], coarse, &mut self.workspaces, |planes, out, scratch| {
            vectorized(
                #[inline(always)]
                || {
                    let lines = if D == 3 { layout.shape()[1] } else { 1 };
                    for (number, row) in out.chunks_exact_mut(layout.shape()[0]).enumerate() {
                        let (plane, line) = (planes.start + number / lines, number % lines);
                        if D == 3 && !own[1].contains(&line) {
                            continue;
                        }
                        transfer.restrict([plane, line], fine, scratch, row);
                        if let Some(smoother) = next {
                            smoother.mask(plane, line, row);
                        }
                    }
                },
            );
        });
    }

    /// Sets `solution` to the coarse one, prolonged and smoothed.
    pub(super) fn correct(
        &mut self,
        coarse: LevelValues<D>,
        right_side: &[f64],
        beta: f64,
        solution: &mut [f64],
    ) {
        let Self { smoother, layout, own, transfer, weights, workspaces } = self;
        let right_side = LevelValues { layout, values: right_side };
        let pass = Pass {
            smoother,
            lines: if D == 3 { own[1].clone() } else { 0..1 },
            transfer,
            weights,
            coarse,
            right_side,
            beta,
        };
        in_slabs(layout, &own[D - 1], solution, workspaces, |planes, out, workspace| {
            vectorized(
                #[inline(always)]
                || pass.run(planes, out, workspace),
            );
        });
    }
}

/// The room for a padded row: an odd number of cache lines. Rows a multiple of 4 KiB apart, or nearly
/// so, make each load wait for the stores before it.
fn pitch(len: usize) -> usize {
    8 * ((len + 2).div_ceil(8) | 1)
}

/// Gives each workspace a range of planes, with their part of `values`.
fn in_slabs<const D: usize>(
    layout: &Layout<D>,
    planes: &Range<usize>,
    values: &mut [f64],
    workspaces: &mut [Vec<f64>],
    work: impl Fn(Range<usize>, &mut [f64], &mut [f64]) + Sync,
) {
    let (stride, each) = (layout.strides()[D - 1], planes.len().div_ceil(workspaces.len()).max(1));
    let own = &mut values[(layout.ghosts() + planes.start) * stride..][..planes.len() * stride];
    let slabs = own.chunks_mut(each * stride);
    for_each(slabs.zip(workspaces).enumerate(), |(k, (out, workspace))| {
        let first = planes.start + k * each;
        work(first..first + out.len() / stride, out, workspace);
    });
}

struct Pass<'a, const D: usize> {
    smoother: &'a Smoother<D>,
    /// Those of each plane that are wanted.
    lines: Range<usize>,
    transfer: &'a Transfer<D>,
    weights: &'a [f64],
    coarse: LevelValues<'a, D>,
    right_side: LevelValues<'a, D>,
    beta: f64,
}

impl<const D: usize> Pass<'_, D> {
    #[inline(always)]
    fn run(&self, slab: Range<usize>, out: &mut [f64], workspace: &mut [f64]) {
        let (smoother, sweeps) = (self.smoother, self.weights.len());
        let (len, lines, planes) =
            (smoother.shape[0], smoother.lines(), smoother.shape[D - 1] as isize);
        let pitch = pitch(len);
        let (scratch, rings) = workspace.split_at_mut(pitch);
        let ring_size = 3 * lines * pitch;
        let row_in_ring =
            |plane: isize, line: usize| (plane.rem_euclid(3) as usize * lines + line) * pitch;
        let (start, end) = (slab.start as isize, slab.end as isize);
        let exists =
            |plane: isize| smoother.axes[D - 1].is_periodic || (0..planes).contains(&plane);
        for front in start - sweeps as isize..end + sweeps as isize {
            // Step 0 is the prolongation.
            for step in 0..=sweeps {
                let (unwrapped, margin) = (front - step as isize, (sweeps - step) as isize);
                if !(start - margin..end + margin).contains(&unwrapped) || !exists(unwrapped) {
                    continue;
                }
                let plane = unwrapped.rem_euclid(planes) as usize;
                let [below, above] =
                    [-1, 1].map(|k| unwrapped + if exists(unwrapped + k) { k } else { 0 });
                let (earlier, later) = rings.split_at_mut(step * ring_size);
                let source = &earlier[step.saturating_sub(1) * ring_size..];
                let [first, count] = widened(
                    &self.lines,
                    sweeps - step,
                    lines,
                    D == 3 && smoother.axes[1].is_periodic,
                );
                for line in (first..first + count).map(|k| if k < lines { k } else { k - lines }) {
                    let layout = self.right_side.layout;
                    let target = if step < sweeps {
                        &mut later[row_in_ring(unwrapped, line) + 1..][..len]
                    } else {
                        let skipped = (slab.start + layout.ghosts()) * layout.strides()[D - 1];
                        &mut out[row_offset(layout, plane, line) - skipped..][..len]
                    };
                    if step == 0 {
                        self.transfer.prolong([plane, line], self.coarse, scratch, target);
                        smoother.mask(plane, line, target);
                    } else {
                        let row = |plane: isize, line: usize| {
                            &source[row_in_ring(plane, line) + 1..][..len]
                        };
                        let across = [row(below, line), row(above, line)];
                        let [low, high] =
                            if D == 3 { smoother.axes[1].neighbours[line] } else { [0; 2] };
                        let within = [row(unwrapped, low), row(unwrapped, high)];
                        let inputs = RowInputs {
                            padded: &source[row_in_ring(unwrapped, line)..][..len + 2],
                            beside: [if D == 3 { within } else { across }, across],
                            right_side: self.right_side.row(plane, line),
                            beta: self.beta,
                        };
                        smoother.sweep(plane, line, &inputs, self.weights[step - 1], target);
                    }
                    if step < sweeps && smoother.axes[0].is_periodic {
                        let padded = &mut later[row_in_ring(unwrapped, line)..][..len + 2];
                        (padded[0], padded[len + 1]) = (padded[len], padded[1]);
                    }
                }
            }
        }
    }
}
