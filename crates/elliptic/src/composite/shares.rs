//! How much of a residual in an overlap each grid answers for.
//!
//! A source between the fringe of its own grid, at distance d₁, and that of the other grid, at d₂,
//! sends out the flux d₁/(d₁ + d₂): the rest is lost in its own fringe. With these shares the
//! overlap counts once.

use std::collections::{HashMap, VecDeque};

use overset::discrete::{Location, shifted};
use overset::{Composite, Node, Status};

use crate::system::Patch;

/// The nodes next to `node` within its block, each with its direction.
pub(super) fn neighbours<const D: usize>(
    patch: &Patch<D>,
    node: Node<D>,
) -> impl Iterator<Item = (usize, Node<D>)> {
    let steps = (0..D).flat_map(|d| [(d, -1), (d, 1)]);
    steps.filter_map(move |(d, step)| {
        let line = &patch.block.lines()[d];
        let next = line.wrap(node[d] + step);
        (0..line.count() as isize).contains(&next).then(|| (d, shifted(node, d, next - node[d])))
    })
}

/// The share of each active node that lies in an overlap, by slot. Other nodes have a share of one.
pub(super) fn shares<const D: usize>(
    grid: &Composite<D>,
    patches: &[Patch<D>],
) -> HashMap<usize, f64> {
    let is_active = |slot: usize| grid.status()[slot] == Status::Active;
    // The distance from the fringe, found by walking inward until the overlap ends.
    let mut depths: Vec<f32> = vec![0.0; grid.slots()];
    let mut queue: VecDeque<_> = grid.receivers().iter().map(|r| (r.block, r.node)).collect();
    let mut rivals: Vec<(usize, usize, Location<D>)> = Vec::new();
    while let Some((number, node)) = queue.pop_front() {
        let patch = &patches[number];
        let (slot, known) = (patch.block.slot(node), rivals.len());
        if is_active(slot) {
            let position = patch.block.position(node);
            let others = patches.iter().enumerate().filter(|other| other.0 != number);
            let locations =
                others.filter_map(|(k, other)| Some((slot, k, other.block.locate(position)?)));
            rivals.extend(locations.filter(|&(_, k, location)| {
                patches[k].block.corners(location).any(|c| is_active(c.0))
            }));
            if rivals.len() == known {
                continue;
            }
        }
        for (d, next) in neighbours(patch, node) {
            let (next_slot, line) = (patch.block.slot(next), &patch.block.lines()[d]);
            let width = line.cell_width(node[d].min(next[d])) * patch.scale(node, d);
            let depth = depths[slot] + (width / grid.blocks()[0].lines()[0].axis().length()) as f32;
            if is_active(next_slot) && depths[next_slot] == 0.0 {
                depths[next_slot] = depth;
                queue.push_back((number, next));
            } else if is_active(next_slot) {
                depths[next_slot] = depths[next_slot].min(depth);
            }
        }
    }
    let depth_at = |patch: &Patch<D>, location: Location<D>| {
        let deepest =
            patch.block.corners(location).fold(0.0, |most, corner| depths[corner.0].max(most));
        let depth = |slot: usize| {
            if is_active(slot) && depths[slot] == 0.0 { deepest } else { depths[slot] }
        };
        patch
            .block
            .corners(location)
            .map(|(slot, weight)| weight * f64::from(depth(slot)))
            .sum::<f64>()
    };
    let share = |group: &[(usize, usize, Location<D>)]| {
        let own = f64::from(depths[group[0].0]);
        let others: f64 =
            group.iter().map(|&(_, k, location)| depth_at(&patches[k], location)).sum();
        (group[0].0, own / (own + others))
    };
    rivals.chunk_by(|a, b| a.0 == b.0).map(share).collect()
}
