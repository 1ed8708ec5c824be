//! The state of the assembly, and its outer loop, which blanks orphans and tries again.

use super::blocks::lay_out;
use super::{Exchange, Receiver, Status};
use crate::error::{AssemblyError, Cause, Remedy};
use crate::grid::{Block, Component, Node, Obstacle, Order};

/// How often orphans are blanked and the donor search is repeated.
const MAX_PASSES: usize = 12;

/// What a node can be in its own grid, before priorities and donors decide its [`Status`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PointClass {
    /// Its difference stencil is complete, so it can be active.
    Field,
    /// It is next to a hole or an overlap face, so it can only be interpolated.
    Fringe,
    /// It is in the fluid, but has no donor.
    Orphan,
    /// It is in a body or outside the domain.
    Hole,
}

/// A node, with the number of its block.
pub(super) type NodeId<const D: usize> = (usize, Node<D>);

/// The final status of each slot, and the donors of the interpolated ones.
pub(super) type Connected<const D: usize> = (Vec<Status>, Vec<Receiver<D>>);

pub(super) struct Assembly<'a, const D: usize> {
    pub(super) blocks: &'a [Block<D>],
    pub(super) class: Vec<PointClass>,
    /// The fringe nodes, and some that have since become holes or orphans.
    pub(super) fringe: Vec<NodeId<D>>,
}

/// Blocks with their holes cut and their donors found.
pub(crate) struct Connectivity<const D: usize> {
    pub(crate) blocks: Vec<Block<D>>,
    pub(crate) obstacles: Vec<Obstacle<D>>,
    pub(crate) status: Vec<Status>,
    pub(crate) exchange: Exchange<D>,
}

impl<const D: usize> Connectivity<D> {
    pub(crate) fn new(components: &[Component<D>], order: Order) -> Result<Self, AssemblyError> {
        let (blocks, obstacles) = lay_out(components, order)?;
        let mut assembly = Assembly::cut(&blocks, &obstacles)?;
        let (status, receivers) = assembly.connect_all()?;
        let exchange =
            Exchange::new(&blocks, receivers, |slot| status[slot] == Status::Interpolated)
                .map_err(|at| assembly.invalid(at, Cause::ThinOverlap { node: at.1.into() }))?;
        Ok(Self { blocks, obstacles, status, exchange })
    }
}

impl<const D: usize> Assembly<'_, D> {
    /// An orphan is harmless if it can be blanked, which moves the fringe into its own grid. The first
    /// orphan is reported if the fringe reaches a boundary that way.
    fn connect_all(&mut self) -> Result<Connected<D>, AssemblyError> {
        let mut first_fault = None;
        for pass in 0.. {
            let orphans = match self.connect(self.covered()) {
                Ok(connected) => return Ok(connected),
                Err(orphans) => orphans,
            };
            let on_boundary =
                |&(block, node): &NodeId<D>| self.blocks[block].surfaces_at(node).next().is_some();
            let fatal = orphans.iter().copied().find(on_boundary);
            first_fault.get_or_insert(fatal.unwrap_or(orphans[0]));
            if fatal.is_some() || pass == MAX_PASSES {
                break;
            }
            orphans.into_iter().for_each(|orphan| self.remove(orphan, PointClass::Orphan));
        }
        let at = first_fault.unwrap_or((0, [0; D]));
        Err(self.invalid(at, self.cause(at)))
    }

    /// Blanks a node. Those whose stencils read it become fringe nodes.
    pub(super) fn remove(&mut self, (number, node): NodeId<D>, class: PointClass) {
        let block = &self.blocks[number];
        self.class[block.slot(node)] = class;
        block
            .readers(node)
            .iter()
            .for_each(|reader| self.mark_fringe((number, block.wrap(reader))));
    }

    #[inline]
    pub(super) fn mark_fringe(&mut self, (number, node): NodeId<D>) {
        let class = &mut self.class[self.blocks[number].layout().slot(node)];
        if *class == PointClass::Field {
            *class = PointClass::Fringe;
            self.fringe.push((number, node));
        }
    }

    fn cause(&self, (number, node): NodeId<D>) -> Cause {
        let block = &self.blocks[number];
        if block.surfaces_at(node).next().is_some() {
            return Cause::CrampedBoundary { node: node.into() };
        }
        match self.locations((number, node)).next() {
            Some((donor, _)) => {
                Cause::HoleInStencil { node: node.into(), donor: self.blocks[donor].name().into() }
            }
            None => Cause::Uncovered { node: node.into() },
        }
    }

    fn invalid(&self, (number, node): NodeId<D>, cause: Cause) -> AssemblyError {
        let block = &self.blocks[number];
        let (grid, position) = (block.name().to_owned(), block.position(node).into());
        AssemblyError::Invalid { grid, position, cause, remedy: Remedy::MoreOverlap }
    }
}
