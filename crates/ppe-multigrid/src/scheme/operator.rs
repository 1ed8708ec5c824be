//! The coefficients of the discrete equations, and the indexing of nodes and sides.

use crate::options::Scheme;

/// The index of the pressure, after the two velocity components.
pub(crate) const P: usize = 2;

/// The offset to a nearby node.
pub(super) type Offset = [isize; 2];

/// The values around a node: `at(field, offset)`.
pub(super) trait Stencil: Fn(usize, Offset) -> f64 {}

impl<F: Fn(usize, Offset) -> f64> Stencil for F {}

/// The offset of `along` nodes in direction `d` and `across` in the other, so that x and y share
/// their code.
#[inline(always)]
pub(super) fn offset(d: usize, along: isize, across: isize) -> Offset {
    if d == 0 { [along, across] } else { [across, along] }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SideKind {
    /// (1.3)
    Velocity,
    /// (1.4)
    Traction,
    /// As in the channel of §5.1. The last line of nodes is an image of the first.
    Periodic,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub(crate) cells: [usize; 2],
    pub(crate) spacing: [f64; 2],
    pub(crate) per_spacing: [f64; 2],
    /// By direction, the low side first.
    pub(crate) sides: [[SideKind; 2]; 2],
    /// Laid out like `sides`: those open ones on which the pressure is zero, and not the traction.
    pub(crate) outflows: [[bool; 2]; 2],
    pub(crate) viscosity: f64,
    /// 1 for Navier-Stokes flow, 0 for Stokes flow.
    pub(crate) advection: f64,
    /// The rate α in Δp + … = α∇·u.
    pub(crate) damping: f64,
    /// A floor under the diagonal of the momentum equations, for still, inviscid fluid.
    pub(crate) least_rate: f64,
    pub(crate) scheme: Scheme,
}

impl Operator {
    pub(crate) fn pitch(&self) -> usize {
        self.cells[0] + 1
    }

    pub(crate) fn node_count(&self) -> usize {
        self.pitch() * (self.cells[1] + 1)
    }

    pub(crate) fn place(&self, [i, j]: [usize; 2]) -> usize {
        i + j * self.pitch()
    }

    pub(crate) fn is_periodic(&self, d: usize) -> bool {
        self.sides[d][0] == SideKind::Periodic
    }

    /// Whether a node only repeats the one at the other end of a periodic direction.
    pub(crate) fn is_image(&self, node: [usize; 2]) -> bool {
        (0..2).any(|d| self.is_periodic(d) && node[d] == self.cells[d])
    }

    /// The places of the first and the last node of each periodic grid line.
    pub(crate) fn periodic_pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (cells, strides) = (self.cells, [1, self.pitch()]);
        (0..2).find(|&d| self.is_periodic(d)).into_iter().flat_map(move |d| {
            let firsts = (0..=cells[1 - d]).map(move |line| line * strides[1 - d]);
            firsts.map(move |first| (first, first + cells[d] * strides[d]))
        })
    }

    /// Gives each periodic image the value that it repeats.
    pub(crate) fn copy_to_images(&self, fields: &mut [Vec<f64>]) {
        for values in fields.iter_mut().filter(|values| !values.is_empty()) {
            self.periodic_pairs().for_each(|(first, image)| values[image] = values[first]);
        }
    }

    /// The place at an offset from a node, across a periodic boundary too.
    #[inline(always)]
    pub(super) fn neighbours(&self, node: [usize; 2]) -> impl Fn(Offset) -> usize + use<> {
        let (place, strides) = (self.place(node), [1, self.pitch() as isize]);
        let wraps = [0, 1].map(|d| {
            let period = if self.is_periodic(d) { self.cells[d] as isize } else { 0 };
            [isize::from(node[d] == 0) * period, -isize::from(node[d] == self.cells[d]) * period]
        });
        move |offset| {
            let along = |d: usize| match offset[d] {
                0 => 0,
                steps => (steps + wraps[d][usize::from(steps > 0)]) * strides[d],
            };
            place.wrapping_add_signed(along(0) + along(1))
        }
    }

    /// The side normal to `d` that a node lies on, and the sign of the way in from it. A periodic
    /// boundary is no side.
    pub(crate) fn side_at(&self, node: [usize; 2], d: usize) -> Option<(SideKind, isize)> {
        match node[d] {
            _ if self.is_periodic(d) => None,
            0 => Some((self.sides[d][0], 1)),
            k if k == self.cells[d] => Some((self.sides[d][1], -1)),
            _ => None,
        }
    }

    pub(crate) fn lies_on(&self, node: [usize; 2], kind: SideKind) -> bool {
        (0..2).any(|d| self.side_at(node, d).is_some_and(|side| side.0 == kind))
    }

    /// Whether a value is boundary data, and no unknown.
    pub(crate) fn is_given(&self, node: [usize; 2], field: usize) -> bool {
        field != P && self.lies_on(node, SideKind::Velocity)
    }

    /// Whether the pressure is known only up to a constant.
    pub(crate) fn is_closed(&self) -> bool {
        !self.sides.as_flattened().contains(&SideKind::Traction)
    }

    /// The nodes that lie `depth` nodes in from the boundary.
    pub(crate) fn ring(&self, depth: usize) -> impl Iterator<Item = [usize; 2]> + use<> {
        let [right, top] = self.cells.map(|cells| cells - depth);
        (depth..=top).flat_map(move |j| {
            let step = if j == depth || j == top { 1 } else { (right - depth).max(1) };
            (depth..right + 1).step_by(step).map(move |i| [i, j])
        })
    }
}
