//! Hole cutting: the nodes in bodies and outside the domain, and the fringe around them.

use geometry::BoundingBox;
use grid_core::{Point, Side};

use super::assembly::{Assembly, NodeId, PointClass};
use crate::error::AssemblyError;
use crate::grid::{Block, Face, Geometry, NodeBox, Obstacle, shifted};

impl<'a, const D: usize> Assembly<'a, D> {
    pub(super) fn cut(
        blocks: &'a [Block<D>],
        obstacles: &[Obstacle<D>],
    ) -> Result<Self, AssemblyError> {
        let slots = blocks.last().map_or(0, |block| block.layout().slots().end);
        let mut assembly =
            Self { blocks, class: vec![PointClass::Field; slots], fringe: Vec::new() };
        let mut holes = Vec::new();
        for number in 1..blocks.len() {
            assembly.cut_outside(number, obstacles, &mut holes)?;
        }
        for body in 0..obstacles.len() {
            assembly.cut_body(body, obstacles, &mut holes)?;
        }
        holes.into_iter().for_each(|hole| assembly.surround_with_fringe(hole));
        (0..blocks.len()).for_each(|number| assembly.mark_overlap_faces(number));
        Ok(assembly)
    }

    fn cut_outside(
        &mut self,
        number: usize,
        obstacles: &[Obstacle<D>],
        holes: &mut Vec<NodeId<D>>,
    ) -> Result<(), AssemblyError> {
        let (background, block) = (&self.blocks[0], &self.blocks[number]);
        let is_box = background.geometry() == Geometry::Cartesian;
        let spans = |x: Point<D>| (0..D).all(|d| background.lines()[d].axis().contains(x[d]));
        if is_box && spans(block.bounds.low) && spans(block.bounds.high) {
            return Ok(());
        }
        let inside = |x: Point<D>| match background.grid().mapping() {
            None => spans(x),
            Some(_) => background.locate(x).is_some(),
        };
        let before = holes.len();
        for node in block.layout().nodes().iter().filter(|&node| !inside(block.position(node))) {
            if let Some((_, body)) =
                block.wall().filter(|wall| block.side_nodes(wall.0).holds(node))
            {
                let (name, position) = (obstacles[body].name.clone(), block.position(node).into());
                return Err(AssemblyError::Outside { name, position, touches: None });
            }
            self.class[block.slot(node)] = PointClass::Hole;
            holes.push((number, node));
        }
        if holes.len() - before == block.layout().nodes().iter().count() {
            let (name, position) = (block.name().to_owned(), block.position([0; D]).into());
            return Err(AssemblyError::Outside { name, position, touches: None });
        }
        Ok(())
    }

    fn cut_body(
        &mut self,
        body: usize,
        obstacles: &[Obstacle<D>],
        holes: &mut Vec<NodeId<D>>,
    ) -> Result<(), AssemblyError> {
        let own_side =
            |block: &Block<D>| block.wall().filter(|wall| wall.1 == body).map(|wall| wall.0);
        let own = self.blocks.iter().filter_map(|block| Some((block, own_side(block)?)));
        let wall: Vec<Point<D>> = own
            .flat_map(|(block, side)| block.side_nodes(side).iter().map(|n| block.position(n)))
            .collect();
        let bounds = BoundingBox::of(wall.iter().copied());
        let bounds = bounds.widened(0.05 * bounds.diagonal());
        for (number, block) in self.blocks.iter().enumerate() {
            if own_side(block).is_some() || !block.bounds.intersects(&bounds) {
                continue;
            }
            for node in block.nodes_near(&bounds).iter() {
                let position = block.position(node);
                if !(bounds.contains(position) && obstacles[body].solid.contains(position)) {
                    continue;
                }
                if let Some((_, other)) = block.wall().filter(|w| block.side_nodes(w.0).holds(node))
                {
                    let [first, second] =
                        [body.min(other), body.max(other)].map(|k| obstacles[k].name.clone());
                    return Err(AssemblyError::Intersection {
                        first,
                        second,
                        position: position.into(),
                    });
                }
                self.class[block.slot(node)] = PointClass::Hole;
                holes.push((number, node));
            }
            self.cut_thin_body(number, &wall, holes);
        }
        Ok(())
    }

    /// A body thinner than a cell slips between the nodes. So that no stencil reaches across it,
    /// every cell that its wall passes through loses a corner.
    fn cut_thin_body(&mut self, number: usize, wall: &[Point<D>], holes: &mut Vec<NodeId<D>>) {
        let block = &self.blocks[number];
        for location in wall.iter().filter_map(|&position| block.locate(position)) {
            let mut corners = NodeBox::cube(location.map(|at| at.cell), 2).iter();
            if corners.all(|corner| self.class[block.slot(corner)] != PointClass::Hole) {
                let nearest = block.wrap(location.map(|at| at.nearest()));
                self.class[block.slot(nearest)] = PointClass::Hole;
                holes.push((number, nearest));
            }
        }
    }

    /// Marks the nodes that read a hole. Only the holes on the rim of a cut need be visited.
    fn surround_with_fringe(&mut self, (number, node): NodeId<D>) {
        let block = &self.blocks[number];
        let is_hole =
            |d, steps| self.class[block.slot(shifted(node, d, steps))] == PointClass::Hole;
        if !(0..D).all(|d| is_hole(d, -1) && is_hole(d, 1)) {
            self.remove((number, node), PointClass::Hole);
        }
    }

    fn mark_overlap_faces(&mut self, number: usize) {
        let block = &self.blocks[number];
        for side in Side::all::<D>().filter(|&side| block.face(side) == Face::Overlap) {
            for depth in 0..block.order().reach() as isize {
                block.layer(side, depth).iter().for_each(|node| self.mark_fringe((number, node)));
            }
        }
    }
}
