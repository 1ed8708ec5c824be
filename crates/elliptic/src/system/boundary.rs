//! The boundary nodes, and the slots of a right side that hold their data g.

use grid_core::{Point, Side};
use overset::discrete::shifted;
use overset::{Composite, Node, Status, Surface};

use super::BlockSetup;

/// A node at which a boundary condition holds. Where two sides meet, it is listed for each.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryNode<const D: usize> {
    /// The surface whose condition holds.
    pub surface: Surface,
    /// The number of the block.
    pub block: usize,
    /// The side of the block.
    pub side: Side,
    /// The node.
    pub node: Node<D>,
    /// Its position.
    pub position: Point<D>,
    /// The unit normal that the condition uses, out of the fluid.
    pub normal: Point<D>,
    /// The slot of the right side that holds the datum g: the node's own for a Dirichlet
    /// condition, and that of the first ghost node otherwise.
    pub datum: usize,
}

/// The boundary nodes, made when they are asked for: in 3D a list would rival the solution in size.
#[derive(Debug)]
pub(crate) struct Boundary<const D: usize>(Vec<BoundaryFace<D>>);

#[derive(Debug)]
struct BoundaryFace<const D: usize> {
    surface: Surface,
    block: usize,
    side: Side,
    /// For each node of the side at which the condition holds, the steps outward to its datum.
    steps: Vec<Option<i8>>,
    /// One for each node, or one for all if the side is flat.
    normals: Vec<Point<D>>,
}

impl<const D: usize> Boundary<D> {
    pub(super) fn new(setups: &[BlockSetup<D>]) -> Self {
        let mut faces = Vec::new();
        for (block, setup) in setups.iter().enumerate() {
            for (side, surface) in setup.block.boundaries() {
                let nodes = setup.block.side_nodes(side).iter();
                let steps = |node| match setup
                    .conditions
                    .is_dirichlet_at(surface, setup.block.slot(node))
                {
                    _ if !setup.block.holds(node) => None,
                    true => (setup.status_of(node) == Status::Active).then_some(0),
                    false => setup.is_equation(node).then_some(side.end().pick(-1, 1)),
                };
                let distinct = nodes.clone().take(if setup.is_curved() { usize::MAX } else { 1 });
                faces.push(BoundaryFace {
                    surface,
                    block,
                    side,
                    steps: nodes.map(steps).collect(),
                    normals: distinct.map(|node| setup.normal(node, side)).collect(),
                });
            }
        }
        Self(faces)
    }

    pub(crate) fn nodes(&self, grid: &Composite<D>) -> impl Iterator<Item = BoundaryNode<D>> {
        self.0.iter().flat_map(|face| {
            let (block, side) = (&grid.blocks()[face.block], face.side);
            let nodes = block.side_nodes(side).iter().zip(face.normals.iter().cycle());
            nodes.zip(&face.steps).filter_map(move |((node, &normal), &steps)| {
                Some(BoundaryNode {
                    surface: face.surface,
                    block: face.block,
                    side,
                    node,
                    position: block.position(node),
                    normal,
                    datum: block.slot(shifted(node, side.direction(), steps?.into())),
                })
            })
        })
    }
}
