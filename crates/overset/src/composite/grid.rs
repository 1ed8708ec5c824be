//! The assembled grid.

use std::sync::{Arc, OnceLock};

use grid_core::Point;
use ranks::Ranks;

use super::specification::Specification;
use crate::connectivity::{Connectivity, Exchange, Receiver, Status, active_nodes};
use crate::decomposition::Subdomain;
use crate::error::AssemblyError;
use crate::generation::{FittedWall, RoundedCorner};
use crate::grid::{Block, Component, NodeCache, Obstacle, Order, Runs, Surface};

/// Overlapping grids that together cover the fluid.
///
/// A function on them is one slice of [`slots`](Self::slots) values, block after block.
#[derive(Debug)]
pub struct Composite<const D: usize> {
    pub(crate) blocks: Vec<Block<D>>,
    pub(crate) obstacles: Vec<Obstacle<D>>,
    pub(crate) status: Vec<Status>,
    pub(crate) active: Runs<D>,
    pub(crate) points: usize,
    /// That of the whole grid.
    pub(crate) exchange: Exchange<D>,
    pub(crate) subdomain: Subdomain<D>,
    pub(crate) corners: Vec<RoundedCorner>,
    pub(crate) walls: Vec<FittedWall>,
    pub(crate) specification: Specification<D>,
    /// What each block was made from.
    pub(crate) components: Vec<Component<D>>,
    /// Those of the curved blocks, once the grids have been moved.
    pub(crate) caches: OnceLock<Vec<Option<Arc<NodeCache<D>>>>>,
}

impl<const D: usize> Composite<D> {
    /// Connects the grids that were generated from a specification, on one rank.
    pub(super) fn assemble(
        components: Vec<Component<D>>,
        specification: &Specification<D>,
    ) -> Result<Self, AssemblyError> {
        let Connectivity { blocks, obstacles, status, exchange } =
            Connectivity::new(&components, specification.order)?;
        let active = active_nodes(&blocks, &status, &Ranks::default());
        Ok(Self {
            points: active.count() + exchange.receivers().len(),
            subdomain: Subdomain::whole(status.len()),
            blocks,
            obstacles,
            status,
            active,
            exchange,
            corners: Vec::new(),
            walls: Vec::new(),
            specification: specification.clone(),
            components,
            caches: OnceLock::new(),
        })
    }

    /// The grids: the background, then the others as they were listed.
    pub fn blocks(&self) -> &[Block<D>] {
        &self.blocks
    }

    /// The order that the grid was built for.
    pub fn order(&self) -> Order {
        self.blocks[0].order()
    }

    /// How many times finer it is than it was described.
    #[doc(hidden)]
    pub fn refinement(&self) -> f64 {
        self.specification.refinement
    }

    /// The names of the bodies, in the order of their numbers.
    pub fn bodies(&self) -> impl Iterator<Item = &str> {
        self.obstacles.iter().map(|obstacle| obstacle.name.as_str())
    }

    /// The sides of the domain that are not periodic, then the bodies.
    pub fn surfaces(&self) -> impl Iterator<Item = Surface> {
        let sides = self.blocks[0].boundaries().map(|(_, surface)| surface);
        sides.chain((0..self.obstacles.len()).map(Surface::Body))
    }

    /// The sharp corners of outlines, each with the radius that it was given.
    pub fn rounded_corners(&self) -> &[RoundedCorner] {
        &self.corners
    }

    /// The wall that each outline got, and how far that is from the outline.
    pub fn fitted_walls(&self) -> &[FittedWall] {
        &self.walls
    }

    /// The length of a function on this grid, holes and ghost nodes included.
    pub fn slots(&self) -> usize {
        self.status.len()
    }

    /// The number of nodes in use: the active and the interpolated ones.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The status of each slot.
    pub fn status(&self) -> &[Status] {
        &self.status
    }

    /// The active nodes that this rank owns.
    pub fn active(&self) -> &Runs<D> {
        &self.active
    }

    /// The fringe nodes, with their donors.
    pub fn receivers(&self) -> &[Receiver<D>] {
        self.exchange.receivers()
    }

    /// The slot and the position of each node in use that this rank holds.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, Point<D>)> {
        self.blocks.iter().flat_map(|block| {
            let nodes = block.layout().nodes().iter().map(|node| (block.layout().slot(node), node));
            let in_use =
                nodes.filter(|&(slot, node)| self.status[slot].has_value() && block.holds(node));
            in_use.map(|(slot, node)| (slot, block.position(node)))
        })
    }

    /// The values of a function at the nodes in use, and zero in the other slots.
    pub fn values(&self, function: impl Fn(Point<D>) -> f64) -> Vec<f64> {
        let mut values = vec![0.0; self.slots()];
        self.nodes().for_each(|(slot, position)| values[slot] = function(position));
        values
    }

    /// Sets the interpolated nodes and the periodic ghost nodes from the active ones. Interpolation
    /// is implicit: where donors are interpolated too, the equations are solved to rounding.
    /// Among ranks it also renews the halos. On one rank it allocates nothing.
    ///
    /// # Panics
    /// If `values` is shorter than [`Self::slots`].
    pub fn exchange(&self, values: &mut [f64]) {
        self.subdomain.route.fetch(&mut [values]);
        self.own_exchange().run(values);
    }

    fn own_exchange(&self) -> &Exchange<D> {
        self.subdomain.exchange.as_ref().unwrap_or(&self.exchange)
    }

    /// The part of [`Self::exchange`] that sets the periodic ghost nodes.
    ///
    /// # Panics
    /// If `values` is shorter than [`Self::slots`].
    #[doc(hidden)]
    pub fn exchange_periodic(&self, values: &mut [f64]) {
        self.own_exchange().copy_images(values);
    }

    /// The position of the node in a slot, if there is such a slot.
    pub fn position(&self, slot: usize) -> Option<Point<D>> {
        let block = self.blocks.iter().find(|block| block.layout().slots().contains(&slot))?;
        Some(block.position(block.layout().node(slot)))
    }

    /// Whether no donor is itself interpolated.
    pub fn is_explicit(&self) -> bool {
        self.exchange.is_explicit()
    }

    /// The part of [`Self::exchange`] that sets one block, for iterations that visit the blocks in
    /// turn. Donors that are themselves interpolated are read as they stand.
    ///
    /// # Panics
    /// If there is no such block, or `values` is shorter than [`Self::slots`].
    #[doc(hidden)]
    pub fn exchange_into(&self, block: usize, values: &mut [f64]) {
        self.subdomain
            .blocks
            .get(block)
            .inspect(|routes| routes.halo_and_donors.fetch(&mut [values]));
        self.own_exchange().run_into(self.blocks[block].layout().slots(), values);
    }
}
