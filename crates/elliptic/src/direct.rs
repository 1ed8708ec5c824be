//! The whole system, interpolation included, as one sparse matrix.

use algebra::SparseMatrix;

use crate::SetupError;
use crate::lu::Lu;
use crate::system::{System, merge};

/// The number of a slot that holds no unknown.
const OUTSIDE: u32 = u32::MAX;

pub(crate) struct Direct {
    /// The unknowns are those of the equation nodes, then every interpolated node.
    lu: Lu,
    values: Vec<f64>,
    /// The border of Henshaw and Petersson, section 1.3, but with 1 on the Poisson rows alone.
    masses: Vec<f64>,
}

impl Direct {
    pub(crate) fn new<const D: usize>(system: &System<D>) -> Result<Self, SetupError> {
        let (nodes, receivers) = (&system.equations, system.grid.receivers());
        let size = nodes.count() + receivers.len();
        let slots =
            nodes.iter().flat_map(|run| run.slots()).chain(receivers.iter().map(|r| r.slot));
        let mut numbers = vec![OUTSIDE; system.grid.slots()];
        slots.zip(0..).for_each(|(slot, number)| numbers[slot] = number);
        let (mut matrix, mut terms) = (SparseMatrix::new(size), Vec::new());
        let mut push = |terms: &mut Vec<(usize, f64)>| {
            terms.retain(|term| numbers[term.0] != OUTSIDE);
            terms.iter_mut().for_each(|term| term.0 = numbers[term.0] as usize);
            merge(terms);
            matrix.push_row(terms.drain(..));
        };
        for run in nodes.iter() {
            for (node, _) in run.nodes() {
                system.row(run.block, node, &mut terms);
                push(&mut terms);
            }
        }
        for receiver in receivers {
            terms.extend(receiver.stencil.terms().chain([(receiver.slot, -1.0)]));
            push(&mut terms);
        }
        let masses = (0..size).map(|k| f64::from(k < nodes.count())).collect();
        Ok(Self { lu: Lu::new(&matrix)?, values: vec![0.0; size], masses })
    }

    pub(crate) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.lu.factor(shift, &self.masses, is_singular)
    }

    /// Sets `correction` at the equation nodes, and returns its β.
    pub(crate) fn solve<const D: usize>(
        &mut self,
        system: &System<D>,
        residual: &[f64],
        correction: &mut [f64],
    ) -> f64 {
        let slots = || system.equations.iter().flat_map(|run| run.slots());
        self.values[system.equations.count()..].fill(0.0);
        slots().zip(&mut self.values).for_each(|(slot, value)| *value = residual[slot]);
        let beta = self.lu.solve(&mut self.values);
        slots().zip(&self.values).for_each(|(slot, value)| correction[slot] = *value);
        beta
    }
}
