//! The discrete equations: Δu − σu + β = f at the equation nodes.
//!
//! Every other value is a constraint, set exactly by [`System::constrain`]: Dirichlet nodes, then
//! interpolated nodes, then ghosts. The unknown β is the border of a singular system, or zero.

mod boundary;
mod ghosts;
mod setup;

use std::sync::Arc;

use overset::discrete::Laplacian;
use overset::{Composite, Node, Run, Runs, Status};

use boundary::Boundary;
pub use boundary::BoundaryNode;
use ghosts::Ghosts;
pub(crate) use setup::{BlockSetup, Conditions};

use crate::vector::dot;

/// Numbers below this round as if they were of this size. Their products with the weights of a
/// transform or a cycle may be subnormal, and so have lost digits.
const UNDERFLOW: f64 = 1e-270;

#[derive(Debug)]
pub(crate) struct System<const D: usize> {
    pub(crate) grid: Arc<Composite<D>>,
    pub(crate) equations: Runs<D>,
    pub(crate) boundary: Boundary<D>,
    /// σ.
    pub(crate) shift: f64,
    /// Whether no boundary fixes the additive constant.
    is_pure_neumann: bool,
    laplacians: Vec<Laplacian<D>>,
    /// The slots of the Dirichlet nodes, in order.
    dirichlet: Vec<usize>,
    ghosts: Ghosts,
}

impl<const D: usize> System<D> {
    pub(crate) fn new(grid: &Arc<Composite<D>>, setups: &[BlockSetup<D>]) -> Self {
        let laplacians: Vec<_> =
            setups.iter().map(|setup| Laplacian::new(setup.block, &setup.metrics)).collect();
        let (mut is_dirichlet_node, mut dirichlet) = (vec![false; grid.slots()], Vec::new());
        let mut ghosts = Ghosts::new(grid.slots());
        for (setup, laplacian) in setups.iter().zip(&laplacians) {
            let block = setup.block;
            for (side, surface) in block.boundaries() {
                let face = block.side_nodes(side);
                let is_dirichlet = |slot: &usize| setup.conditions.is_dirichlet_at(surface, *slot);
                let is_own = |node: &Node<D>| block.partition().owns(*node);
                for slot in
                    face.iter().filter(is_own).map(|node| block.slot(node)).filter(is_dirichlet)
                {
                    if grid.status()[slot] == Status::Active && !is_dirichlet_node[slot] {
                        is_dirichlet_node[slot] = true;
                        dirichlet.push(slot);
                    }
                }
                let depths = 0..grid.order().reach() as isize;
                let nodes = depths.flat_map(|depth| block.layer(side, depth).iter()).filter(is_own);
                for node in nodes.filter(|&node| setup.is_equation(node)) {
                    laplacian.terms(node, block.slot(node), |read, _| ghosts.require(setup, read));
                }
            }
        }
        dirichlet.sort_unstable();
        Self {
            grid: Arc::clone(grid),
            equations: grid.active().filtered(|slot| !is_dirichlet_node[slot]),
            boundary: Boundary::new(setups),
            shift: 0.0,
            is_pure_neumann: setups[0].conditions.is_pure_neumann(),
            laplacians,
            dirichlet,
            ghosts,
        }
    }

    /// Whether constants solve the homogeneous equations.
    pub(crate) fn is_singular(&self) -> bool {
        self.is_pure_neumann && self.shift == 0.0
    }

    /// Sets every value but those of the equation nodes. Without a right side the data are zero.
    pub(crate) fn constrain(&self, values: &mut [f64], right_side: Option<&[f64]>) {
        self.set_dirichlet(values, right_side);
        self.exchange(values, right_side);
    }

    /// Sets the Dirichlet nodes.
    pub(crate) fn set_dirichlet(&self, values: &mut [f64], right_side: Option<&[f64]>) {
        self.dirichlet.iter().for_each(|&slot| values[slot] = right_side.map_or(0.0, |g| g[slot]));
    }

    /// As [`Self::constrain`], where the Dirichlet nodes are right already.
    pub(crate) fn exchange(&self, values: &mut [f64], right_side: Option<&[f64]>) {
        self.grid.exchange(values);
        self.ghosts.fill(0..values.len(), values, right_side);
    }

    /// As [`Self::exchange`], for one block and with zero data.
    pub(crate) fn exchange_block(&self, block: usize, values: &mut [f64]) {
        self.grid.exchange_into(block, values);
        self.ghosts.fill(self.grid.blocks()[block].layout().slots(), values, None);
    }

    /// Sets `out` to f − (Δu − σu + β) on a run.
    #[inline(always)]
    pub(crate) fn residual_on(
        &self,
        run: &Run<D>,
        f: &[f64],
        u: &[f64],
        beta: f64,
        out: &mut [f64],
    ) {
        let (f, shift) = (&f[run.start..][..out.len()], self.shift);
        self.laplacians[run.block].subtract(run, u, out, |i, u| f[i] - beta + shift * u);
    }

    /// Sets `out` to −(Δu − σu + β) on a run: what a correction adds to the residual.
    #[inline(always)]
    pub(crate) fn change_on(&self, run: &Run<D>, u: &[f64], beta: f64, out: &mut [f64]) {
        let shift = self.shift;
        self.laplacians[run.block].subtract(run, u, out, |_, u| shift * u - beta);
    }

    /// Sets the residual, and returns its 2-norm times `scale`.
    pub(crate) fn residual(
        &self,
        f: &[f64],
        u: &[f64],
        beta: f64,
        scale: f64,
        r: &mut [f64],
    ) -> f64 {
        let [squares] = self.equations.reduce(
            [r],
            #[inline(always)]
            |run, [r]| {
                self.residual_on(run, f, u, beta, r);
                [dot(r, r, scale)]
            },
        );
        squares.sqrt()
    }

    /// The norm, times `scale`, of the residual that an error of one rounding in each value of u
    /// would leave.
    pub(crate) fn rounding(&self, u: &[f64], scale: f64, scratch: &mut [f64]) -> f64 {
        let [squares] = self.equations.reduce(
            [scratch],
            #[inline(always)]
            |run, [size]| {
                self.laplacians[run.block].diagonal(run, size);
                size.iter_mut()
                    .zip(&u[run.slots()])
                    .for_each(|(s, u)| *s = (*s + self.shift) * u.abs().max(UNDERFLOW) + UNDERFLOW);
                [dot(size, size, scale)]
            },
        );
        f64::EPSILON * squares.sqrt()
    }

    /// Sets `terms` to the row of Δ at a node: each slot once, in order, with ghosts replaced.
    pub(crate) fn row(&self, block: usize, node: Node<D>, terms: &mut Vec<(usize, f64)>) {
        let (laplacian, block) = (&self.laplacians[block], &self.grid.blocks()[block]);
        terms.clear();
        terms.push((block.slot(node), 0.0));
        laplacian.terms(node, block.slot(node), |read, weight| match block.slot(read) {
            _ if weight == 0.0 => {}
            slot if self.grid.status()[slot] == Status::Ghost => {
                self.ghosts.substitute(slot, weight, terms);
            }
            slot => terms.push((slot, weight)),
        });
        merge(terms);
    }
}

/// Sorts terms by their index, and adds those that share one.
pub(crate) fn merge(terms: &mut Vec<(usize, f64)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, kept| {
        let is_repeat = later.0 == kept.0;
        kept.1 += if is_repeat { later.1 } else { 0.0 };
        is_repeat
    });
}
