//! The partition of one block among the ranks.
//!
//! Rows along the first direction stay whole, so a piece is a slab in 2D, and a slab or a pencil in 3D.

use std::array::from_fn;
use std::ops::Range;

use ranks::{Ranks, Route};

use super::{Layout, Node};

/// The pieces of a structured grid, and the one that this rank owns.
#[derive(Clone, Debug)]
pub struct Partition<const D: usize> {
    ranks: Ranks,
    /// Along each direction, where each piece starts and where the last one ends.
    cuts: [Vec<usize>; D],
    /// The owner of the first piece. The others follow in turn.
    first_owner: usize,
    own: [Range<usize>; D],
}

impl<const D: usize> Partition<D> {
    /// A grid that this rank has all to itself.
    pub fn whole(shape: [usize; D]) -> Self {
        Self::new(Ranks::default(), shape.map(|count| vec![0, count]), 0)
    }

    pub(crate) fn new(ranks: Ranks, cuts: [Vec<usize>; D], first_owner: usize) -> Self {
        let mut number = (ranks.rank() + ranks.count() - first_owner) % ranks.count();
        let mut own = cuts.each_ref().map(|cuts| {
            let piece = number % (cuts.len() - 1);
            number /= cuts.len() - 1;
            cuts[piece]..cuts[piece + 1]
        });
        if number > 0 || own.iter().any(Range::is_empty) {
            own = from_fn(|_| 0..0);
        }
        Self { ranks, cuts, first_owner, own }
    }

    /// The same pieces of another grid, such as a coarser one, in which a cut along a direction lies at `place`.
    #[must_use]
    pub fn mapped(&self, place: impl Fn(usize, usize) -> usize) -> Self {
        let cuts = from_fn(|d| self.cuts[d].iter().map(|&cut| place(d, cut)).collect());
        Self::new(self.ranks.clone(), cuts, self.first_owner)
    }

    /// The ranks that the grid is partitioned among.
    pub fn ranks(&self) -> &Ranks {
        &self.ranks
    }

    /// The indices of this rank's nodes along each direction. All are empty if it has none.
    #[inline]
    pub fn own(&self) -> &[Range<usize>; D] {
        &self.own
    }

    /// The rank that owns a node. A ghost goes with the nearest node.
    pub fn owner(&self, node: Node<D>) -> usize {
        let number = (0..D).rev().fold(0, |number, d| {
            let inner = &self.cuts[d][1..self.cuts[d].len() - 1];
            number * (inner.len() + 1) + inner.partition_point(|&cut| cut as isize <= node[d])
        });
        (self.first_owner + number) % self.ranks.count()
    }

    /// Whether this rank owns a node or ghost.
    #[inline]
    pub fn owns(&self, node: Node<D>) -> bool {
        self.ranks.is_alone() || self.owner(node) == self.ranks.rank()
    }

    /// The route that fetches the rows through some nodes, with their ghosts. Collective.
    pub fn route(&self, layout: &Layout<D>, rows: impl IntoIterator<Item = Node<D>>) -> Route {
        Route::new(&self.ranks, rows.into_iter().map(|node| (self.owner(node), layout.row(node))))
    }

    pub(crate) fn pieces(&self) -> usize {
        self.cuts.iter().map(|cuts| cuts.len() - 1).product()
    }
}
