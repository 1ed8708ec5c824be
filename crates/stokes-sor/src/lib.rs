//! Steady Stokes flow on overlapping rectangles and annuli, by the method of Strikwerda and
//! Scarbnick (1989). Equation numbers are the paper's.
//!
//! ```
#![doc = include_str!("../examples/quickstart.rs")]
//! ```
//!
//! Overlapping domains fit a body:
//!
//! ```
#![doc = include_str!("../examples/obstacle.rs")]
//! ```
//!
//! # The method
//!
//! On each domain Ωᵢ, with its own grid,
//!
//! ```text
//! νΔu − ∇p + f = 0,      ∇·u = dᵢ                 (2.6)
//! ```
//!
//! The velocity is given on the physical boundary, and interpolated from another domain on the rest
//! (2.8). Interpolated data cannot have exactly zero net flux, so the divergence is only required to
//! be a constant dᵢ, which comes out as small as the error. The pressures never meet; that they
//! differ by a constant is a result. [`Diagnostics`] reports both.
//!
//! Velocity and pressure share their nodes. First derivatives are regularised by a third difference,
//! shifted one way for the pressure and the other for the velocity:
//!
//! ```text
//! ∂p/∂x ≈ (p₁ − p₋₁)/2h − (p₂ − 3p₁ + 3p₀ − p₋₁)/6h      (6.11)
//! ```
//!
//! Annuli use Fourier series in the angle. A step visits each domain in turn: it relaxes the
//! velocity (4.1), updates p ← p − γν∇·u (4.2), extrapolates p to the boundary, and hands the
//! velocity on. The paper relaxes by SOR; the default uses multigrid and Anderson acceleration, and
//! reaches the same solution, which is second order.

mod acceleration;
mod diagnostics;
mod domain;
mod error;
mod export;
mod geometry;
mod moments;
mod options;
mod region;
mod scheme;
mod schwarz;
mod solver;

pub use diagnostics::{Diagnostics, Divergence, PressureDifference};
pub use domain::Domain;
pub use error::{DomainFault, Error, PointFault};
pub use grid_core::prelude::*;
pub use interp::{Formula, Radial};
pub use options::{Corners, Iteration, Options, Shift};
pub use region::Region;
pub use solver::Solver;
