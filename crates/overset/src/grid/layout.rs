//! Where the nodes of a block stand in an array.

use std::array::from_fn;
use std::ops::Range;

/// The index of a node along each direction. Ghost nodes have indices below 0 or beyond the last.
pub type Node<const D: usize> = [isize; D];

/// A block's nodes and ghost lines, stored with the first direction running fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout<const D: usize> {
    shape: [usize; D],
    ghosts: usize,
    start: usize,
    strides: [usize; D],
    origin: usize,
}

impl<const D: usize> Layout<D> {
    /// The layout of `shape` nodes and so many ghost lines on every side, from slot `start` on.
    pub fn new(shape: [usize; D], ghosts: usize, start: usize) -> Self {
        let strides: [usize; D] = from_fn(|d| shape[..d].iter().map(|n| n + 2 * ghosts).product());
        let origin = start + ghosts * strides.iter().sum::<usize>();
        Self { shape, ghosts, start, strides, origin }
    }

    /// The number of nodes along each direction, without ghosts.
    #[inline]
    pub fn shape(&self) -> [usize; D] {
        self.shape
    }

    /// The number of ghost lines on each side.
    #[inline]
    pub fn ghosts(&self) -> usize {
        self.ghosts
    }

    /// The slots between neighbours along each direction.
    #[inline]
    pub fn strides(&self) -> [usize; D] {
        self.strides
    }

    /// All the slots, those of ghosts too.
    #[inline]
    pub fn slots(&self) -> Range<usize> {
        self.start..self.start + self.strides[D - 1] * (self.shape[D - 1] + 2 * self.ghosts)
    }

    /// The slot of a node or ghost node.
    #[inline]
    pub fn slot(&self, node: Node<D>) -> usize {
        self.origin.wrapping_add_signed((0..D).map(|d| node[d] * self.strides[d] as isize).sum())
    }

    /// The node or ghost node in one of the slots.
    pub fn node(&self, slot: usize) -> Node<D> {
        let index =
            |d: usize| (slot - self.start) / self.strides[d] % (self.shape[d] + 2 * self.ghosts);
        from_fn(|d| index(d) as isize - self.ghosts as isize)
    }

    /// The slots of the row through a node, along the first direction and with its ghosts.
    #[doc(hidden)]
    pub fn row(&self, node: Node<D>) -> Range<usize> {
        let start = self.slot(shifted(node, 0, -node[0])) - self.ghosts;
        start..start + self.strides[1]
    }

    /// A node of each row in turn, and of each row of ghosts.
    #[doc(hidden)]
    pub fn rows(&self) -> impl Iterator<Item = Node<D>> + use<D> {
        self.nodes().padded(self.ghosts as isize).slice(0, 0).iter()
    }

    /// All the nodes, without ghosts.
    pub fn nodes(&self) -> NodeBox<D> {
        NodeBox { low: [0; D], high: self.shape.map(|count| count as isize - 1) }
    }
}

/// The nodes from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeBox<const D: usize> {
    /// The least index along each direction.
    pub low: Node<D>,
    /// The greatest.
    pub high: Node<D>,
}

impl<const D: usize> NodeBox<D> {
    /// The cube of `width` nodes each way that starts at `low`.
    #[inline]
    #[doc(hidden)]
    pub fn cube(low: Node<D>, width: usize) -> Self {
        Self { low, high: low.map(|index| index + width as isize - 1) }
    }

    /// The nodes with this index along one direction, and the box's indices along the others.
    #[must_use]
    #[doc(hidden)]
    pub fn slice(mut self, direction: usize, index: isize) -> Self {
        (self.low[direction], self.high[direction]) = (index, index);
        self
    }

    /// The box with so many more nodes on every side.
    pub(crate) fn padded(self, depth: isize) -> Self {
        Self { low: self.low.map(|k| k - depth), high: self.high.map(|k| k + depth) }
    }

    /// Whether a node lies in the box.
    #[inline]
    pub fn holds(&self, node: Node<D>) -> bool {
        (0..D).all(|d| (self.low[d]..=self.high[d]).contains(&node[d]))
    }

    /// The nodes, the first direction running fastest.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Node<D>> + Clone {
        let mut next = self.low;
        let count = (0..D).map(|d| (self.high[d] + 1 - self.low[d]).max(0) as usize).product();
        (0..count).map(move |_: usize| {
            let node = next;
            for d in 0..D {
                next[d] += 1;
                if next[d] <= self.high[d] {
                    break;
                }
                next[d] = self.low[d];
            }
            node
        })
    }
}

/// The node so many steps along a direction.
#[inline]
pub fn shifted<const D: usize>(mut node: Node<D>, direction: usize, steps: isize) -> Node<D> {
    node[direction] += steps;
    node
}
