//! Ghost values, as a sparse matrix whose rows read only values set before them. A Neumann or Robin
//! condition sets the first ghost, and the others are extrapolated.

use std::collections::HashMap;
use std::ops::Range;

use algebra::SparseMatrix;
use grid_core::vector::dot;
use grid_core::{End, Side};
use overset::discrete::{extrapolation_terms, shifted};
use overset::{Face, Node};

use super::BlockSetup;

#[derive(Debug)]
pub(crate) struct Ghosts {
    /// The slot of each ghost, and the weight of the boundary datum that the right side holds there.
    targets: Vec<(usize, f64)>,
    sums: SparseMatrix,
    rows: HashMap<usize, usize>,
}

/// Nodes and their weights, and the weight of the datum.
type Rule<const D: usize> = (Vec<(Node<D>, f64)>, f64);

impl Ghosts {
    pub(super) fn new(slots: usize) -> Self {
        Self { targets: Vec::new(), sums: SparseMatrix::new(slots), rows: HashMap::new() }
    }

    /// Gives `node` a rule if it is a ghost without one, after the ghosts that its rule reads.
    pub(super) fn require<const D: usize>(&mut self, setup: &BlockSetup<D>, node: Node<D>) {
        let Some(side) = setup.side_beyond(node) else { return };
        let (block, layout) = (setup.block, setup.block.layout());
        let slot = layout.slot(node);
        if self.rows.contains_key(&slot) {
            return;
        }
        let (terms, datum) = if block.slot(node) != slot {
            (vec![(std::array::from_fn(|d| block.lines()[d].wrap(node[d])), 1.0)], 0.0)
        } else {
            from_condition(setup, node, side)
                .unwrap_or_else(|| (extrapolation_terms(block, side, node).collect(), 0.0))
        };
        terms.iter().for_each(|&(source, _)| self.require(setup, source));
        self.rows.insert(slot, self.targets.len());
        self.targets.push((slot, datum));
        self.sums.push_row(terms.into_iter().map(|(source, w)| (block.slot(source), w)));
    }

    /// Sets the ghosts among the slots of whole blocks. Without a right side the boundary data are
    /// zero.
    pub(super) fn fill(&self, slots: Range<usize>, values: &mut [f64], right_side: Option<&[f64]>) {
        let position = |bound: usize| self.targets.partition_point(|target| target.0 < bound);
        for row in position(slots.start)..position(slots.end) {
            let (slot, weight) = self.targets[row];
            let datum = right_side.filter(|_| weight != 0.0).map_or(0.0, |data| data[slot]);
            values[slot] = self.sums.row_times(row, values) + weight * datum;
        }
    }

    /// Adds a term to `terms`, as a sum over true nodes if it is a ghost.
    pub(super) fn substitute(&self, slot: usize, weight: f64, terms: &mut Vec<(usize, f64)>) {
        match self.rows.get(&slot) {
            Some(&row) => {
                self.sums.row(row).for_each(|(k, w)| self.substitute(k, weight * w, terms))
            }
            None => terms.push((slot, weight)),
        }
    }
}

/// Solves ∂u/∂n + κu = g for the first ghost, if the equation is solved on the boundary beside it.
/// At fourth order the derivative uses one ghost only, which is the central difference with E₅.
fn from_condition<const D: usize>(
    setup: &BlockSetup<D>,
    ghost: Node<D>,
    side: Side,
) -> Option<Rule<D>> {
    let (block, normal_axis) = (setup.block, side.direction());
    let wall = shifted(ghost, normal_axis, side.end().pick(1, -1));
    if !block.layout().nodes().holds(wall) || !setup.is_equation(wall) {
        return None;
    }
    let Face::Boundary(surface) = block.face(side) else { return None };
    let (width, gradients) = (block.order().width(), setup.gradients(wall));
    let normal = setup.normal(wall, side);
    let mut terms = vec![(wall, setup.conditions.of(surface).robin_coefficient()?)];
    let mut pivot = 0.0;
    for (d, line) in block.lines().iter().enumerate() {
        let factor = dot(normal, gradients[d]);
        let first = match side.end() {
            _ if d != normal_axis => line.window(wall[d], width),
            End::Low => ghost[d],
            End::High => ghost[d] + 1 - width as isize,
        };
        let [weights, _] = line.differences(first, width, wall[d]);
        for (k, weight) in (first - wall[d]..).zip(&weights[..width]) {
            match shifted(wall, d, k) {
                node if node == ghost => pivot = factor * weight,
                node => terms.push((node, factor * weight)),
            }
        }
    }
    terms.retain(|term| term.1 != 0.0);
    terms.iter_mut().for_each(|term| term.1 /= -pivot);
    Some((terms, pivot.recip()))
}
