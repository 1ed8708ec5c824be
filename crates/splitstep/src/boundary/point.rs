//! One node on the boundary.

use grid_core::Point;
use overset::{Node, Status};

use super::kind::Kind;

/// The work at a boundary point costs about as much as a sweep over so many interior nodes.
pub(crate) const COST_PER_POINT: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundaryPoint<const D: usize> {
    pub(crate) node: Node<D>,
    pub(crate) slot: usize,
    pub(crate) position: Point<D>,
    /// The unit normal out of the fluid.
    pub(crate) normal: Point<D>,
    pub(crate) status: Status,
    pub(crate) kind: Kind,
    /// Whether it also lies on another side, planes of symmetry apart.
    pub(crate) is_edge: bool,
    pub(super) is_own: bool,
}

impl<const D: usize> BoundaryPoint<D> {
    /// Whether the conditions hold at it, and this rank sees to them.
    pub(crate) fn is_solved_here(&self) -> bool {
        self.is_own && self.status == Status::Active
    }
}
