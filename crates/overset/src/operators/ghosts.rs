//! Ghost values behind a side of a block, by extrapolation or reflection.
//!
//! With u₀ on the boundary and u₁, u₂, … inside it, the ghost u₋ₖ is
//!
//! | [`GhostRule`] | u₋ₖ |
//! |---|---|
//! | `Extrapolation` | the polynomial through u₀ … u₂ at second order, or u₀ … u₄ at fourth |
//! | `Even` | uₖ, so that ∂u/∂n = 0 |
//! | `Odd` | −uₖ, so that u = 0 |
//!
//! [`GhostLines`] applies a rule to a grid function. A matrix takes the weights from
//! [`extrapolation_terms`] or [`GhostRule::compact_weights`].

use grid_core::Side;

use crate::grid::{Block, Node, Weights, shifted};

/// How ghost values follow from those on and inside a boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GhostRule {
    /// By a polynomial: on equal cells the third or the fifth difference vanishes.
    Extrapolation,
    /// By reflection.
    Even,
    /// By reflection, with a change of sign.
    Odd,
}

impl GhostRule {
    /// The weights of u₀ and u₁ in u₋₁, for a three-point stencil. Extrapolation is then linear.
    #[inline]
    pub fn compact_weights(self) -> [f64; 2] {
        match self {
            Self::Extrapolation => [2.0, -1.0],
            Self::Even => [0.0, 1.0],
            Self::Odd => [0.0, -1.0],
        }
    }
}

/// The nodes and weights that extrapolate to a ghost from the nodes next inward of it. For the second
/// ghost these include the first, which a boundary condition may have set.
pub fn extrapolation_terms<const D: usize>(
    block: &Block<D>,
    side: Side,
    ghost: Node<D>,
) -> impl Iterator<Item = (Node<D>, f64)> + use<D> {
    let (d, inward) = (side.direction(), side.end().pick(1, -1));
    let weights = extrapolation_weights(block, side, ghost[d] + inward, 1);
    let nodes = (1..=block.order().width() as isize).map(move |k| shifted(ghost, d, k * inward));
    nodes.zip(weights)
}

/// The weights of the grid line `base` and those inward of it, for the value `depth` lines outward.
fn extrapolation_weights<const D: usize>(
    block: &Block<D>,
    side: Side,
    base: isize,
    depth: isize,
) -> Weights {
    let (line, width) = (&block.lines()[side.direction()], block.order().width());
    let first = side.end().pick(base, base + 1 - width as isize);
    let mut weights = line.values(first, width, line.node(base + side.end().pick(-depth, depth)));
    if first != base {
        weights[..width].reverse();
    }
    weights
}

/// The ghost nodes behind one side of a block, as far as this rank holds them.
#[derive(Debug)]
pub struct GhostLines {
    /// The slots of the side, and of its continuation among the ghosts of the other directions.
    /// If sides are filled in the order of their directions, the last one settles each corner.
    slots: Vec<usize>,
    /// From a slot to its neighbour, out of the block.
    outward: isize,
    /// For each ghost line, the extrapolation weights of u₀, u₁, ….
    weights: Vec<Weights>,
    /// Each ghost beyond a periodic boundary, and the ghost that it repeats.
    images: Vec<(usize, usize)>,
}

impl GhostLines {
    /// The ghosts behind a side that is not periodic.
    pub fn new<const D: usize>(block: &Block<D>, side: Side) -> Self {
        let (layout, face, d) = (block.layout(), block.side_nodes(side), side.direction());
        let (reach, index, sign) = (layout.ghosts() as isize, face.low[d], side.end().pick(-1, 1));
        let padded = face.padded(reach).slice(d, index);
        let held = || padded.iter().filter(|&node| block.holds(node));
        let ghosts = (1..=reach).flat_map(|k| held().map(move |n| shifted(n, d, sign * k)));
        let images = ghosts.map(|ghost| (layout.slot(ghost), block.slot(ghost)));
        Self {
            slots: held().map(|node| layout.slot(node)).collect(),
            outward: sign * layout.strides()[d] as isize,
            weights: (1..=reach).map(|k| extrapolation_weights(block, side, index, k)).collect(),
            images: images.filter(|pair| pair.0 != pair.1).collect(),
        }
    }

    /// The slot `depth` nodes outward from one on the side.
    #[inline(always)]
    pub fn beyond(&self, slot: usize, depth: isize) -> usize {
        slot.wrapping_add_signed(depth * self.outward)
    }

    /// Sets all the ghosts of a grid function.
    pub fn fill(&self, rule: GhostRule, values: &mut [f64]) {
        self.slots.iter().for_each(|&slot| self.fill_at(slot, rule, values));
    }

    /// Sets the ghosts behind one slot of the side.
    #[inline(always)]
    pub fn fill_at(&self, slot: usize, rule: GhostRule, values: &mut [f64]) {
        if rule == GhostRule::Extrapolation {
            return self.extrapolate_at(slot, values);
        }
        let [_, sign] = rule.compact_weights();
        for depth in 1..=self.weights.len() as isize {
            values[self.beyond(slot, depth)] = sign * values[self.beyond(slot, -depth)];
        }
    }

    /// Extrapolates behind one slot of the side. It sums differences from u₀, so a constant is exact.
    #[inline(always)]
    pub fn extrapolate_at(&self, slot: usize, values: &mut [f64]) {
        let (here, width) = (values[slot], 2 * self.weights.len() + 1);
        for (depth, weights) in (1..).zip(&self.weights) {
            let term = |k: usize| weights[k] * (values[self.beyond(slot, -(k as isize))] - here);
            values[self.beyond(slot, depth)] = here + (1..width).map(term).sum::<f64>();
        }
    }

    /// Renews the ghosts that are periodic images of other ghosts.
    pub fn copy_periodic(&self, values: &mut [f64]) {
        self.images.iter().for_each(|&(image, original)| values[image] = values[original]);
    }
}
