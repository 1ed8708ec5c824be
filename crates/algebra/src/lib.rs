//! The linear algebra that Lapwing's methods share. It knows nothing of grids or flow.
//!
//! Everything allocates at construction only. No kernel fuses a multiply with an add or lets the
//! number of threads order a sum, so results do not depend on the SIMD level or the thread count.
//!
//! This crate serves Lapwing's others, and may change in any release.

mod acceleration;
mod anderson;
mod band;
pub mod block;
#[cfg(feature = "fft")]
pub mod fft;
pub mod parallel;
mod simd;
mod sparse;
mod tensor_product;

pub use acceleration::{Acceleration, Iterate};
pub use anderson::Anderson;
pub use band::{BandMatrix, SingularError};
pub use simd::vectorized;
pub use sparse::SparseMatrix;
pub use tensor_product::{Stencils, TensorProduct};
