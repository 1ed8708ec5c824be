//! The finest network of a block: finite volumes of second order, without the cross terms.

use std::array::from_fn;

use grid_core::{End, Side};
use overset::discrete::shifted;
use overset::{Face, Node};

use super::chain::{Chain, Ends};
use super::network::{Cell, Index, Network, State, area, volume};
use crate::Condition;
use crate::system::Patch;

/// The part that a node plays in a network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Live,
    /// Held at zero. The boundary lies this fraction of the way to it from its neighbours.
    Pinned(f64),
    Void,
}

pub(crate) struct Discretisation<'a, const D: usize> {
    patch: &'a Patch<'a, D>,
    chains: [Chain; D],
}

impl<'a, const D: usize> Discretisation<'a, D> {
    pub(crate) fn new(patch: &'a Patch<'a, D>) -> Self {
        Self { patch, chains: from_fn(|d| chain(patch, d)) }
    }

    /// The volume of a node, in the block's coordinates.
    pub(crate) fn volume(&self, node: Node<D>) -> f64 {
        volume(&self.chains, node.map(|k| k as usize))
    }

    /// The area in space that a node has across a direction.
    pub(crate) fn area(&self, node: Node<D>, d: usize) -> f64 {
        let stretch = self.patch.jacobian(node) / self.patch.scale(node, d);
        stretch * area(&self.chains, node.map(|k| k as usize), d)
    }

    /// The network of the block's own equations, with every other node held at zero.
    pub(crate) fn of_equations(&self) -> Network<D> {
        let role = |node| if self.patch.is_equation(node) { Role::Live } else { Role::Pinned(1.0) };
        self.network(|_, flags| flags.fill(true), role, |_, _| {})
    }

    /// `mark` flags, in the row that starts at a slot, the nodes that are not live, are beside one
    /// that is not, or have a cell to `amend`.
    pub(crate) fn network(
        &self,
        mark: impl Fn(usize, &mut [bool]),
        role: impl Fn(Node<D>) -> Role,
        amend: impl Fn(usize, &mut Cell<D>),
    ) -> Network<D> {
        let (patch, signed) = (self.patch, |index: Index<D>| index.map(|k| k as isize));
        let mark_row = |row, flags: &mut [bool]| match patch.is_curved() {
            true => flags.fill(true),
            false => mark(patch.block.slot(signed(row)), flags),
        };
        let state = |index| match role(signed(index)) {
            _ if patch.is_on_dirichlet_face(signed(index)) => State::Pinned,
            Role::Pinned(_) => State::Pinned,
            Role::Void => State::Void,
            Role::Live => {
                let mut cell = self.cell(signed(index), &role);
                amend(patch.block.slot(signed(index)), &mut cell);
                State::Live(cell)
            }
        };
        Network::new(self.chains.clone(), mark_row, state)
    }

    fn cell(&self, node: Node<D>, role: impl Fn(Node<D>) -> Role) -> Cell<D> {
        let (patch, index) = (self.patch, node.map(|k| k as usize));
        let conductivity = |node, d| patch.metric(node).map_or(1.0, |m| m.volume * m.product(d, d));
        let mut cell = Cell { mass: patch.jacobian(node) * self.volume(node), ..Cell::EMPTY };
        for (d, chain) in self.chains.iter().enumerate() {
            if chain.leak(index[d]) > 0.0 {
                cell.ground += chain.leak(index[d]) * self.area(node, d);
            }
            for (k, end) in End::BOTH.into_iter().enumerate() {
                let Some(next) = chain.neighbour(index[d], end) else { continue };
                let next = shifted(node, d, next as isize - node[d]);
                let mean = 0.5 * (conductivity(node, d) + conductivity(next, d));
                let link = mean * chain.link(index[d], end) * area(&self.chains, index, d);
                match role(next) {
                    Role::Live => cell.links[d][k] = link,
                    Role::Pinned(fraction) => cell.drains[d][k] = link / fraction,
                    Role::Void => {}
                }
            }
        }
        cell
    }
}

fn chain<const D: usize>(patch: &Patch<D>, d: usize) -> Chain {
    let (block, line) = (patch.block, &patch.block.lines()[d]);
    let mut sides = Side::all::<D>().filter(|side| side.direction() == d);
    let ends = if sides.any(|side| block.face(side) == Face::Periodic) {
        Ends::Periodic
    } else {
        let mut leaks = [f64::INFINITY; 2];
        for side in Side::all::<D>().filter(|side| side.direction() == d) {
            let leak = patch.condition(side).and_then(Condition::leak);
            leaks[side.end().pick(0, 1)] = leak.unwrap_or(f64::INFINITY);
        }
        Ends::Leaking(leaks)
    };
    if !patch.is_curved() {
        return Chain::new(line, ends, |_| 1.0);
    }
    // The geometric mean across the block, from a sample of its nodes.
    let scale = |cell: isize| {
        let nodes = block.layout().nodes().slice(d, cell).iter();
        let step = nodes.size_hint().0.div_ceil(64) | 1;
        let logs = nodes
            .step_by(step)
            .map(|node| (patch.scale(node, d) * patch.scale(shifted(node, d, 1), d)).ln());
        let (sum, count) = logs.fold((0.0, 0.0), |(sum, count), log| (sum + log, count + 2.0));
        (sum / count).exp()
    };
    Chain::new(line, ends, scale)
}
