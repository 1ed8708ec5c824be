//! The matrix of the finest level: second-order finite volumes, without the mixed derivatives.

use std::array::from_fn;

use grid_core::{End, Side};
use overset::Node;
use overset::discrete::shifted;

use super::grid1d::{Ends, Grid1d};
use super::matrix::{Index, LevelMatrix, State, Stencil, area, volume};
use crate::Condition;
use crate::system::BlockSetup;

/// The part that a node plays in the matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Active,
    /// Held at zero. The boundary lies this fraction of the way to it from its neighbours.
    Dirichlet(f64),
    Blanked,
}

pub(crate) struct Discretisation<'a, const D: usize> {
    setup: &'a BlockSetup<'a, D>,
    axes: [Grid1d; D],
}

impl<'a, const D: usize> Discretisation<'a, D> {
    pub(crate) fn new(setup: &'a BlockSetup<'a, D>) -> Self {
        Self { setup, axes: from_fn(|d| grid1d(setup, d)) }
    }

    /// The volume of a node, in the block's coordinates.
    pub(crate) fn volume(&self, node: Node<D>) -> f64 {
        volume(&self.axes, node.map(|k| k as usize))
    }

    /// The area in space that a node has across a direction.
    pub(crate) fn area(&self, node: Node<D>, d: usize) -> f64 {
        let stretch = self.setup.jacobian(node) / self.setup.scale(node, d);
        stretch * area(&self.axes, node.map(|k| k as usize), d)
    }

    /// The matrix of the block's own equations, with every other node held at zero.
    pub(crate) fn of_equations(&self) -> LevelMatrix<D> {
        let role =
            |node| if self.setup.is_equation(node) { Role::Active } else { Role::Dirichlet(1.0) };
        self.matrix(|_, flags| flags.fill(true), role, |_, _| {})
    }

    /// `mark` flags, in the row that starts at a slot, the nodes that are not active, are beside one
    /// that is not, or have a stencil to `amend`.
    pub(crate) fn matrix(
        &self,
        mark: impl Fn(usize, &mut [bool]),
        role: impl Fn(Node<D>) -> Role,
        amend: impl Fn(usize, &mut Stencil<D>),
    ) -> LevelMatrix<D> {
        let (setup, signed) = (self.setup, |index: Index<D>| index.map(|k| k as isize));
        let mark_row = |row, flags: &mut [bool]| match setup.is_curved() {
            true => flags.fill(true),
            false => mark(setup.block.slot(signed(row)), flags),
        };
        let state = |index| match role(signed(index)) {
            _ if setup.is_on_dirichlet_face(signed(index)) => State::Dirichlet,
            Role::Dirichlet(_) => State::Dirichlet,
            Role::Blanked => State::Blanked,
            Role::Active => {
                let mut stencil = self.stencil(signed(index), &role);
                amend(setup.block.slot(signed(index)), &mut stencil);
                State::Active(stencil)
            }
        };
        LevelMatrix::new(self.axes.clone(), mark_row, state)
    }

    fn stencil(&self, node: Node<D>, role: impl Fn(Node<D>) -> Role) -> Stencil<D> {
        let (setup, index) = (self.setup, node.map(|k| k as usize));
        let conductivity = |node, d| setup.metric(node).map_or(1.0, |m| m.volume * m.product(d, d));
        let mut stencil =
            Stencil { mass: setup.jacobian(node) * self.volume(node), ..Stencil::EMPTY };
        for (d, axis) in self.axes.iter().enumerate() {
            if axis.robin(index[d]) > 0.0 {
                stencil.robin += axis.robin(index[d]) * self.area(node, d);
            }
            for (k, end) in End::BOTH.into_iter().enumerate() {
                let Some(next) = axis.neighbour(index[d], end) else { continue };
                let next = shifted(node, d, next as isize - node[d]);
                let mean = 0.5 * (conductivity(node, d) + conductivity(next, d));
                let coupling = mean * axis.conductance(index[d], end) * area(&self.axes, index, d);
                match role(next) {
                    Role::Active => stencil.couplings[d][k] = coupling,
                    Role::Dirichlet(fraction) => stencil.dirichlet[d][k] = coupling / fraction,
                    Role::Blanked => {}
                }
            }
        }
        stencil
    }
}

fn grid1d<const D: usize>(setup: &BlockSetup<D>, d: usize) -> Grid1d {
    let (block, line) = (setup.block, &setup.block.lines()[d]);
    let mut kappas = [f64::INFINITY; 2];
    for side in Side::all::<D>().filter(|side| side.direction() == d) {
        let kappa = setup.condition(side).and_then(Condition::robin_coefficient);
        kappas[side.end().pick(0, 1)] = kappa.unwrap_or(f64::INFINITY);
    }
    let ends = if line.is_periodic() { Ends::Periodic } else { Ends::Robin(kappas) };
    if !setup.is_curved() {
        return Grid1d::new(line, ends, |_| 1.0);
    }
    // The geometric mean across the block, from a sample of its nodes.
    let scale = |k: isize| {
        let nodes = block.layout().nodes().slice(d, k).iter();
        let step = nodes.size_hint().0.div_ceil(64) | 1;
        let logs = nodes
            .step_by(step)
            .map(|node| (setup.scale(node, d) * setup.scale(shifted(node, d, 1), d)).ln());
        let (sum, count) = logs.fold((0.0, 0.0), |(sum, count), log| (sum + log, count + 2.0));
        (sum / count).exp()
    };
    Grid1d::new(line, ends, scale)
}
