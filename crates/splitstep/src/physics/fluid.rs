//! The fluid's viscosity, and whether its equations have advection.

use grid_core::vector::dot;
use grid_core::{Equations, Point};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fluid {
    pub(crate) viscosity: f64,
    pub(crate) equations: Equations,
}

impl Fluid {
    pub(crate) fn has_inertia(self) -> bool {
        self.equations != Equations::Stokes
    }

    /// (u·∇)u, if the equations have it.
    pub(crate) fn advection<const D: usize>(
        self,
        u: Point<D>,
        gradient: [Point<D>; D],
    ) -> Point<D> {
        if self.has_inertia() { gradient.map(|row| dot(u, row)) } else { [0.0; D] }
    }
}
