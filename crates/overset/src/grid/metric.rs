//! The metric terms at a node: the coefficients of the chain rule.

use grid_core::Point;
use grid_core::vector::dot;

/// Where the coefficients of the chain rule on curved grids come from. Both keep the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MetricTerms {
    /// From the grid's own differences of its node positions. Its differences are then exact for
    /// linear functions, however strongly it is curved.
    #[default]
    Differenced,
    /// From the mapping: its exact gradients ∇r_a, and the grid's differences of those for Δr_a.
    /// Overture, the code of Henshaw and Petersson, does so.
    Exact,
}

/// The derivatives of the coordinates r_a at one node. With them
/// ∇u = Σ ∇r_a ∂_a u, and Δu = ΣΣ (∇r_a·∇r_b) ∂_a∂_b u + Σ Δr_a ∂_a u.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metric<const D: usize> {
    /// ∇r_a.
    pub gradients: [Point<D>; D],
    /// Δr_a.
    pub laplacians: Point<D>,
    /// The volume of space in a unit volume of coordinates.
    pub volume: f64,
}

impl<const D: usize> Metric<D> {
    /// ∇r_a·∇r_b.
    #[inline]
    pub fn product(&self, a: usize, b: usize) -> f64 {
        dot(self.gradients[a], self.gradients[b])
    }
}
