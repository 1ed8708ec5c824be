//! The global correction, P B Pᵀ r (an auxiliary-space method, after Xu 1996).
//!
//! B is one V-cycle on the whole background grid, with the bodies as staircases. The
//! [prolongation](super::prolongation) P interpolates from there to the other grids. Residuals are
//! weighted by volume, so that [an overlap counts once](super::overlap).

use std::ops::Range;

use overset::{Node, NodeBox, Status, Surface};

use super::overlap::{neighbours, overlap_weights};
use super::prolongation::{Prolongation, weights};
use crate::SetupError;
use crate::multigrid::{Discretisation, Hierarchy, Role, Stencil};
use crate::system::{BlockSetup, System};

/// On average a wall lies half way between a node in the fluid and the next in the body.
const WALL_FRACTION: f64 = 0.5;

/// A node of the background to which other grids are restricted, or whose volume is not regular.
struct RestrictedNode {
    slot: usize,
    /// The volume of fluid that weights its own residual.
    own: f64,
    /// One over its volume in the coordinates, or zero if it is held at zero.
    inverse_volume: f64,
    saved: f64,
}

pub(crate) struct GlobalCorrection<const D: usize> {
    hierarchy: Hierarchy<D>,
    slots: Range<usize>,
    prolongation: Prolongation,
    restricted: Vec<RestrictedNode>,
}

impl<const D: usize> GlobalCorrection<D> {
    pub(crate) fn new(system: &System<D>, setups: &[BlockSetup<D>]) -> Result<Self, SetupError> {
        let (background, layout) = (&setups[0], *setups[0].block.layout());
        let grids: Vec<_> = setups.iter().map(Discretisation::new).collect();
        let fractions = overlap_weights(&system.grid, setups);
        let fraction =
            |number: usize, node| *fractions.get(&setups[number].block.slot(node)).unwrap_or(&1.0);
        let volume = |number: usize, node| {
            fraction(number, node) * setups[number].jacobian(node) * grids[number].volume(node)
        };

        // What the other grids add to the background's mass and Robin terms.
        let [mut masses, mut robin_terms] = [(); 2].map(|()| vec![0.0; layout.slots().end]);
        let mut is_irregular = vec![false; layout.slots().end];
        let prolongation = Prolongation::new(system, setups, volume, |slot, mass| {
            (masses[slot], is_irregular[slot]) = (masses[slot] + mass, true);
        });
        for (number, setup) in setups.iter().enumerate().skip(1) {
            let Some((side, _)) = setup.block.wall() else { continue };
            let kappa = setup.condition(side).and_then(|c| c.robin_coefficient());
            let Some(kappa) = kappa.filter(|&k| k > 0.0) else { continue };
            for node in setup.block.side_nodes(side).iter().filter(|&node| setup.is_equation(node))
            {
                let robin =
                    kappa * fraction(number, node) * grids[number].area(node, side.direction());
                weights(background, setup, node)
                    .for_each(|(slot, w)| robin_terms[slot] += w * robin);
            }
        }
        let (mut restricted, partition) = (Vec::new(), background.block.partition());
        let is_dirichlet = dirichlet_bodies(setups);
        let role = |node| match background.status_of(node) {
            Status::Solid if is_dirichlet[background.block.slot(node)] => {
                Role::Dirichlet(WALL_FRACTION)
            }
            Status::Solid => Role::Blanked,
            _ if background.conditions.is_in_dirichlet_part(background.block.slot(node)) => {
                Role::Dirichlet(1.0)
            }
            _ => Role::Active,
        };
        for (side, _) in background.block.boundaries() {
            let nodes = background.block.side_nodes(side).iter();
            for node in nodes.filter(|&node| role(node) == Role::Dirichlet(1.0)) {
                is_irregular[layout.slot(node)] = true;
                neighbours(background, node)
                    .for_each(|(_, next)| is_irregular[layout.slot(next)] = true);
            }
        }
        if setups.len() > 1
            || background.is_curved()
            || !background.conditions.dirichlet_parts.is_empty()
        {
            fractions
                .keys()
                .filter(|&&slot| slot < layout.slots().end)
                .for_each(|&slot| is_irregular[slot] = true);
            for (node, slot) in layout.nodes().iter().map(|node| (node, layout.slot(node))) {
                let status = background.status[slot];
                is_irregular[slot] |= status != Status::Active || background.is_curved();
                if is_irregular[slot] && status != Status::Solid {
                    let own = if status == Status::Active { volume(0, node) } else { 0.0 };
                    let is_free = !background.is_on_dirichlet_face(node);
                    let inverse_volume = if is_free { grids[0].volume(node).recip() } else { 0.0 };
                    masses[slot] += own;
                    let entry = RestrictedNode { slot, own, inverse_volume, saved: 0.0 };
                    restricted.extend(partition.owns(node).then_some(entry));
                }
            }
        }
        // A solid node has no active neighbour, so those of its neighbours are marked already.
        let mark = |start: usize, flags: &mut [bool]| {
            flags.copy_from_slice(&is_irregular[start..][..flags.len()])
        };
        let amend = |slot: usize, stencil: &mut Stencil<D>| {
            (stencil.mass, stencil.robin) = (masses[slot], stencil.robin + robin_terms[slot]);
        };
        let matrix = grids[0].matrix(mark, role, amend);
        let hierarchy = Hierarchy::new(matrix, layout, partition)?;
        Ok(Self { hierarchy, slots: layout.slots(), prolongation, restricted })
    }

