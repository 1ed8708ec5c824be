//! One direction of a block: its nodes and ghost nodes, and the weights of interpolation and of
//! finite differences along it.

use std::array::from_fn;

use grid_core::{Axis, lagrange};

use super::MAX_WIDTH;

/// Nodes kept beyond each end: enough for any stencil across a periodic boundary.
const MARGIN: isize = MAX_WIDTH as isize;

/// Weights on consecutive nodes. Those beyond the stencil's width are zero.
pub type Weights = [f64; MAX_WIDTH];

/// The nodes along one direction of a block. Beyond the ends they repeat if the direction is
/// periodic, and are mirror images otherwise.
#[derive(Clone, Debug)]
pub struct Line {
    axis: Axis,
    extended: Vec<f64>,
    periodic: bool,
    spacing: Option<f64>,
}

/// A coordinate on a [`Line`], with the cell that holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AxisLocation {
    /// The coordinate.
    pub coordinate: f64,
    /// The index of the node at the low end of the cell.
    pub cell: isize,
    /// How far across the cell the coordinate lies, from 0 to 1.
    pub fraction: f64,
}

impl AxisLocation {
    /// The index of the nearest node. On a periodic line it may need [wrapping](Line::wrap).
    /// The middle of a cell goes to the lower node, however it is rounded in the user's units.
    pub fn nearest(&self) -> isize {
        self.cell + isize::from(self.fraction > 0.5 + 1e-4)
    }
}

impl Line {
    pub(crate) fn new(axis: Axis, periodic: bool) -> Self {
        let cells = axis.cells() as isize;
        let node = |index: isize| {
            let (turns, rest) = (index.div_euclid(cells), index.rem_euclid(cells) as usize);
            match periodic || turns % 2 == 0 {
                true => axis.nodes()[rest] + turns as f64 * axis.length(),
                false if index == cells => axis.high(),
                false => {
                    let image = axis.high() - axis.nodes()[cells as usize - rest];
                    axis.low() + turns as f64 * axis.length() + image
                }
            }
        };
        let extended = (-MARGIN..=cells + MARGIN).map(node).collect();
        Self { spacing: axis.uniform_spacing(), axis, extended, periodic }
    }

    /// The axis. If the line is periodic, its last node is its first again.
    pub fn axis(&self) -> &Axis {
        &self.axis
    }

    /// Whether the line closes on itself.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// The width of the cells, if they are equal.
    pub fn uniform_spacing(&self) -> Option<f64> {
        self.spacing
    }

    /// The number of distinct nodes.
    pub fn count(&self) -> usize {
        self.axis.cells() + usize::from(!self.periodic)
    }

    /// The coordinate of a node or ghost node.
    ///
    /// # Panics
    /// If it lies more than [`MAX_WIDTH`] nodes beyond an end.
    #[inline]
    pub fn node(&self, index: isize) -> f64 {
        self.extended[(index + MARGIN) as usize]
    }

    /// The width of the cell between a node and the next.
    #[inline]
    pub fn cell_width(&self, cell: isize) -> f64 {
        self.spacing.unwrap_or_else(|| self.node(cell + 1) - self.node(cell))
    }

    /// The node that an index beyond a periodic boundary stands for. Other indices are unchanged.
    #[inline]
    pub fn wrap(&self, index: isize) -> isize {
        let cells = self.axis.cells() as isize;
        if !self.periodic || (0..cells).contains(&index) { index } else { index.rem_euclid(cells) }
    }

    /// The first of `width` nodes centred on `node`, or as near to that as the ends allow.
    #[inline]
    pub fn window(&self, node: isize, width: usize) -> isize {
        let first = node - (width / 2) as isize;
        if self.periodic { first } else { first.min(self.count() as isize - width as isize).max(0) }
    }

    /// Finds a coordinate, if it lies no more than `slack` cells beyond an end.
    #[inline]
    pub(crate) fn find(&self, coordinate: f64, slack: f64) -> Option<AxisLocation> {
        let (low, high) = (self.axis.low(), self.axis.high());
        let coordinate = match self.periodic && !(low..=high).contains(&coordinate) {
            true => low + (coordinate - low).rem_euclid(high - low),
            false => coordinate,
        };
        let cell = match self.spacing {
            Some(h) => (((coordinate - low) / h) as usize).min(self.axis.cells() - 1),
            None => self.axis.cell_of(coordinate),
        } as isize;
        let fraction = (coordinate - self.node(cell)) / self.cell_width(cell);
        (-slack..=1.0 + slack).contains(&fraction).then_some(AxisLocation {
            coordinate,
            cell,
            fraction,
        })
    }

    /// The weights that give the value at `coordinate` from `width` nodes, starting at `first`.
    #[inline]
    pub fn values(&self, first: isize, width: usize, coordinate: f64) -> Weights {
        let nodes = &self.extended[(first + MARGIN) as usize..][..width];
        lagrange::scaled_weights::<1, MAX_WIDTH>(nodes, coordinate, self.cell_width(first).recip())
            [0]
    }

    /// The weights that give the first and the second derivative at `coordinate`.
    pub(crate) fn derivatives(&self, first: isize, width: usize, coordinate: f64) -> [Weights; 2] {
        lagrange_derivatives(&self.extended[(first + MARGIN) as usize..][..width], coordinate)
    }

    /// The weights that give the first and the second derivative at `node` from `width` nodes,
    /// starting at `first`. Ghost nodes may be among them.
    pub fn differences(&self, first: isize, width: usize, node: isize) -> [Weights; 2] {
        // Equal cells get equal weights, free of the rounding in the nodes.
        let Some(h) = self.spacing else { return self.derivatives(first, width, self.node(node)) };
        let [first, second] = match (width, node - first) {
            (3, 1) => CENTRAL[0],
            (5, 2) => CENTRAL[1],
            _ => lagrange_derivatives(
                &from_fn::<_, MAX_WIDTH, _>(|k| (first + k as isize - node) as f64)[..width],
                0.0,
            ),
        };
        [first.map(|w| w / h), second.map(|w| w / (h * h))]
    }
}

/// The first and the second central difference on unit cells, three and five nodes wide.
const CENTRAL: [[Weights; 2]; 2] = [
    [[-0.5, 0.0, 0.5, 0.0, 0.0], [1.0, -2.0, 1.0, 0.0, 0.0]],
    [
        [1.0 / 12.0, -2.0 / 3.0, 0.0, 2.0 / 3.0, -1.0 / 12.0],
        [-1.0 / 12.0, 4.0 / 3.0, -2.5, 4.0 / 3.0, -1.0 / 12.0],
    ],
];

fn lagrange_derivatives(nodes: &[f64], x: f64) -> [Weights; 2] {
    let [_, first, second] = lagrange::weights(nodes, x);
    [first, second]
}
