//! The inside of a body that is known only by the grid around it.

use geometry::Solid;
use grid_core::{Point, Side};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::grid::{Block, Face};

/// A point is inside if it is not in the grid, and nearer to the wall than to an overlap face.
#[derive(Debug)]
pub(crate) struct Enclosed<const D: usize> {
    block: Block<D>,
    wall: Side,
    faces: RTree<GeomWithData<Point<D>, Side>>,
}

impl<const D: usize> Enclosed<D> {
    pub(crate) fn new(block: &Block<D>, wall: Side) -> Self {
        let sides =
            [wall, wall.opposite()].into_iter().filter(|&side| block.face(side) != Face::Periodic);
        let nodes = sides.flat_map(|side| {
            block
                .side_nodes(side)
                .iter()
                .map(move |node| GeomWithData::new(block.position(node), side))
        });
        Self { block: block.clone(), wall, faces: RTree::bulk_load(nodes.collect()) }
    }
}

impl<const D: usize> Solid<D> for Enclosed<D> {
    fn contains(&self, position: Point<D>) -> bool {
        self.block.bounds.contains(position)
            && self.block.locate(position).is_none()
            && self.faces.nearest_neighbor(position).is_some_and(|node| node.data == self.wall)
    }
}
