//! The right side of the pressure equation, and its boundary data.

use std::array::from_fn;

use super::conservation::Conservation;
use crate::boundary::{Face, Kind};
use crate::fields::{Vector, at};
use crate::grid::{PIECE, Space};
use crate::physics::{Fluid, Forcing};
use crate::point::dot;
use crate::time_step::DampingRate;
use crate::{Closure, PressureCondition};

/// What the pressure depends on, besides the velocity.
pub(crate) struct PressureEquation<'a, const D: usize> {
    pub(crate) space: &'a Space<D>,
    pub(crate) forcing: &'a Forcing<D>,
    pub(crate) fluid: Fluid,
    pub(crate) closure: Closure,
    pub(crate) condition: PressureCondition,
    pub(crate) damping: DampingRate,
}

impl<const D: usize> PressureEquation<'_, D> {
    /// The factor of the advective terms, and of the δu that makes them conservative: with
    /// δ = ∇·u, J − δ² is the divergence of (u·∇)u − δu, whatever δ is.
    fn inertia(&self) -> [f64; 2] {
        [self.fluid.has_inertia(), self.closure == Closure::Conservative].map(f64::from)
    }

    /// Sets `out` to α∇·u − J(∇u) + ∇·F: equation (6).
    pub(super) fn interior(&self, u: &Vector<D>, conservation: &Conservation<D>, out: &mut [f64]) {
        let DampingRate { viscous, advective, cap } = self.damping;
        let [inertia, conservative] = self.inertia();
        self.space.grid.active().reduce(
            [out],
            #[inline(always)]
            |run, [out]| {
                let (mut gradient, mut stiffness) = ([[[0.0; PIECE]; D]; D], [0.0; PIECE]);
                for (k, piece) in run.pieces(PIECE) {
                    let out = &mut out[k..][..piece.len.min(PIECE)];
                    let (along, across) = conservation.weights(&piece);
                    let along = &along[..out.len()];
                    self.space.stiffness(&piece, &mut gradient[0][0], &mut stiffness);
                    for m in 0..D {
                        self.space.gradients[run.block].apply(&piece, &u[m], &mut gradient[m]);
                    }
                    for i in 0..out.len() {
                        let (mut divergence, mut j) = (0.0, 0.0);
                        for m in 0..D {
                            divergence += gradient[m][m][i];
                            (0..D).for_each(|n| j += gradient[m][n][i] * gradient[n][m][i]);
                        }
                        let rate = viscous * stiffness[i] + advective * stiffness[i].sqrt();
                        let damping = along[i] * across * if rate < cap { rate } else { cap };
                        out[i] = damping * divergence
                            - inertia * (j - conservative * divergence * divergence);
                    }
                    if let Some((_, source)) = &self.forcing.values {
                        out.iter_mut().zip(&source[piece.slots()]).for_each(|(out, f)| *out += f);
                    }
                }
                []
            },
        );
    }

    /// The datum at a site in two parts, of which the second is the viscous one.
    pub(super) fn datum(&self, face: &Face<D>, index: usize, u: &Vector<D>) -> [f64; 2] {
        let point = &face.points[index];
        let (velocity, force) = (at(u, point.slot), self.forcing.at(point.slot));
        let [inertia, conservative] = self.inertia();
        match (face.kind, self.condition) {
            // Fluid that comes back is drawn from rest at pressure zero, so it brings no energy.
            (Kind::Outflow, _) => {
                [-0.5 * inertia * dot(velocity, point.normal).min(0.0).powi(2), 0.0]
            }
            (Kind::Slip { .. }, _) => [dot(point.normal, force), 0.0],
            (Kind::Given, PressureCondition::ZeroGradient) => [0.0; 2],
            // Equations (9) and (18), with −∇×∇×u = Δu − ∇(∇·u).
            (Kind::Given, condition) => {
                let (derivatives, rate) =
                    (face.stencils.derivatives(self.space, index, point, u), face.data.rate(index));
                let divergence = conservative * derivatives.divergence();
                // The rate is that which a node of the wall sees as it moves.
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
