//! The weights of trigonometric interpolation around a ring.

use std::f64::consts::{PI, TAU};

use grid_core::Axis;

/// Equally spaced angles around a whole turn.
#[derive(Clone, Debug)]
pub(crate) struct Angles {
    first: f64,
    count: usize,
}

impl Angles {
    pub(crate) fn new(axis: &Axis) -> Option<Self> {
        let is_whole_turn = axis.uniform_spacing().is_some() && (axis.length() - TAU).abs() < 1e-9;
        is_whole_turn.then(|| Self { first: axis.low(), count: axis.cells() })
    }

    /// Node j has the weight Σ exp(ik(θ − θⱼ))/n over the modes k, which is Dirichlet's kernel.
    /// With an even count the highest mode is a cosine, as in (6.15).
    pub(crate) fn weights(&self, angle: f64) -> Vec<f64> {
        let count = self.count as f64;
        let weight = |node: usize| {
            let offset = angle - self.first - TAU * node as f64 / count;
            let half = ((offset + PI).rem_euclid(TAU) - PI) / 2.0;
            let divisor = if self.count.is_multiple_of(2) { half.tan() } else { half.sin() };
            if half == 0.0 { 1.0 } else { (count * half).sin() / (count * divisor) }
        };
        (0..self.count).map(weight).collect()
    }
}
