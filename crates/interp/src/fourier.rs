//! The weights of trigonometric interpolation around a ring.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use grid_core::Axis;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Equally spaced angles around a whole turn.
#[derive(Clone)]
pub(crate) struct Angles {
    first: f64,
    transform: Arc<dyn Fft<f64>>,
}

impl Angles {
    pub(crate) fn new(axis: &Axis) -> Option<Self> {
        let is_whole_turn = axis.uniform_spacing().is_some() && (axis.length() - TAU).abs() < 1e-9;
        let transform = || FftPlanner::new().plan_fft_forward(axis.cells());
        is_whole_turn.then(|| Self { first: axis.low(), transform: transform() })
    }

    /// Node j has the weight Σ exp(ik(θ − θⱼ))/n over the modes k: a discrete Fourier transform.
    /// With an even count, taking the real part makes the highest mode a cosine, as in (6.15).
    pub(crate) fn weights(&self, angle: f64) -> Vec<f64> {
        let count = self.transform.len();
        let wave = |slot: usize| {
            let mode = if 2 * slot > count { slot as f64 - count as f64 } else { slot as f64 };
            Complex64::cis(mode * (angle - self.first))
        };
        let mut waves: Vec<_> = (0..count).map(wave).collect();
        self.transform.process(&mut waves);
        waves.iter().map(|sum| sum.re / count as f64).collect()
    }
}

impl fmt::Debug for Angles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} angles from {}", self.transform.len(), self.first)
    }
}
