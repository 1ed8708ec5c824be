//! The status of each node after assembly, which other codes call iblank.

use ranks::Ranks;

use crate::grid::{Block, Runs};

/// The part that a slot plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The equations are solved here.
    Active,
    /// A fringe node: the value comes from donors in another grid.
    Interpolated,
    /// Blanked: another grid serves this part of the fluid.
    Covered,
    /// A hole: the node lies in a body or outside the domain, or stands in for a body too thin to
    /// hold a node.
    Solid,
    /// Beyond a face of its block.
    Ghost,
}

impl Status {
    /// Whether the node is active or interpolated.
    #[inline]
    pub fn has_value(self) -> bool {
        matches!(self, Self::Active | Self::Interpolated)
    }
}

/// The active nodes that this rank owns.
pub(crate) fn active_nodes<const D: usize>(
    blocks: &[Block<D>],
    status: &[Status],
    ranks: &Ranks,
) -> Runs<D> {
    let mut active = Runs::among(ranks);
    for (number, block) in blocks.iter().enumerate() {
        let (layout, is_own) =
            (block.layout(), |&node: &_| ranks.is_alone() || block.partition().owns(node));
        for first in layout.nodes().slice(0, 0).iter().filter(is_own) {
            let row = layout.slot(first)..layout.slot(first) + layout.shape()[0];
            active.add_row(number, first, row, |slot| status[slot] == Status::Active);
        }
    }
    active
}
