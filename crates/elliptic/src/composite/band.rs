//! Extra Gauss-Seidel smoothing, on the true equations, in the bands beside the fringe and the boundaries
//! where the V-cycle's matrix differs much from them. Between ranks it is Jacobi's method.

use algebra::SparseMatrix;
use overset::{Order, Runs, Status};

use super::overlap::neighbours;
use crate::system::{BlockSetup, System};

/// The lines of the background, inward from its fringe, that belong to its band.
const FRINGE_LINES: usize = 3;

pub(super) struct Band {
    /// Whether no rank has a node in it.
    pub(super) is_empty: bool,
    /// The slot of each node, and the diagonal of the Laplacian there.
    nodes: Vec<(usize, f64)>,
    rows: SparseMatrix,
}

impl Band {
    pub(super) fn new<const D: usize>(system: &System<D>, nodes: &Runs<D>) -> Self {
        let mut band = Self {
            is_empty: nodes.total() == 0,
            nodes: Vec::new(),
            rows: SparseMatrix::new(system.grid.slots()),
        };
        let mut terms = Vec::new();
        for run in nodes.iter() {
            for (node, slot) in run.nodes() {
                system.row(run.block, node, &mut terms);
                let diagonal: f64 =
                    terms.iter().filter(|term| term.0 == slot).map(|term| term.1).sum();
                band.nodes.push((slot, diagonal));
                band.rows.push_row(terms.drain(..));
            }
        }
        band
    }

    /// One sweep. It reads no ghosts.
    pub(super) fn sweep(&self, shift: f64, residual: &[f64], correction: &mut [f64], beta: f64) {
        for (row, &(slot, diagonal)) in self.nodes.iter().enumerate() {
            let applied = self.rows.row_times(row, correction) - shift * correction[slot];
            correction[slot] += (residual[slot] - beta - applied) * (diagonal - shift).recip();
        }
    }
}

/// Flags the nodes near the background's fringe, and those whose fourth-order equations read a
/// ghost that a Neumann or Robin condition sets.
pub(super) fn flags<const D: usize>(system: &System<D>, setups: &[BlockSetup<D>]) -> Vec<bool> {
    let (background, mut in_band) = (&setups[0], vec![false; system.grid.slots()]);
    let fringe = system.grid.receivers().iter().filter(|receiver| receiver.block == 0);
    let mut front: Vec<_> = fringe.map(|receiver| receiver.node).collect();
    for _ in 0..FRINGE_LINES {
        let next =
            front.iter().flat_map(|&node| neighbours(background, node)).map(|(_, next)| next);
        let is_new = |node: &_| {
            background.status_of(*node) == Status::Active
                && !std::mem::replace(&mut in_band[background.block.slot(*node)], true)
        };
        front = next.filter(is_new).collect();
    }
    for setup in setups.iter().filter(|setup| setup.block.order() == Order::Fourth) {
        for (side, surface) in setup.block.boundaries() {
            let depths = 0..if setup.conditions.of(surface).is_dirichlet() { 0 } else { 2 };
            let nodes = depths.flat_map(|depth| setup.block.layer(side, depth).iter());
            nodes.for_each(|node| in_band[setup.block.slot(node)] = true);
        }
    }
    in_band
}
