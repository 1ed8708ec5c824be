//! The linear algebra that Lapwing's methods share. It knows nothing of grids or flow.
//!
//! Everything allocates at construction only. No kernel fuses a multiply with an add or lets the
//! number of threads order a sum, so results do not depend on the SIMD level or the thread count.

mod anderson;
mod band;
pub mod lines;
mod moments;
mod multigrid;
pub mod parallel;
mod separable;
mod sparse;

pub use anderson::Anderson;
pub use band::{BandMatrix, SingularError};
pub use moments::Moments;
pub use multigrid::Multigrid;
pub use separable::{Separable, Taps};
pub use sparse::SparseMatrix;

/// Runs `kernel` compiled for the widest SIMD instructions that this processor has.
///
/// Only code inlined into `kernel` is widened: mark the closure, and what it calls,
/// `#[inline(always)]`.
#[inline]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => kernel())
}
