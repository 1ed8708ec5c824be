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
    /// From a node to its datum.
    steps: isize,
    /// Whether the condition holds at each node of the side.
    holds: Vec<bool>,
    /// One for each node, or one for all if the side is flat.
    normals: Vec<Point<D>>,
}

impl<const D: usize> Boundary<D> {
    pub(super) fn new(setups: &[BlockSetup<D>]) -> Self {
        let mut faces = Vec::new();
        for (block, setup) in setups.iter().enumerate() {
            for (side, surface) in setup.block.boundaries() {
                let nodes = setup.block.side_nodes(side).iter();
                let is_dirichlet = setup.conditions.of(surface).is_dirichlet();
                let holds = |node| match is_dirichlet {
                    _ if !setup.block.holds(node) => false,
                    true => setup.status_of(node) == Status::Active,
                    false => setup.is_equation(node),
                };
                let distinct = nodes.clone().take(if setup.is_curved() { usize::MAX } else { 1 });
                faces.push(BoundaryFace {
                    surface,
                    block,
                    side,
                    steps: if is_dirichlet { 0 } else { side.end().pick(-1, 1) },
                    holds: nodes.map(holds).collect(),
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
            nodes.zip(&face.holds).filter(|entry| *entry.1).map(move |((node, &normal), _)| {
                BoundaryNode {
                    surface: face.surface,
                    block: face.block,
                    side,
                    node,
                    position: block.position(node),
                    normal,
                    datum: block.slot(shifted(node, side.direction(), face.steps)),
                }
            })
        })
    }
}
