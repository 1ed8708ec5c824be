//! Discrete operators on grid functions: differences, ghost values, interpolation and integrals.

mod blending;
mod difference;
mod ghosts;
mod gradient;
mod laplacian;
mod quadrature;
mod sampling;

pub use ghosts::{GhostLines, GhostRule, extrapolation_terms};
pub use gradient::Gradient;
pub use laplacian::Laplacian;
pub use quadrature::Quadrature;
pub use sampling::Probe;
