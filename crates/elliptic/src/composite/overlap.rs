//! The weights with which residuals in an overlap are restricted, so that the overlap counts once.
//!
//! Take a unit source at the distance d₁ from the fringe of its own grid, and d₂ from that of the other.
//! It sends out the flux d₁/(d₁ + d₂), and the rest is lost in its own fringe. That is its weight.

use std::collections::{HashMap, VecDeque};

use overset::discrete::{Location, shifted};
use overset::{Composite, Node, Status};

use crate::system::BlockSetup;

/// The nodes next to `node` within its block, each with its direction.
pub(super) fn neighbours<const D: usize>(
    setup: &BlockSetup<D>,
    node: Node<D>,
) -> impl Iterator<Item = (usize, Node<D>)> {
    let steps = (0..D).flat_map(|d| [(d, -1), (d, 1)]);
    steps.filter_map(move |(d, step)| {
        let line = &setup.block.lines()[d];
        let next = line.wrap(node[d] + step);
        (0..line.count() as isize).contains(&next).then(|| (d, shifted(node, d, next - node[d])))
    })
}

/// The weight of each active node that lies in an overlap, by slot. Other nodes have a weight of one.
pub(super) fn overlap_weights<const D: usize>(
    grid: &Composite<D>,
    setups: &[BlockSetup<D>],
) -> HashMap<usize, f64> {
    let is_active = |slot: usize| grid.status()[slot] == Status::Active;
    // The distance from the fringe, found by walking inward until the overlap ends.
    let mut depths: Vec<f32> = vec![0.0; grid.slots()];
    let mut queue: VecDeque<_> = grid.receivers().iter().map(|r| (r.block, r.node)).collect();
    let mut overlaps: Vec<(usize, usize, Location<D>)> = Vec::new();
    while let Some((number, node)) = queue.pop_front() {
        let setup = &setups[number];
        let (slot, known) = (setup.block.slot(node), overlaps.len());
        if is_active(slot) {
            let position = setup.block.position(node);
            let others = setups.iter().enumerate().filter(|other| other.0 != number);
            let locations =
                others.filter_map(|(k, other)| Some((slot, k, other.block.locate(position)?)));
            overlaps.extend(locations.filter(|&(_, k, location)| {
                setups[k].block.corners(location).any(|c| is_active(c.0))
            }));
            if overlaps.len() == known {
                continue;
            }
        }
        for (d, next) in neighbours(setup, node) {
            let (next_slot, line) = (setup.block.slot(next), &setup.block.lines()[d]);
            let width = line.cell_width(node[d].min(next[d])) * setup.scale(node, d);
            let depth = depths[slot] + (width / grid.blocks()[0].lines()[0].axis().length()) as f32;
            if is_active(next_slot) && depths[next_slot] == 0.0 {
                depths[next_slot] = depth;
                queue.push_back((number, next));
            } else if is_active(next_slot) {
                depths[next_slot] = depths[next_slot].min(depth);
            }
        }
    }
    let depth_at = |setup: &BlockSetup<D>, location: Location<D>| {
        let deepest =
            setup.block.corners(location).fold(0.0, |most, corner| depths[corner.0].max(most));
        let depth = |slot: usize| {
            if is_active(slot) && depths[slot] == 0.0 { deepest } else { depths[slot] }
        };
        setup
            .block
            .corners(location)
            .map(|(slot, weight)| weight * f64::from(depth(slot)))
            .sum::<f64>()
    };
    let weight_of = |group: &[(usize, usize, Location<D>)]| {
        let own = f64::from(depths[group[0].0]);
        let others: f64 =
            group.iter().map(|&(_, k, location)| depth_at(&setups[k], location)).sum();
        (group[0].0, own / (own + others))
    };
    overlaps.chunk_by(|a, b| a.0 == b.0).map(weight_of).collect()
}
