//! Sets of nodes as contiguous runs along the first direction, and threaded sweeps with global sums
//! over them.

use std::ops::Range;

use algebra::parallel::both;
use ranks::Ranks;

use super::{Node, shifted};

/// A sweep is split until its parts have this many nodes, however many threads there are.
const NODES_PER_PART: usize = 16384;

/// Consecutive nodes along the first direction of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run<const D: usize> {
    /// The number of the block.
    pub block: usize,
    /// The first node.
    pub first: Node<D>,
    /// The slot of the first node.
    pub start: usize,
    /// The number of nodes.
    pub len: usize,
    /// The number of nodes in the runs before this one.
    before: usize,
}

impl<const D: usize> Run<D> {
    /// The slots of the nodes.
    #[inline]
    pub fn slots(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// The run in pieces of at most `len` nodes, each with the place in the run where it begins.
    #[inline(always)]
    #[doc(hidden)]
    pub fn pieces(self, len: usize) -> impl Iterator<Item = (usize, Self)> {
        (0..self.len).step_by(len).map(move |k| (k, self.piece(k, len)))
    }

    /// At most `len` of the nodes, from the place `k` on.
    #[inline(always)]
    #[must_use]
    #[doc(hidden)]
    pub fn piece(self, k: usize, len: usize) -> Self {
        let (first, len) =
            (shifted(self.first, 0, k as isize), len.min(self.len.saturating_sub(k)));
        Self { first, start: self.start + k, len, before: self.before + k, ..self }
    }

    /// Each node, with its slot.
    pub fn nodes(self) -> impl Iterator<Item = (Node<D>, usize)> + Clone {
        (0..self.len).map(move |k| (shifted(self.first, 0, k as isize), self.start + k))
    }
}

/// A set of nodes, as runs in the order of their slots. Among ranks, each has its own part.
#[derive(Clone, Debug, Default)]
pub struct Runs<const D: usize> {
    runs: Vec<Run<D>>,
    ranks: Ranks,
}

impl<const D: usize> Runs<D> {
    pub(crate) fn among(ranks: &Ranks) -> Self {
        Self { runs: Vec::new(), ranks: ranks.clone() }
    }

    /// Adds those of `len` consecutive nodes whose slots are to be kept.
    pub(crate) fn add_row(
        &mut self,
        block: usize,
        first: Node<D>,
        row: Range<usize>,
        keep: impl Fn(usize) -> bool,
    ) {
        let mut next = row.start;
        while let Some(start) = (next..row.end).find(|&slot| keep(slot)) {
            next = (start..row.end).find(|&slot| !keep(slot)).unwrap_or(row.end);
            let first = shifted(first, 0, (start - row.start) as isize);
            self.runs.push(Run { block, first, start, len: next - start, before: self.count() });
        }
    }

    /// The nodes whose slots are to be kept.
    #[must_use]
    #[doc(hidden)]
    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self::among(&self.ranks);
        self.runs.iter().for_each(|run| kept.add_row(run.block, run.first, run.slots(), &keep));
        kept
    }

    /// The nodes in one block.
    #[must_use]
    pub fn of_block(&self, block: usize) -> Self {
        let mut kept = Self::among(&self.ranks);
        for run in self.iter().filter(|run| run.block == block) {
            kept.runs.push(Run { before: kept.count(), ..run });
        }
        kept
    }

    /// The runs.
    pub fn iter(&self) -> impl Iterator<Item = Run<D>> + Clone {
        self.runs.iter().copied()
    }

    /// The number of nodes on all ranks. Collective.
    pub fn total(&self) -> usize {
        self.ranks.sums([self.count() as f64])[0] as usize
    }

    /// The number of nodes on this rank.
    pub fn count(&self) -> usize {
        self.runs.last().map_or(0, |run| run.before + run.len)
    }

    /// Calls `kernel` on each run with that run's part of each output, and sums what it returns.
    ///
    /// The runs are shared among the threads of the current `rayon` pool, but the order of the sum
    /// is fixed. Mark `kernel` `#[inline(always)]`, and it is compiled for the processor's SIMD.
    /// The sums, if there are any, run over all ranks.
    ///
    /// # Panics
    /// If an output is shorter than [`Composite::slots`](crate::Composite::slots).
    pub fn reduce<const OUTPUTS: usize, const SUMS: usize>(
        &self,
        outputs: [&mut [f64]; OUTPUTS],
        kernel: impl Fn(&Run<D>, [&mut [f64]; OUTPUTS]) -> [f64; SUMS] + Sync,
    ) -> [f64; SUMS] {
        self.reduce_from(0, outputs, kernel)
    }

    /// [`Self::reduce`], for outputs that begin at the slot `first`, such as those of one block.
    ///
    /// # Panics
    /// If a run lies outside an output.
    #[doc(hidden)]
    pub fn reduce_from<const OUTPUTS: usize, const SUMS: usize>(
        &self,
        first: usize,
        outputs: [&mut [f64]; OUTPUTS],
        kernel: impl Fn(&Run<D>, [&mut [f64]; OUTPUTS]) -> [f64; SUMS] + Sync,
    ) -> [f64; SUMS] {
        self.ranks.sums(reduce(&self.runs, first, outputs, &kernel))
    }
}

/// The outputs begin at slot `base`.
fn reduce<const D: usize, const OUTPUTS: usize, const SUMS: usize>(
    runs: &[Run<D>],
    base: usize,
    mut outputs: [&mut [f64]; OUTPUTS],
    kernel: &(impl Fn(&Run<D>, [&mut [f64]; OUTPUTS]) -> [f64; SUMS] + Sync),
) -> [f64; SUMS] {
    let add = |a: [f64; SUMS], b: [f64; SUMS]| std::array::from_fn(|k| a[k] + b[k]);
    let nodes = if let [first, .., last] = runs { last.before - first.before } else { 0 };
    if nodes <= NODES_PER_PART {
        return algebra::vectorized(
            #[inline(always)]
            || {
                let mut sums = [0.0; SUMS];
                for run in runs {
                    let parts =
                        outputs.each_mut().map(|all| &mut all[run.start - base..][..run.len]);
                    sums = add(sums, kernel(run, parts));
                }
                sums
            },
        );
    }
    let half = runs.partition_point(|run| run.before < runs[0].before + nodes / 2);
    let (early, late) = runs.split_at(half);
    let middle = late[0].start;
    let lows = outputs.each_mut().map(|all| all.split_off_mut(..middle - base).unwrap_or_default());
    let (low, high) =
        (|| reduce(early, base, lows, kernel), || reduce(late, middle, outputs, kernel));
    let (a, b) = both(nodes, low, high);
    add(a, b)
}
