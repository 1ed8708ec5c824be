//! The work arrays of one thread.

use std::array::from_fn;

use super::banded::LANES;
use super::line::Eliminations;

pub(super) const GROUP: usize = 4;

/// The rows of q that one thread has in hand.
#[derive(Clone, Debug)]
pub(super) struct RowBuffers {
    pub(super) q_u: Vec<f64>,
    pub(super) q_v_below: Vec<f64>,
    pub(super) q_v_above: Vec<f64>,
    pub(super) zeros: Vec<f64>,
}

/// One thread's room for a group of bundles, each with its lines interleaved.
#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub(super) velocity: [Vec<[f64; LANES + 1]>; GROUP],
    pub(super) sides: [[Vec<[f64; LANES]>; GROUP]; 3],
    pub(super) eliminations: Eliminations,
}

impl RowBuffers {
    pub(super) fn new(cells: usize) -> Self {
        let row = || vec![0.0; cells + 2];
        Self { q_u: row(), q_v_below: row(), q_v_above: row(), zeros: row() }
    }
}

impl Panel {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            velocity: from_fn(|_| vec![[0.0; LANES + 1]; cells + 2]),
            sides: from_fn(|_| from_fn(|_| vec![[0.0; LANES]; cells + 2])),
            eliminations: Eliminations::new(cells),
        }
    }
}