    pub(crate) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.hierarchy.set_shift(shift, is_singular)
    }

    /// Sets the correction at the equation nodes, and returns its β. The residual ends unchanged.
    pub(crate) fn correct(&mut self, residual: &mut [f64], correction: &mut [f64]) -> f64 {
        for node in &mut self.restricted {
            node.saved = residual[node.slot];
            residual[node.slot] *= node.own;
        }
        let Prolongation { nodes, weights, route } = &self.prolongation;
        route.accumulate(residual, |residual| {
            for (row, node) in nodes.iter().enumerate() {
                let source = node.volume * residual[node.slot];
                weights.row(row).for_each(|(slot, weight)| residual[slot] += weight * source);
            }
        });
        self.restricted.iter().for_each(|node| residual[node.slot] *= node.inverse_volume);
        let beta = self
            .hierarchy
            .cycle(&mut residual[self.slots.clone()], &mut correction[self.slots.clone()]);
        self.restricted.iter().for_each(|node| residual[node.slot] = node.saved);
        route.fetch(&mut [correction]);
        for (row, node) in nodes.iter().enumerate() {
            correction[node.slot] = weights.row_times(row, correction);
        }
        beta
    }
}

/// Flags the solid nodes of the background that belong to bodies with a Dirichlet wall.
fn dirichlet_bodies<const D: usize>(setups: &[BlockSetup<D>]) -> Vec<bool> {
    let background = &setups[0];
    let mut seeds: Vec<Node<D>> = Vec::new();
    for setup in &setups[1..] {
        let Some((side, body)) = setup.block.wall() else { continue };
        if setup.conditions.of(Surface::Body(body)).is_dirichlet() {
            let wall = setup.block.side_nodes(side).iter();
            let found = wall.filter_map(|node| background.block.locate(setup.block.position(node)));
            seeds.extend(found.flat_map(|x| NodeBox::cube(x.map(|at| at.cell), 2).iter()));
        }
    }
    let mut is_dirichlet = vec![false; background.block.layout().slots().end];
    while let Some(node) = seeds.pop() {
        let slot = background.block.slot(node);
        if background.status[slot] == Status::Solid && !is_dirichlet[slot] {
            is_dirichlet[slot] = true;
            seeds.extend(neighbours(background, node).map(|(_, next)| next));
        }
    }
    is_dirichlet
}
