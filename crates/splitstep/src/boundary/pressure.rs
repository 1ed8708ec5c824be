//! The boundary condition for the pressure.
//!
//! ```text
//! given velocity g:  ∂p/∂n = n·(F − ∂g/∂t − (u·∇)u − ν∇×∇×u)      (18), or (9) with +νΔu
//! symmetry:          ∂p/∂n = n·F
//! outflow:               p = −½ min(u·n, 0)²
//! ```
//!
//! The conservative closure adds −δu here, and changes the viscous part at the ends of a wall in
//! `pressure/conservation.rs`.

use std::array::from_fn;

use grid_core::vector::dot;

use super::face::Face;
use super::kind::Kind;
use crate::fields::{Vector, at};
use crate::grid::Space;
use crate::physics::{Fluid, Forcing};
use crate::{Closure, PressureCondition};

/// What the pressure depends on, besides the velocity.
pub(crate) struct PressureEquation<'a, const D: usize> {
    pub(crate) space: &'a Space<D>,
    pub(crate) forcing: &'a Forcing<D>,
    pub(crate) fluid: Fluid,
    pub(crate) closure: Closure,
    pub(crate) condition: PressureCondition,
}

impl<const D: usize> PressureEquation<'_, D> {
    /// The factor of the advective terms, and of the δu that makes them conservative: with
    /// δ = ∇·u, J − δ² is the divergence of (u·∇)u − δu, whatever δ is.
    pub(crate) fn inertia(&self) -> [f64; 2] {
        [self.fluid.has_inertia(), self.closure == Closure::Conservative].map(f64::from)
    }

    /// The p or ∂p/∂n at a point of a face, as an inviscid and a viscous part.
    pub(crate) fn datum(&self, face: &Face<D>, index: usize, u: &Vector<D>) -> [f64; 2] {
        let point = &face.points[index];
        let (velocity, force) = (at(u, point.slot), self.forcing.at(point.slot));
        let [inertia, conservative] = self.inertia();
        match (point.kind, self.condition) {
            // Fluid that comes back is drawn from rest at pressure zero, so it brings no energy.
            (Kind::Outflow, _) => {
                [-0.5 * inertia * dot(velocity, point.normal).min(0.0).powi(2), 0.0]
            }
            (Kind::Symmetry { .. }, _) => [dot(point.normal, force), 0.0],
            (Kind::Velocity, PressureCondition::ZeroGradient) => [0.0; 2],
            // Equations (9) and (18), with −∇×∇×u = Δu − ∇(∇·u).
            (Kind::Velocity, condition) => {
                let (derivatives, rate) =
                    (face.stencils.derivatives(self.space, index, point, u), face.data.rate(index));
                let divergence = conservative * derivatives.divergence();
                // ∂g/∂t follows a node of the wall, so advection is relative to the grid.
                let rigid_frame = self.space.rigid_frame(face.block);
                let grid_velocity =
                    rigid_frame.map_or([0.0; D], |_| at(&self.space.grid_velocity, point.slot));
                let relative = from_fn(|m| inertia * velocity[m] - grid_velocity[m]);
                let advection = |m: usize| {
                    dot(relative, derivatives.gradient[m]) - inertia * divergence * relative[m]
                };
                let removed = f64::from(condition == PressureCondition::CurlCurl);
                let viscous = |m: usize| {
                    self.fluid.viscosity
                        * (derivatives.laplacian[m] - removed * derivatives.grad_div[m])
                };
                [from_fn(|m| force[m] - rate[m] - advection(m)), from_fn(viscous)]
                    .map(|part| dot(point.normal, part))
            }
        }
    }
}

impl<const D: usize> Face<D> {
    /// Extrapolates the pressure behind this face's outflow points, and behind the `faces` that meet
    /// them. The Laplacian needs no ghosts at Dirichlet nodes, but the momentum equation does.
    pub(super) fn extrapolate_at_outflow(
        &self,
        space: &Space<D>,
        faces: &[Self],
        pressure: &mut [f64],
    ) {
        let block = &space.grid.blocks()[self.block];
        for face in faces.iter().filter(|face| face.block == self.block) {
            for (_, point) in face.active() {
                if self.touches(point.node) && self.kind_near(block, point.node).is_open() {
                    face.ghosts.extrapolate_at(point.slot, pressure);
                }
            }
        }
    }
}
