//! Tensor-product Lagrange interpolation in the coordinates of one block.

use std::array::from_fn;

use crate::grid::{Block, Location, MAX_WIDTH, Node, NodeBox, Weights};

/// A weighted sum over a cube of nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Stencil<const D: usize> {
    width: usize,
    /// A node's slot is the sum of its entries along each direction.
    offsets: [[u32; MAX_WIDTH]; D],
    weights: [Weights; D],
}

impl<const D: usize> Stencil<D> {
    /// Interpolation to a location from the cube of nodes that starts at `first`.
    pub(crate) fn new(block: &Block<D>, location: &Location<D>, first: Node<D>) -> Self {
        let width = block.order().width();
        let weights = from_fn(|d| block.lines()[d].values(first[d], width, location[d].coordinate));
        Self::with_weights(block, first, weights)
    }

    pub(crate) fn with_weights(block: &Block<D>, first: Node<D>, weights: [Weights; D]) -> Self {
        let (layout, width) = (block.layout(), block.order().width());
        let offset = |d: usize, k: usize| {
            let index = block.lines()[d].wrap(first[d] + k.min(width - 1) as isize) as usize;
            (index * layout.strides()[d] + if d == 0 { layout.slot([0; D]) } else { 0 }) as u32
        };
        Self { width, offsets: from_fn(|d| from_fn(|k| offset(d, k))), weights }
    }

    /// The weighted sum.
    ///
    /// # Panics
    /// If `values` is shorter than [`Composite::slots`](crate::Composite::slots).
    #[inline]
    pub fn apply(&self, values: &[f64]) -> f64 {
        if self.width == 3 { self.sum::<3>(values) } else { self.sum::<MAX_WIDTH>(values) }
    }

    #[inline(always)]
    fn sum<const WIDTH: usize>(&self, values: &[f64]) -> f64 {
        let term = |d: usize, k: usize| (self.offsets[d][k] as usize, self.weights[d][k]);
        let mut total = 0.0;
        for k in 0..if D == 3 { WIDTH } else { 1 } {
            let (plane, plane_weight) = if D == 3 { term(D - 1, k) } else { (0, 1.0) };
            for (row, row_weight) in (0..WIDTH).map(|j| term(1, j)) {
                let terms = (0..WIDTH).map(|i| term(0, i));
                let sum: f64 = terms.map(|(slot, w)| w * values[plane + row + slot]).sum();
                total += plane_weight * row_weight * sum;
            }
        }
        total
    }

    /// The slot and the weight of each node.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        NodeBox::cube([0; D], self.width).iter().map(|k| {
            (0..D).fold((0, 1.0), |(slot, weight), d| {
                let k = k[d] as usize;
                (slot + self.offsets[d][k] as usize, weight * self.weights[d][k])
            })
        })
    }
}

impl<const D: usize> Block<D> {
    /// The slot and the multilinear weight of each corner of the cell that holds a location.
    #[doc(hidden)]
    pub fn corners(&self, location: Location<D>) -> impl Iterator<Item = (usize, f64)> + Clone {
        NodeBox::cube([0; D], 2).iter().map(move |corner| {
            let weight =
                |d: usize| [1.0 - location[d].fraction, location[d].fraction][corner[d] as usize];
            (self.slot(from_fn(|d| location[d].cell + corner[d])), (0..D).map(weight).product())
        })
    }

    /// The first node of the most central stencil around a location.
    #[inline]
    pub(crate) fn central_stencil(&self, location: &Location<D>) -> Node<D> {
        from_fn(|d| self.lines()[d].window(location[d].nearest(), self.order().width()))
    }

    /// The first node of every stencil that surrounds a location, with the square of the distance, in
    /// cells, by which it is off centre.
    pub(crate) fn stencils(&self, location: &Location<D>) -> impl Iterator<Item = (Node<D>, f64)> {
        let (width, reach) = (self.order().width(), self.order().reach() as isize);
        let first =
            |d: usize, shift: isize| self.lines()[d].window(location[d].cell + shift, width);
        let firsts =
            NodeBox { low: from_fn(|d| first(d, 1 - reach)), high: from_fn(|d| first(d, reach)) };
        firsts.iter().map(move |first| {
            let offset =
                |d: usize| (location[d].cell - first[d] - reach) as f64 + location[d].fraction;
            (first, (0..D).map(|d| offset(d).powi(2)).sum())
        })
    }

    /// Whether every node of the stencil that starts at `first` passes a test of its slot.
    #[inline]
    pub(crate) fn stencil_all(&self, first: Node<D>, passes: impl Fn(usize) -> bool) -> bool {
        NodeBox::cube(first, self.order().width()).iter().all(|node| passes(self.slot(node)))
    }
}
