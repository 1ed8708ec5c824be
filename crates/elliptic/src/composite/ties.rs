//! The links between the nodes of every other grid and the lattice of the background.

use algebra::SparseMatrix;
use overset::discrete::{Location, shifted};
use overset::ranks::Route;
use overset::{Node, Status};

use crate::system::{Patch, System};

/// An equation node of a grid other than the background.
pub(super) struct Tie {
    pub(super) slot: usize,
    /// The volume of fluid that the node answers for.
    pub(super) volume: f64,
}

/// Those of the nodes that this rank owns.
pub(super) struct Ties {
    pub(super) nodes: Vec<Tie>,
    /// For each node, the slots of the background that give its value, and their weights.
    pub(super) weights: SparseMatrix,
    /// To the owners of those slots.
    pub(super) route: Route,
}

impl Ties {
    /// `add_mass` is told of the volume that the nodes of all ranks bring to slots of the background.
    pub(super) fn new<const D: usize>(
        system: &System<D>,
        patches: &[Patch<D>],
        volume: impl Fn(usize, Node<D>) -> f64,
        mut add_mass: impl FnMut(usize, f64),
    ) -> Self {
        let (mut nodes, mut rows, mut terms) =
            (Vec::new(), SparseMatrix::new(system.grid.slots()), Vec::new());
        for (number, patch) in patches.iter().enumerate().skip(1) {
            for node in patch.block.layout().nodes().iter().filter(|&node| patch.is_equation(node))
            {
                let volume = volume(number, node);
                terms.clear();
                terms.extend(weights(&patches[0], patch, node));
                terms.iter().for_each(|&(slot, weight)| add_mass(slot, weight * volume));
                if patch.block.partition().owns(node) {
                    nodes.push(Tie { slot: patch.block.slot(node), volume });
                    rows.push_row(terms.iter().copied());
                }
            }
        }
        let (layout, partition) = (patches[0].block.layout(), patches[0].block.partition());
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
    background: &Patch<D>,
    patch: &Patch<D>,
    node: Node<D>,
) -> impl Iterator<Item = (usize, f64)> {
    let is_fluid = |corner: &(usize, f64)| background.status[corner.0] != Status::Solid;
    let locate = |node| background.block.locate(patch.block.position(node));
    let is_whole = |location: &Location<D>| {
        background.block.corners(*location).all(|corner| is_fluid(&corner))
    };
    let own = locate(node);
    let outward = || {
        let (side, _) = patch.block.wall()?;
        let (d, line) = (side.direction(), &patch.block.lines()[side.direction()]);
        let further = (1..).map(|steps| shifted(node, d, side.end().pick(steps, -steps)));
        let (anchor, location) = further
            .take_while(|next| patch.block.layout().nodes().holds(*next))
            .find_map(|next| Some((next, locate(next).filter(is_whole)?)))?;
        let height = |node: Node<D>| {
            line.node(node[d]) - side.end().pick(line.axis().low(), line.axis().high())
        };
        let is_dirichlet = patch.condition(side)?.leak().is_none();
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
