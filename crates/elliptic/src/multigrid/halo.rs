//! A multigrid level among ranks: its halo, and the agglomeration of small levels.
//!
//! A rank recomputes the sweeps in its halo, as a thread does beyond its slab. So a level needs two
//! messages in a cycle, and the cycle is the same on any number of ranks.

use std::array::from_fn;
use std::ops::Range;

use grid_core::indices;
use overset::discrete::Partition;
use overset::ranks::Route;
use overset::{Layout, Node, Ranks};

use super::grid1d::{Ends, Grid1d};

/// A level with no more nodes than this, or than so many for each rank, is agglomerated: every rank
/// works on all of it.
const GATHERED_NODES: [usize; 2] = [4096, 64];

/// How a level's right side is completed from the ranks' own rows.
pub(super) enum RightSideExchange<const D: usize> {
    Halo(Route),
    Gather(Partition<D>, Layout<D>),
}

impl<const D: usize> RightSideExchange<D> {
    /// Collective.
    pub(super) fn complete(&self, values: &mut [f64]) {
        match self {
            Self::Halo(route) => route.fetch(&mut [values]),
            Self::Gather(partition, layout) => {
                let foreign = layout.rows().filter(|&node| !partition.owns(node));
                foreign.for_each(|node| values[layout.row(node)].fill(0.0));
                partition.ranks().sum(values);
            }
        }
    }
}

/// Whether a level is to be agglomerated.
pub(super) fn is_small(ranks: &Ranks, nodes: usize) -> bool {
    let [in_all, each] = GATHERED_NODES;
    nodes <= in_all.max(each * ranks.count())
}

/// The indices within `margin` of some along a direction, as a start and a count that may wrap around.
#[inline(always)]
pub(super) fn widened(
    own: &Range<usize>,
    margin: usize,
    count: usize,
    is_periodic: bool,
) -> [usize; 2] {
    let start = own.start.saturating_sub(margin);
    match own.len() + 2 * margin {
        _ if own.is_empty() => [0, 0],
        _ if !is_periodic => [start, count.min(own.end + margin) - start],
        len if len < count => [(own.start + count - margin) % count, len],
        _ => [0, count],
    }
}

/// Along each direction, whether each node is within `margin` of this rank's own.
pub(super) fn near<const D: usize>(
    partition: &Partition<D>,
    axes: &[Grid1d; D],
    margin: usize,
) -> [Vec<bool>; D] {
    from_fn(|d| {
        let count = axes[d].count();
        let [start, len] =
            widened(&partition.own()[d], margin, count, axes[d].ends == Ends::Periodic);
        (0..count).map(|k| (k + count - start) % count < len).collect()
    })
}

/// The first node of each row that is flagged along every direction across it.
pub(super) fn rows<const D: usize>(flags: &[Vec<bool>; D]) -> impl Iterator<Item = Node<D>> {
    let all = indices(from_fn(|d| if d == 0 { 1 } else { flags[d].len() }));
    all.filter(|row| (1..D).all(|d| flags[d][row[d]])).map(|row| row.map(|k| k as isize))
}
