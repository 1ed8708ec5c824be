//! One rank's subdomain, and the messages that fill its halo.

use std::ops::Range;

use ranks::{Parcel, Ranks, Route};

use crate::connectivity::Exchange;
use crate::grid::{Block, Node};

#[derive(Debug)]
pub(crate) struct Subdomain<const D: usize> {
    pub(crate) ranks: Ranks,
    owned: Vec<Range<usize>>,
    /// The owned slots and the halo.
    pub(crate) held: Vec<Range<usize>>,
    /// For the receivers that are held, and those that they depend on. Absent on one rank.
    pub(crate) exchange: Option<Exchange<D>>,
    /// All the halos, and the donors of those receivers.
    pub(crate) route: Route,
    /// Empty on one rank.
    pub(crate) blocks: Vec<Routes>,
}

/// What one block fetches.
#[derive(Debug)]
pub(crate) struct Routes {
    pub(crate) halo_and_donors: Route,
    pub(crate) halo: Route,
    pub(crate) ghosts: Route,
}

impl<const D: usize> Subdomain<D> {
    pub(crate) fn whole(slots: usize) -> Self {
        let [owned, held] = [(); 2].map(|()| Vec::from_iter(std::iter::once(0..slots)));
        let (ranks, route) = Default::default();
        Self { ranks, owned, held, exchange: None, route, blocks: Vec::new() }
    }

    /// From partitioned blocks and the exchange of the whole grid. Collective.
    pub(crate) fn new(blocks: &[Block<D>], exchange: &Exchange<D>, ranks: &Ranks) -> Self {
        let exchange = exchange.of_held(blocks);
        let wanted = |number: usize| {
            let receivers = exchange.receivers().iter().filter(move |r| r.block == number);
            let donors = receivers.flat_map(|receiver| receiver.stencil.terms());
            halo(&blocks[number])
                .chain(donors.map(|(slot, _)| (slot_owner(blocks, slot), slot..slot + 1)))
        };
        let routes = |(number, block)| Routes {
            halo_and_donors: Route::new(ranks, wanted(number)),
            halo: Route::new(ranks, halo(block)),
            ghosts: Route::new(ranks, halo_ghosts(block)),
        };
        Self {
            ranks: ranks.clone(),
            owned: rows_where(blocks, |block, node| block.partition().owns(node)),
            held: rows_where(blocks, Block::holds),
            route: Route::new(ranks, (0..blocks.len()).flat_map(wanted)),
            blocks: blocks.iter().enumerate().map(routes).collect(),
            exchange: Some(exchange),
        }
    }

    /// The owners' values in some slots, on the first rank alone. Collective.
    pub(crate) fn gather(&self, values: &[f64], slots: Range<usize>) -> Vec<f64> {
        let within = |own: &Range<usize>| own.start.max(slots.start)..own.end.min(slots.end);
        let parts = self.owned.iter().map(within).filter(|part| !part.is_empty());
        if !self.ranks.is_first() {
            let labelled = parts.flat_map(|part| {
                [part.start as f64, part.len() as f64]
                    .into_iter()
                    .chain(values[part].iter().copied())
            });
            self.ranks.deliver(vec![Parcel::new(0, labelled.collect())]);
            return Vec::new();
        }
        let mut all = vec![0.0; slots.len()];
        let mut store = |start: usize, part: &[f64]| {
            all[start - slots.start..][..part.len()].copy_from_slice(part);
        };
        parts.for_each(|part| store(part.start, &values[part]));
        for parcel in self.ranks.deliver(Vec::new()) {
            let mut rest = &parcel.numbers[..];
            while let Some((&[start, len], tail)) = rest.split_first_chunk() {
                store(start as usize, &tail[..len as usize]);
                rest = &tail[len as usize..];
            }
        }
        all
    }
}

/// The rank that owns a slot.
pub(crate) fn slot_owner<const D: usize>(blocks: &[Block<D>], slot: usize) -> usize {
    let block = blocks.iter().find(|block| block.layout().slots().contains(&slot));
    block.map_or(0, |block| block.partition().owner(block.layout().node(slot)))
}

fn rows_where<const D: usize>(
    blocks: &[Block<D>],
    keep: fn(&Block<D>, Node<D>) -> bool,
) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for block in blocks {
        let rows = block.layout().rows().filter(|&node| keep(block, node));
        for row in rows.map(|node| block.layout().row(node)) {
            match ranges.last_mut() {
                Some(last) if last.end == row.start => last.end = row.end,
                _ => ranges.push(row),
            }
        }
    }
    ranges
}

/// The rows that a rank holds, but for those beyond a periodic boundary, which it copies itself.
fn held_rows<const D: usize>(block: &Block<D>) -> impl Iterator<Item = Node<D>> {
    let is_original = |node: &Node<D>| block.wrap(*node) == *node;
    block.layout().rows().filter(is_original).filter(|&node| block.holds(node))
}

fn halo<const D: usize>(block: &Block<D>) -> impl Iterator<Item = (usize, Range<usize>)> {
    held_rows(block).map(|node| (block.partition().owner(node), block.layout().row(node)))
}

fn halo_ghosts<const D: usize>(block: &Block<D>) -> impl Iterator<Item = (usize, Range<usize>)> {
    let layout = block.layout();
    held_rows(block).flat_map(move |node| {
        let (owner, row) = (block.partition().owner(node), layout.row(node));
        let depth = if layout.nodes().holds(node) { layout.ghosts() } else { row.len() };
        [(owner, row.start..row.start + depth), (owner, row.end - depth..row.end)]
    })
}
