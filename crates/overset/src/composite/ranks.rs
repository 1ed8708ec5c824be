//! What a composite grid offers when it is [decomposed](crate::decomposition) among ranks.

use std::ops::Range;

use algebra::parallel;
use grid_core::compiled_once;
use ranks::Ranks;

use super::Composite;
use crate::connectivity::active_nodes;
use crate::decomposition::{Subdomain, partition_blocks, slot_owner};

impl<const D: usize> Composite<D> {
    /// Partitions every block among the ranks, each of which has built the same grid. Collective.
    ///
    /// After that [`Self::active`] lists this rank's nodes, and all that exchanges or sums is
    /// collective: solvers on the grid too. Make a function with `vec![0.0; slots]`, and keep to the
    /// [held](Self::held) slots, so that it takes only their memory.
    #[must_use]
    pub fn divided(self, ranks: &Ranks) -> Self {
        compiled_once!(Composite::decompose, fn(Composite<D>, &Ranks) -> Composite<D>)(self, ranks)
    }

    fn decompose(mut self, ranks: &Ranks) -> Self {
        if ranks.is_alone() && self.ranks().is_alone() {
            return self;
        }
        let all = active_nodes(&self.blocks, &self.status, &Ranks::default());
        partition_blocks(&mut self.blocks, &all, ranks);
        self.active = active_nodes(&self.blocks, &self.status, ranks);
        self.subdomain = Subdomain::new(&self.blocks, &self.exchange, ranks);
        self
    }

    /// The ranks that share the grid.
    pub fn ranks(&self) -> &Ranks {
        &self.subdomain.ranks
    }

    /// The slots that this rank owns or has in its halo, in order. On one rank that is all of them.
    pub fn held(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        self.subdomain.held.iter().cloned()
    }

    /// How many slots are [held](Self::held).
    #[doc(hidden)]
    pub fn held_count(&self) -> usize {
        self.held().map(|slots| slots.len()).sum()
    }

    /// The rank that owns a slot.
    #[doc(hidden)]
    pub fn owner(&self, slot: usize) -> usize {
        slot_owner(&self.blocks, slot)
    }

    /// Whether this rank owns a slot.
    #[inline]
    #[doc(hidden)]
    pub fn owns(&self, slot: usize) -> bool {
        self.ranks().is_alone() || self.owner(slot) == self.ranks().rank()
    }

    /// Calls `kernel` on each [held](Self::held) slot and its value.
    ///
    /// # Panics
    /// If `values` is shorter than [`Self::slots`].
    #[inline]
    #[doc(hidden)]
    pub fn update(&self, values: &mut [f64], kernel: impl Fn(usize, &mut f64) + Sync) {
        for Range { start, end } in self.held() {
            parallel::update(
                &mut values[start..end],
                #[inline(always)]
                |k, value| kernel(start + k, value),
            );
        }
    }

    /// The part of [`Self::exchange`] that renews this rank's halo in one block.
    ///
    /// # Panics
    /// If `values` is shorter than [`Self::slots`].
    #[doc(hidden)]
    pub fn exchange_halo(&self, block: usize, values: &mut [f64]) {
        self.subdomain.blocks.get(block).inspect(|routes| routes.halo.fetch(&mut [values]));
    }

    /// As [`Self::exchange_halo`], for the ghosts behind the block's faces alone.
    ///
    /// # Panics
    /// If a function is shorter than [`Self::slots`].
    #[doc(hidden)]
    pub fn exchange_ghosts(&self, block: usize, functions: &mut [&mut [f64]]) {
        self.subdomain.blocks.get(block).inspect(|routes| routes.ghosts.fetch(functions));
    }

    /// On the first rank, the owners' values in some slots. On the others, nothing. Collective.
    ///
    /// # Panics
    /// If `values` lacks one of the slots.
    #[doc(hidden)]
    pub fn gathered(&self, values: &[f64], slots: Range<usize>) -> Vec<f64> {
        self.subdomain.gather(values, slots)
    }
}
