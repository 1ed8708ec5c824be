//! Grid priorities: a node is blanked where a grid of higher priority can serve instead.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::distance;

use super::Status;
use super::assembly::{Assembly, NodeId, PointClass};
use crate::grid::{Block, Face, Location};

impl<const D: usize> Assembly<'_, D> {
    /// The status of each slot if every node that can yield to a better grid does so, and the nodes
    /// in the fluid that are then not active.
    pub(super) fn covered(&self) -> (Vec<Status>, Vec<NodeId<D>>) {
        let mut status = vec![Status::Ghost; self.class.len()];
        for layout in self.blocks.iter().map(Block::layout) {
            for first in layout.nodes().slice(0, 0).iter() {
                let row = layout.slot(first)..layout.slot(first) + layout.shape()[0];
                for (status, class) in status[row.clone()].iter_mut().zip(&self.class[row]) {
                    *status = match class {
                        PointClass::Field => Status::Active,
                        PointClass::Fringe | PointClass::Orphan => Status::Covered,
                        PointClass::Hole => Status::Solid,
                    };
                }
            }
        }
        let is_fringe =
            |&(n, node): &NodeId<D>| self.class[self.blocks[n].slot(node)] == PointClass::Fringe;
        let mut inactive: Vec<NodeId<D>> = self.fringe.iter().copied().filter(is_fringe).collect();
        for (number, block) in self.blocks.iter().enumerate() {
            for (other, rival) in self.blocks.iter().enumerate() {
                let may_outrank = match (block.wall(), rival.wall()) {
                    (None, None) => other > number,
                    (_, wall) => wall.is_some() && other != number,
                };
                for node in block.nodes_near(&rival.bounds).iter().take_while(|_| may_outrank) {
                    let slot = block.layout().slot(node);
                    if status[slot] == Status::Active && self.yields((number, node), rival) {
                        status[slot] = Status::Covered;
                        inactive.push((number, node));
                    }
                }
            }
        }
        (status, inactive)
    }

    fn yields(&self, (number, node): NodeId<D>, rival: &Block<D>) -> bool {
        let block = &self.blocks[number];
        let position = block.position(node);
        rival.locate(position).is_some_and(|location| {
            let (own, theirs) = (block.coordinates(node), location.map(|at| at.coordinate));
            let outranked = match (block.wall(), rival.wall()) {
                (Some(a), Some(b)) if a.1 == b.1 => {
                    centrality(rival, theirs) > centrality(block, own)
                }
                (Some(_), Some(_)) => {
                    wall_distance(rival, theirs, position) < wall_distance(block, own, position)
                }
                _ => true,
            };
            outranked
                && self.has_field_stencil(rival, &location)
                && block.surfaces_at(node).all(|surface| rival.touches(surface))
        })
    }

    fn has_field_stencil(&self, block: &Block<D>, location: &Location<D>) -> bool {
        block.stencil_all(block.central_stencil(location), |slot| {
            self.class[slot] == PointClass::Field
        })
    }
}

/// Between grids of different bodies the nearer wall wins, so the order of listing does not matter.
fn wall_distance<const D: usize>(
    block: &Block<D>,
    mut coordinates: Point<D>,
    position: Point<D>,
) -> f64 {
    if let Some((side, _)) = block.wall() {
        let axis = block.lines()[side.direction()].axis();
        coordinates[side.direction()] = side.end().pick(axis.low(), axis.high());
    }
    distance(position, block.grid().position(coordinates))
}

/// Between grids of one body the one wins whose middle is nearer, along the wall.
fn centrality<const D: usize>(block: &Block<D>, coordinates: Point<D>) -> f64 {
    let offsets: Point<D> = from_fn(|d| {
        let axis = block.lines()[d].axis();
        let open = block.faces[d] == [Face::Overlap; 2];
        if open { (coordinates[d] - axis.low()) / axis.length() - 0.5 } else { 0.0 }
    });
    -distance(offsets, [0.0; D])
}
