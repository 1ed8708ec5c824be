//! Interpolation from donors to fringe nodes, and the periodic copies.
//!
//! It is explicit where all donors are active. Where donors are fringe nodes too, the coupled equations
//! are solved by a fixed number of Gauss-Seidel sweeps.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use algebra::{SparseMatrix, parallel};
use grid_core::max_or_nan;

use super::Stencil;
use crate::grid::{Block, Node, shifted};

/// Coupled equations that need more sweeps than this are nearly singular.
const MAX_SWEEPS: usize = 400;

/// A fringe node, with its donor stencil.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Receiver<const D: usize> {
    /// The number of the node's block.
    pub block: usize,
    /// The node.
    pub node: Node<D>,
    /// Its slot.
    pub slot: usize,
    /// The number of the block that gives the value.
    pub donor: usize,
    /// The donor's nodes and weights.
    pub stencil: Stencil<D>,
}

#[derive(Debug)]
pub(crate) struct Exchange<const D: usize> {
    /// First those with active donors only, then the coupled ones. Each part is ordered by slot.
    receivers: Vec<Receiver<D>>,
    explicit: usize,
    /// The weights of the coupled receivers on each other.
    coupling: SparseMatrix,
    /// Fixed, so that the exchange is exactly linear and does not depend on earlier values.
    sweeps: usize,
    /// Where threads put the values of the explicit receivers.
    explicit_values: Mutex<Vec<f64>>,
    /// The right side and the solution of the coupled equations.
    scratch: Mutex<[Vec<f64>; 2]>,
    /// The slot of each periodic ghost node, and of the node that it repeats.
    images: Vec<(usize, usize)>,
}

impl<const D: usize> Exchange<D> {
    /// Fails with a receiver at which the coupled equations do not converge.
    pub(crate) fn new(
        blocks: &[Block<D>],
        mut receivers: Vec<Receiver<D>>,
        is_interpolated: impl Fn(usize) -> bool,
    ) -> Result<Self, (usize, Node<D>)> {
        let is_coupled = |r: &Receiver<D>| r.stencil.terms().any(|term| is_interpolated(term.0));
        let explicit = receivers.iter().filter(|receiver| !is_coupled(receiver)).count();
        let all_explicit = explicit == receivers.len();
        receivers.sort_by_cached_key(|r| (!all_explicit && is_coupled(r), r.slot));
        let mut exchange = Self::of_sorted(blocks, receivers, explicit, is_interpolated);
        let coupled = &exchange.receivers[explicit..];
        exchange.sweeps = sweeps_to_converge(&exchange.coupling)
            .map_err(|k| (coupled[k].block, coupled[k].node))?;
        Ok(exchange)
    }

    /// The part that sets the nodes which this rank holds, with the receivers that those read.
    pub(crate) fn of_held(&self, blocks: &[Block<D>]) -> Self {
        let all = &self.receivers;
        let numbers: HashMap<_, _> = all.iter().enumerate().map(|(k, r)| (r.slot, k)).collect();
        let is_held = |&k: &usize| blocks[all[k].block].holds(all[k].node);
        let (mut pending, mut is_kept) =
            (Vec::from_iter((0..all.len()).filter(is_held)), vec![false; all.len()]);
        while let Some(k) = pending.pop() {
            if !std::mem::replace(&mut is_kept[k], true) && k >= self.explicit {
                pending.extend(all[k].stencil.terms().filter_map(|term| numbers.get(&term.0)));
            }
        }
        let explicit = is_kept[..self.explicit].iter().filter(|&&is_kept| is_kept).count();
        let kept = all.iter().zip(is_kept).filter(|pair| pair.1).map(|pair| pair.0.clone());
        let is_interpolated = |slot| numbers.contains_key(&slot);
        Self {
            sweeps: self.sweeps,
            ..Self::of_sorted(blocks, kept.collect(), explicit, is_interpolated)
        }
    }

    fn of_sorted(
        blocks: &[Block<D>],
        receivers: Vec<Receiver<D>>,
        explicit: usize,
        is_interpolated: impl Fn(usize) -> bool,
    ) -> Self {
        let coupled = &receivers[explicit..];
        let mut coupling = SparseMatrix::new(coupled.len());
        for receiver in coupled {
            let terms = receiver.stencil.terms().filter(|term| is_interpolated(term.0));
            coupling.push_row(terms.filter_map(|(slot, weight)| {
                Some((coupled.binary_search_by_key(&slot, |other| other.slot).ok()?, weight))
            }));
        }
        let scratch = Mutex::new([vec![0.0; coupled.len()], vec![0.0; coupled.len()]]);
        let images = blocks.iter().flat_map(periodic_images).collect();
        let explicit_values = Mutex::new(vec![0.0; explicit]);
        Self { receivers, explicit, coupling, sweeps: 0, explicit_values, scratch, images }
    }

