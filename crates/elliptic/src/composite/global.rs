//! The global correction: one V-cycle on the background's lattice, which stands in for the whole
//! domain with the bodies as staircases (an auxiliary space, after Xu 1996).

use std::ops::Range;

use overset::{Node, NodeBox, Status, Surface};

use super::shares::{neighbours, shares};
use super::ties::{Ties, weights};
use crate::SetupError;
use crate::multigrid::{Cell, Discretisation, Hierarchy, Role};
use crate::system::{Patch, System};

/// On average a wall lies half way between a node in the fluid and the next in the body.
const WALL_FRACTION: f64 = 0.5;

/// A node of the background whose right side is more than its own residual.
struct Collector {
    slot: usize,
    /// The volume of fluid that its own residual answers for.
    own: f64,
    /// One over its volume in the lattice, or zero if it is held at zero.
    density: f64,
    saved: f64,
}

pub(crate) struct Global<const D: usize> {
    hierarchy: Hierarchy<D>,
    slots: Range<usize>,
    ties: Ties,
    collectors: Vec<Collector>,
}

impl<const D: usize> Global<D> {
    pub(crate) fn new(system: &System<D>, patches: &[Patch<D>]) -> Result<Self, SetupError> {
        let (background, layout) = (&patches[0], *patches[0].block.layout());
        let lattices: Vec<_> = patches.iter().map(Discretisation::new).collect();
        let shares = shares(&system.grid, patches);
        let share =
            |number: usize, node| *shares.get(&patches[number].block.slot(node)).unwrap_or(&1.0);
        let volume = |number: usize, node| {
            share(number, node) * patches[number].jacobian(node) * lattices[number].volume(node)
        };

        // What the other grids add to the lattice's mass and ground.
        let [mut masses, mut grounds] = [(); 2].map(|()| vec![0.0; layout.slots().end]);
        let mut is_irregular = vec![false; layout.slots().end];
        let ties = Ties::new(system, patches, volume, |slot, mass| {
            (masses[slot], is_irregular[slot]) = (masses[slot] + mass, true);
        });
        for (number, patch) in patches.iter().enumerate().skip(1) {
            let Some((side, _)) = patch.block.wall() else { continue };
            let Some(leak) = patch.condition(side).and_then(|c| c.leak()).filter(|&k| k > 0.0)
            else {
                continue;
            };
            for node in patch.block.side_nodes(side).iter().filter(|&node| patch.is_equation(node))
            {
                let ground =
                    leak * share(number, node) * lattices[number].area(node, side.direction());
                weights(background, patch, node).for_each(|(slot, w)| grounds[slot] += w * ground);
            }
        }
        let (mut collectors, partition) = (Vec::new(), background.block.partition());
        let is_pinned = dirichlet_bodies(patches);
        let role = |node| match background.status_of(node) {
            Status::Solid if is_pinned[background.block.slot(node)] => Role::Pinned(WALL_FRACTION),
            Status::Solid => Role::Void,
            _ => Role::Live,
        };
        if patches.len() > 1 || background.is_curved() {
            shares
                .keys()
                .filter(|&&slot| slot < layout.slots().end)
                .for_each(|&slot| is_irregular[slot] = true);
            for (node, slot) in layout.nodes().iter().map(|node| (node, layout.slot(node))) {
                let status = background.status[slot];
                is_irregular[slot] |= status != Status::Active || background.is_curved();
                if is_irregular[slot] && status != Status::Solid {
                    let own = if status == Status::Active { volume(0, node) } else { 0.0 };
                    let is_free = !background.is_on_dirichlet_face(node);
                    let density = if is_free { lattices[0].volume(node).recip() } else { 0.0 };
                    masses[slot] += own;
                    let collector = Collector { slot, own, density, saved: 0.0 };
                    collectors.extend(partition.owns(node).then_some(collector));
                }
            }
        }
        // A solid node has no active neighbour, so those of its neighbours are marked already.
        let mark = |start: usize, flags: &mut [bool]| {
            flags.copy_from_slice(&is_irregular[start..][..flags.len()])
        };
        let amend = |slot: usize, cell: &mut Cell<D>| {
            (cell.mass, cell.ground) = (masses[slot], cell.ground + grounds[slot]);
        };
        let network = lattices[0].network(mark, role, amend);
        let hierarchy = Hierarchy::new(network, layout, partition)?;
        Ok(Self { hierarchy, slots: layout.slots(), ties, collectors })
    }

    pub(crate) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.hierarchy.set_shift(shift, is_singular)
    }

    /// Sets the correction at the equation nodes, and returns its β. The residual ends unchanged.
    pub(crate) fn correct(&mut self, residual: &mut [f64], correction: &mut [f64]) -> f64 {
        for collector in &mut self.collectors {
            collector.saved = residual[collector.slot];
            residual[collector.slot] *= collector.own;
        }
        self.ties.route.accumulate(residual, |residual| {
            for (row, tie) in self.ties.nodes.iter().enumerate() {
                let source = tie.volume * residual[tie.slot];
                self.ties
                    .weights
                    .row(row)
                    .for_each(|(slot, weight)| residual[slot] += weight * source);
            }
        });
        self.collectors.iter().for_each(|collector| residual[collector.slot] *= collector.density);
        let beta = self
            .hierarchy
            .cycle(&mut residual[self.slots.clone()], &mut correction[self.slots.clone()]);
        self.collectors.iter().for_each(|collector| residual[collector.slot] = collector.saved);
        self.ties.route.fetch(&mut [correction]);
        for (row, tie) in self.ties.nodes.iter().enumerate() {
            correction[tie.slot] = self.ties.weights.row_times(row, correction);
        }
        beta
    }
}

/// Flags the solid nodes of the background that belong to bodies with a Dirichlet wall.
fn dirichlet_bodies<const D: usize>(patches: &[Patch<D>]) -> Vec<bool> {
    let background = &patches[0];
    let mut seeds: Vec<Node<D>> = Vec::new();
    for patch in &patches[1..] {
        let Some((side, body)) = patch.block.wall() else { continue };
        if patch.conditions.of(Surface::Body(body)).leak().is_none() {
            let wall = patch.block.side_nodes(side).iter();
            let locations =
                wall.filter_map(|node| background.block.locate(patch.block.position(node)));
            seeds.extend(
                locations.flat_map(|location| NodeBox::cube(location.map(|at| at.cell), 2).iter()),
            );
        }
    }
    let mut is_pinned = vec![false; background.block.layout().slots().end];
    while let Some(node) = seeds.pop() {
        let slot = background.block.slot(node);
        if background.status[slot] == Status::Solid && !is_pinned[slot] {
            is_pinned[slot] = true;
            seeds.extend(neighbours(background, node).map(|(_, next)| next));
        }
    }
    is_pinned
}
