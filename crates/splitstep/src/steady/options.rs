//! What the user of a steady solve chooses.

use grid_core::{Stopping, StoppingError};

/// When a [`SteadySolver`](crate::SteadySolver) stops.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct SteadyOptions {
    tolerance: f64,
    max_steps: usize,
}

impl Default for SteadyOptions {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_steps: 1000 }
    }
}

impl SteadyOptions {
    /// Sets the tolerance on the residual, which estimates the mean error that is left, as a fraction
    /// of the greatest speed. The default is 10⁻⁸.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most steps of a solve, on all its grids together. The default is 1000.
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    pub(super) fn stopping(self) -> Result<Stopping, StoppingError> {
        Stopping::new(self.tolerance, self.max_steps)
    }
}
