//! Anderson acceleration of the corrections on one level.

use algebra::{Anderson, parallel};
use grid_core::max_or_nan;

use crate::scheme::{Fields, P, PpeLevel, Scales};

/// Corrections remembered. The upwind cycle misjudges the modes that circle inside a vortex.
const DEPTH: usize = 20;

/// The iterate of a level as one vector of velocities, with the compatibility constant last.
#[derive(Clone, Debug)]
pub(super) struct Mixing {
    anderson: Anderson,
    iterate: Vec<f64>,
    best: Vec<f64>,
    /// What has been taken from the level's pressure equation.
    constant: f64,
    /// What turns a velocity, a pressure and the constant into velocities.
    weights: [f64; 4],
}

impl Mixing {
    pub(super) fn new(level: &PpeLevel, scales: &Scales) -> Self {
        let (impedance, length) = (scales.impedance(&level.operator), scales.length);
        let weights =
            [1.0, 1.0, 1.0 / impedance, length / (level.operator.damping + impedance / length)];
        let mut iterate = Vec::with_capacity(3 * level.operator.node_count() + 1);
        for (values, weight) in level.state.iter().zip(weights) {
            parallel::extend(&mut iterate, values.len(), |k| values[k] * weight);
        }
        iterate.push(0.0);
        let mut anderson = Anderson::new(iterate.len(), DEPTH);
        anderson.restart(&iterate);
        Self { anderson, best: iterate.clone(), iterate, constant: 0.0, weights }
    }

    /// The size of a correction, as a velocity. A constant in the pressure does not count.
    pub(super) fn size(&self, correction: &Fields) -> f64 {
        let level = parallel::sum(&correction[P], |change| change) / correction[P].len() as f64;
        let largest = |k: usize, center: f64| parallel::reach(&correction[k], center);
        max_or_nan(
            max_or_nan(largest(0, 0.0), largest(1, 0.0)),
            largest(P, level) * self.weights[P],
        )
    }

    /// Moves the level by a `fraction` of a correction, and on to the best combination with the last few.
    pub(super) fn advance(
        &mut self,
        level: &mut PpeLevel,
        fraction: f64,
        correction: &Fields,
        constant: f64,
    ) {
        let parts = correction.iter().map(Vec::as_slice).chain([std::slice::from_ref(&constant)]);
        for ((values, changes), weight) in
            self.iterate.chunks_mut(correction[0].len()).zip(parts).zip(self.weights)
        {
            parallel::zip(values, changes, |value, change| *value += fraction * weight * change);
        }
        self.anderson.mix(&mut self.iterate);
        self.write(level);
    }

    /// Forgets the earlier corrections, which a new preconditioner would not have made.
    pub(super) fn restart(&mut self) {
        self.anderson.restart(&self.iterate);
    }

    pub(super) fn keep_as_best(&mut self) {
        parallel::copy(&mut self.best, &self.iterate);
    }

    pub(super) fn return_to_best(&mut self, level: &mut PpeLevel) {
        self.iterate.copy_from_slice(&self.best);
        self.write(level);
    }

    fn write(&mut self, level: &mut PpeLevel) {
        let parts = self.iterate.chunks(level.operator.node_count());
        for ((values, packed), weight) in level.state.iter_mut().zip(parts).zip(self.weights) {
            parallel::zip(values, packed, |value, packed| *value = packed / weight);
        }
        let constant = self.iterate[self.iterate.len() - 1] / self.weights[3];
        level.adjust_compatibility(constant - self.constant);
        self.constant = constant;
    }
}
