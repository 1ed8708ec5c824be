//! Planning fast Fourier transforms, by `rustfft`.

use std::sync::Arc;

pub use rustfft::num_complex::Complex64;
pub use rustfft::{Fft, FftDirection};

/// A transform of this length, without normalisation.
///
/// `rustfft` is generic, so every crate that made a planner would compile all its algorithms again.
#[inline(never)]
pub fn plan(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    rustfft::FftPlanner::new().plan_fft(length, direction)
}
