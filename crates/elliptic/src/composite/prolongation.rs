//! Multilinear prolongation from the background to the nodes of the other grids. Its transpose restricts.

use algebra::SparseMatrix;
use overset::discrete::{Location, shifted};
use overset::ranks::Route;
use overset::{Node, Status};

use crate::system::{BlockSetup, System};

/// An equation node of a grid other than the background.
pub(super) struct FineNode {
    pub(super) slot: usize,
    /// The volume of fluid that weights the node's residual.
    pub(super) volume: f64,
}

/// The rows of the nodes that this rank owns.
pub(super) struct Prolongation {
    pub(super) nodes: Vec<FineNode>,
    /// For each node, the slots of the background that give its value, and their weights.
    pub(super) weights: SparseMatrix,
    /// To the owners of those slots.
    pub(super) route: Route,
}

impl Prolongation {
    /// `add_mass` is told of the volume that the nodes of all ranks bring to slots of the background.
    pub(super) fn new<const D: usize>(
        system: &System<D>,
        setups: &[BlockSetup<D>],
        volume: impl Fn(usize, Node<D>) -> f64,
        mut add_mass: impl FnMut(usize, f64),
    ) -> Self {
        let (mut nodes, mut rows, mut terms) =
            (Vec::new(), SparseMatrix::new(system.grid.slots()), Vec::new());
        for (number, setup) in setups.iter().enumerate().skip(1) {
            for node in setup.block.layout().nodes().iter().filter(|&node| setup.is_equation(node))
            {
                let volume = volume(number, node);
                terms.clear();
                terms.extend(weights(&setups[0], setup, node));
                terms.iter().for_each(|&(slot, weight)| add_mass(slot, weight * volume));
                if setup.block.partition().owns(node) {
                    nodes.push(FineNode { slot: setup.block.slot(node), volume });
                    rows.push_row(terms.iter().copied());
                }
            }
        }
        let (layout, partition) = (setups[0].block.layout(), setups[0].block.partition());
        let slots = (0..rows.height()).flat_map(|row| rows.row(row));
        let wanted = slots.map(|(slot, _)| (partition.owner(layout.node(slot)), slot..slot + 1));
        Self { route: Route::new(partition.ranks(), wanted), nodes, weights: rows }
    }
}

/// Multilinear weights on the background's nodes in the fluid.
///
/// A cell that a body cuts may have corners on the body's far side. So a node in such a cell uses
/// the first whole cell further from the wall, and its weights fall to zero toward a Dirichlet wall.
pub(super) fn weights<const D: usize>(
    background: &BlockSetup<D>,
    setup: &BlockSetup<D>,
    node: Node<D>,
) -> impl Iterator<Item = (usize, f64)> {
    let is_fluid = |corner: &(usize, f64)| background.status[corner.0] != Status::Solid;
    let locate = |node| background.block.locate(setup.block.position(node));
    let is_whole = |location: &Location<D>| {
        background.block.corners(*location).all(|corner| is_fluid(&corner))
    };
    let own = locate(node);
    let outward = || {
        let (side, _) = setup.block.wall()?;
        let (d, line) = (side.direction(), &setup.block.lines()[side.direction()]);
        let further = (1..).map(|steps| shifted(node, d, side.end().pick(steps, -steps)));
        let (anchor, location) = further
            .take_while(|next| setup.block.layout().nodes().holds(*next))
            .find_map(|next| Some((next, locate(next).filter(is_whole)?)))?;
        let height = |node: Node<D>| {
            line.node(node[d]) - side.end().pick(line.axis().low(), line.axis().high())
        };
        let is_dirichlet = setup.condition(side)?.is_dirichlet();
        Some((location, if is_dirichlet { height(node) / height(anchor) } else { 1.0 }))
    };
    let here = own.map(|location| (location, 1.0));
    let chosen = here.filter(|(location, _)| is_whole(location)).or_else(outward).or(here);
    chosen.into_iter().flat_map(move |(location, factor)| {
        let fluid = background
            .block
            .corners(location)
            .filter(move |corner| is_fluid(corner) && corner.1 > 0.0);
        let total: f64 = fluid.clone().map(|corner| corner.1).sum();
        fluid.map(move |(slot, weight)| (slot, factor * weight / total))
    })
}
