//! The coarsest level, solved by sparse LU.

use algebra::SparseMatrix;
use grid_core::End;
use overset::Layout;

use super::matrix::{Index, LevelMatrix, State, Stencil, row_start, volume};
use crate::SetupError;
use crate::lu::Lu;
use crate::system::merge;

/// Couplings that a body cuts keep this fraction of the mean one, so that a pocket of fluid that
/// the coarse grid shuts off does not make the matrix singular.
const REGULARISATION: f64 = 1e-4;

pub(super) struct Coarsest {
    lu: Lu,
    /// The slot of each node, and its volume, or zero if it is not active.
    nodes: Vec<(usize, f64)>,
    values: Vec<f64>,
    masses: Vec<f64>,
}

impl Coarsest {
    pub(super) fn new<const D: usize>(
        matrix: &LevelMatrix<D>,
        layout: &Layout<D>,
    ) -> Result<Self, SetupError> {
        let shape = matrix.shape();
        let index_of = |number: usize| {
            let mut index = row_start(shape, number / shape[0]);
            index[0] = number % shape[0];
            index
        };
        let states: Vec<State<D>> =
            (0..matrix.count()).map(|k| matrix.state(index_of(k))).collect();
        let stencil_of = |number: usize| match states[number] {
            State::Active(stencil) => stencil,
            State::Dirichlet | State::Blanked => Stencil::EMPTY,
        };
        let is_dirichlet = |number: usize| matches!(states[number], State::Dirichlet);
        let total = |d: usize| (0..states.len()).map(|k| stencil_of(k).along(d)).sum::<f64>();
        let regularisation: [f64; D] =
            std::array::from_fn(|d| REGULARISATION * total(d) / states.len() as f64);
        let mut sparse = SparseMatrix::new(states.len());
        for number in 0..states.len() {
            let (index, stencil): (Index<D>, _) = (index_of(number), stencil_of(number));
            let mut terms =
                vec![(number, if is_dirichlet(number) { -1.0 } else { -stencil.diagonal() })];
            for (d, end) in (0..D).flat_map(|d| End::BOTH.map(|end| (d, end))) {
                let next =
                    matrix.axes[d].neighbour(index[d], end).filter(|_| !is_dirichlet(number));
                let Some(next) = next else { continue };
                let stride: usize = shape[..d].iter().product();
                let (next, coupling) = (
                    number + next * stride - index[d] * stride,
                    stencil.couplings[d][end.pick(0, 1)],
                );
                let added = if coupling == 0.0 { regularisation[d] } else { 0.0 };
                terms.extend([(number, -added), (next, coupling + added)]);
            }
            merge(&mut terms);
            sparse.push_row(terms);
        }
        let masses = (0..states.len()).map(|k| stencil_of(k).mass).collect();
        let node = |number: usize| {
            let (index, is_active) = (index_of(number), matches!(states[number], State::Active(_)));
            let slot = layout.slot(index.map(|k| k as isize)) - layout.slots().start;
            (slot, if is_active { volume(&matrix.axes, index) } else { 0.0 })
        };
        let nodes = (0..states.len()).map(node).collect();
        Ok(Self { lu: Lu::new(&sparse)?, nodes, masses, values: vec![0.0; states.len()] })
    }

    pub(super) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.lu.factor(shift, &self.masses, is_singular)
    }

    /// Returns β.
    pub(super) fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) -> f64 {
        for (value, &(slot, volume)) in self.values.iter_mut().zip(&self.nodes) {
            *value = volume * right_side[slot];
        }
        let beta = self.lu.solve(&mut self.values);
        for (&value, &(slot, volume)) in self.values.iter().zip(&self.nodes) {
            solution[slot] = if volume > 0.0 { value } else { 0.0 };
        }
        beta
    }
}