    pub(crate) fn receivers(&self) -> &[Receiver<D>] {
        &self.receivers
    }

    pub(crate) fn is_explicit(&self) -> bool {
        self.explicit == self.receivers.len()
    }

    pub(crate) fn run(&self, values: &mut [f64]) {
        let (explicit, coupled) = self.receivers.split_at(self.explicit);
        self.interpolate(explicit, values);
        if !coupled.is_empty() {
            self.solve_coupled(coupled, values);
        }
        self.copy_images(values);
    }

    pub(crate) fn copy_images(&self, values: &mut [f64]) {
        for &(image, original) in &self.images {
            values[image] = values[original];
        }
    }

    /// One pass over the receivers and images among the slots of one block.
    pub(crate) fn run_into(&self, slots: Range<usize>, values: &mut [f64]) {
        let (explicit, coupled) = self.receivers.split_at(self.explicit);
        self.interpolate(within(explicit, &slots, |receiver| receiver.slot), values);
        for receiver in within(coupled, &slots, |receiver| receiver.slot) {
            values[receiver.slot] = receiver.stencil.apply(values);
        }
        for &(image, original) in within(&self.images, &slots, |image| image.0) {
            values[image] = values[original];
        }
    }

    /// Sets receivers that do not read each other.
    fn interpolate(&self, receivers: &[Receiver<D>], values: &mut [f64]) {
        // Solvers may share a grid and a pool, so waiting here for the buffer could wait for ever.
        let Ok(mut buffer) = self.explicit_values.try_lock() else {
            return receivers.iter().for_each(|r| values[r.slot] = r.stencil.apply(values));
        };
        let explicit_values = &mut buffer[..receivers.len()];
        parallel::update_costly(explicit_values, 1 << D, |k, value| {
            *value = receivers[k].stencil.apply(values)
        });
        receivers
            .iter()
            .zip(explicit_values)
            .for_each(|(receiver, value)| values[receiver.slot] = *value);
    }

    fn solve_coupled(&self, coupled: &[Receiver<D>], values: &mut [f64]) {
        let [right_side, solution] =
            &mut *self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        coupled.iter().for_each(|receiver| values[receiver.slot] = 0.0);
        for (entry, receiver) in right_side.iter_mut().zip(coupled) {
            *entry = receiver.stencil.apply(values);
        }
        solution.fill(0.0);
        for _ in 0..self.sweeps {
            for row in 0..coupled.len() {
                solution[row] = right_side[row] + self.coupling.row_times(row, solution);
            }
        }
        coupled.iter().zip(solution).for_each(|(receiver, value)| values[receiver.slot] = *value);
    }
}

/// The items of one block, from a list that is ordered by block.
fn within<'a, T>(items: &'a [T], slots: &Range<usize>, slot: impl Fn(&T) -> usize) -> &'a [T] {
    let position = |bound: usize| items.partition_point(|item| slot(item) < bound);
    &items[position(slots.start)..position(slots.end)]
}

/// The Gauss-Seidel sweeps that take an error down to rounding, or the row where it stays largest.
fn sweeps_to_converge(coupling: &SparseMatrix) -> Result<usize, usize> {
    // Uneven, so that it holds every mode.
    let mut error: Vec<f64> = (0..coupling.height()).map(|k| 1.0 + (k as f64).sin()).collect();
    for sweeps in 0..MAX_SWEEPS {
        if error.iter().fold(0.0, |most, e| max_or_nan(most, e.abs())) < 0.1 * f64::EPSILON {
            return Ok(sweeps);
        }
        (0..error.len()).for_each(|row| error[row] = coupling.row_times(row, &error));
    }
    Err((0..error.len()).max_by(|&a, &b| error[a].abs().total_cmp(&error[b].abs())).unwrap_or(0))
}

/// Ghost lines of other directions are copied too, direction by direction, which fills corners.
fn periodic_images<const D: usize>(block: &Block<D>) -> impl Iterator<Item = (usize, usize)> {
    let (layout, nodes) = (block.layout(), block.layout().nodes());
    let ghosts = layout.ghosts() as isize;
    let padded = nodes.padded(ghosts);
    (0..D).filter(|&d| block.lines()[d].is_periodic()).flat_map(move |d| {
        let lines = (1..=ghosts).flat_map(move |k| [-k, nodes.high[d] + k]);
        let images = lines.flat_map(move |index| padded.slice(d, index).iter());
        images.filter(|&ghost| block.holds(ghost)).map(move |ghost| {
            let original = shifted(ghost, d, block.lines()[d].wrap(ghost[d]) - ghost[d]);
            (layout.slot(ghost), layout.slot(original))
        })
    })
}
