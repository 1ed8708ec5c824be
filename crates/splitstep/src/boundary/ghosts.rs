//! The ghost lines behind one face, by extrapolation or reflection.

use grid_core::Side;
use overset::{Block, NodeBox, Weights, shifted};

#[derive(Debug)]
pub(crate) struct Ghosts {
    /// The slots of the face, and of its continuation among the ghosts of the other directions.
    /// Faces are filled in the order of their directions, so the last one settles each corner.
    slots: Vec<usize>,
    /// From a slot to its neighbour, out of the fluid.
    outward: isize,
    /// For each ghost line, the weights on the face and the lines inside it: E₃ or E₅.
    weights: Vec<Weights>,
    /// Each ghost beyond a periodic seam, and the ghost that it repeats.
    images: Vec<(usize, usize)>,
}

impl Ghosts {
    pub(super) fn new<const D: usize>(block: &Block<D>, side: Side) -> Self {
        let (layout, face, d) = (block.layout(), block.side_nodes(side), side.direction());
        let (reach, width) = (layout.ghosts() as isize, block.order().width());
        let (line, index, sign) = (&block.lines()[d], face.low[d], side.end().pick(-1, 1));
        let padded =
            NodeBox { low: face.low.map(|k| k - reach), high: face.high.map(|k| k + reach) }
                .slice(d, index);
        let weights = |depth: isize| {
            let first = line.window(index, width);
            let mut weights = line.values(first, width, line.node(index + sign * depth));
            if sign > 0 {
                weights[..width].reverse();
            }
            weights
        };
        let held = || padded.iter().filter(|&node| block.holds(node));
        let ghosts = (1..=reach).flat_map(|k| held().map(move |n| shifted(n, d, sign * k)));
        let images = ghosts.map(|ghost| (layout.slot(ghost), block.slot(ghost)));
        Self {
            slots: held().map(|node| layout.slot(node)).collect(),
            outward: sign * layout.strides()[d] as isize,
            weights: (1..=reach).map(weights).collect(),
            images: images.filter(|pair| pair.0 != pair.1).collect(),
        }
    }

    /// The slot so many nodes out of the fluid from one on the face.
    #[inline(always)]
    pub(crate) fn beyond(&self, slot: usize, depth: isize) -> usize {
        slot.wrapping_add_signed(depth * self.outward)
    }

    pub(crate) fn extrapolate(&self, values: &mut [f64]) {
        self.slots.iter().for_each(|&slot| self.extrapolate_at(slot, values));
    }

    #[inline(always)]
    pub(crate) fn extrapolate_at(&self, slot: usize, values: &mut [f64]) {
        let (here, width) = (values[slot], 2 * self.weights.len() + 1);
        for (depth, weights) in (1..).zip(&self.weights) {
            let term = |k: usize| weights[k] * (values[self.beyond(slot, -(k as isize))] - here);
            values[self.beyond(slot, depth)] = here + (1..width).map(term).sum::<f64>();
        }
    }

    /// Makes a function even about the face if `parity` is 1, and odd if it is −1.
    pub(super) fn reflect(&self, parity: f64, values: &mut [f64]) {
        for depth in 1..=self.weights.len() as isize {
            for &slot in &self.slots {
                values[self.beyond(slot, depth)] = parity * values[self.beyond(slot, -depth)];
            }
        }
    }

    pub(super) fn copy_periodic_images(&self, values: &mut [f64]) {
        self.images.iter().for_each(|&(image, original)| values[image] = values[original]);
    }
}
