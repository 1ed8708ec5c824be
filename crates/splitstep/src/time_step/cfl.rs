//! The CFL estimate: the largest stable step, from frozen coefficients.
//!
//! At each node the eigenvalue λ has the imaginary part c₁ Σ|u_a|/h_a and the real part c₂νS, with
//! S = Σ 1/h². The stepper's region of stability is approximated by an ellipse with half-axes A and
//! B, so that 1/Δt = max √((Re λ/A)² + (Im λ/B)²).

use std::sync::atomic::{AtomicU64, Ordering};

use overset::Order;

use crate::Stepper;
use crate::grid::{PIECE, Row};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CflEstimate {
    /// The greatest speed off the boundary.
    pub(crate) speed: f64,
    /// One over the largest stable step, with the viscous term explicit.
    pub(crate) explicit_rate: f64,
    /// The same without the viscous term.
    pub(crate) advective_rate: f64,
    /// The fraction of the nodes at which the viscosity is too weak for the grid.
    pub(crate) unresolved: f64,
}

/// Whether a sweep also makes a [`CflEstimate`]. That of a predicted flow is not needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cfl {
    Estimate,
    Skip,
}

/// The factors c₁/B, c₂/A and 1/A, which scale the ellipse to the unit circle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stability {
    /// For Σ|u_a|/h_a.
    pub(crate) advection: f64,
    /// For νS.
    pub(crate) viscosity: f64,
    /// For a rate of decay.
    pub(crate) decay: f64,
}

impl Stability {
    pub(crate) fn new(stepper: Stepper, order: Order) -> Self {
        // A and B. Adams-Bashforth is stable to −1 on the real axis, and only near the imaginary
        // one: at 0.6i a wave grows by 7 % a step unless it is damped. The corrector reaches −2 and
        // 1.287i.
        let (real, imaginary) = match stepper {
            Stepper::AdamsBashforth => (0.85, 0.6),
            Stepper::PredictorCorrector => (1.75, 1.27),
        };
        // c₁ and c₂: the largest symbols of the first and the second difference. At fourth order
        // c₁ is (8 sin θ − sin 2θ)/6 at cos θ = 1 − √(3/2), which is 1.3722, rounded up.
        let (first, second) = if order.reach() == 1 { (1.0, 4.0) } else { (1.373, 16.0 / 3.0) };
        let decay = 1.0 / real;
        Self { advection: first / imaginary, viscosity: second * decay, decay }
    }
}

/// The greatest of numbers that are not negative, or NaN if one is, whatever the order of threads.
#[derive(Debug, Default)]
pub(crate) struct AtomicMax(AtomicU64);

impl AtomicMax {
    /// Such numbers are ordered as their bits are, and comparing integers vectorises.
    #[inline(always)]
    pub(crate) fn include(&self, len: usize, value: impl Fn(usize) -> f64) {
        // Not `max`, which is left out of line, and so out of the kernel's SIMD level.
        let mut bits = 0;
        for i in 0..len.min(PIECE) {
            bits = value(i).abs().to_bits().max(bits);
        }
        if bits > self.0.load(Ordering::Relaxed) {
            self.0.fetch_max(bits, Ordering::Relaxed);
        }
    }

    pub(crate) fn value(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }
}

/// The sum of the start of a row, in lanes so that it vectorises.
#[inline(always)]
pub(crate) fn lane_sum(row: &Row, len: usize) -> f64 {
    let (chunks, rest) = row[..len].as_chunks::<8>();
    let lanes =
        chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|k| sums[k] + chunk[k]));
    lanes.iter().chain(rest).sum()
}
