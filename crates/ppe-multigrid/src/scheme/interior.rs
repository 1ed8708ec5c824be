//! The equations at an interior node. Those of momentum are (3.2), and that of the pressure (2.5).

use super::flux::Face;
use super::operator::{Operator, P, Stencil, offset};
use crate::options::{Reading, Scheme};

impl Operator {
    #[inline(always)]
    fn central(&self, at: &impl Stencil, field: usize, d: usize) -> f64 {
        (at(field, offset(d, 1, 0)) - at(field, offset(d, -1, 0))) * (0.5 * self.per_spacing[d])
    }

    /// Entry `[c][d]` is the derivative of component c in direction d.
    #[inline(always)]
    fn gradient(&self, at: &impl Stencil) -> [[f64; 2]; 2] {
        [
            [self.central(at, 0, 0), self.central(at, 0, 1)],
            [self.central(at, 1, 0), self.central(at, 1, 1)],
        ]
    }

    /// The second difference of the pressure.
    #[inline(always)]
    pub(super) fn curvature(&self, at: &impl Stencil, d: usize) -> f64 {
        let center = at(P, [0, 0]);
        ((at(P, offset(d, 1, 0)) - center) - (center - at(P, offset(d, -1, 0))))
            * (self.per_spacing[d] * self.per_spacing[d])
    }

    /// The left sides of (3.2) with the upwind fluxes, and of (2.5) with damping.
    #[inline(always)]
    pub(super) fn upwind_equations(&self, at: &impl Stencil) -> [f64; 3] {
        let [[ux, uy], [vx, vy]] = self.gradient(at);
        let (u, v) = (self.advection * at(0, [0, 0]), self.advection * at(1, [0, 0]));
        [
            u * ux + v * uy + self.central(at, P, 0)
                - self.diffusion(at, 0, 0)
                - self.diffusion(at, 0, 1),
            u * vx + v * vy + self.central(at, P, 1)
                - self.diffusion(at, 1, 0)
                - self.diffusion(at, 1, 1),
            self.curvature(at, 0)
                + self.curvature(at, 1)
                + 2.0 * self.advection * (vx * uy - ux * vy)
                - self.damping * (ux + vy),
        ]
    }

    /// The difference of the upwind fluxes of component `c` along `normal`.
    #[inline(always)]
    pub(super) fn diffusion(&self, at: &impl Stencil, c: usize, normal: usize) -> f64 {
        (self.upwind_flux(at, c, Face { normal, low: 0 })
            - self.upwind_flux(at, c, Face { normal, low: -1 }))
            * self.per_spacing[normal]
    }

    /// Whether the chosen scheme surely adds nothing here to the upwind fluxes.
    #[inline(always)]
    pub(super) fn is_upwind_at(&self, at: &impl Stencil) -> bool {
        let is_viscous = |d: usize| {
            let reach = at(d, [0, 0]).abs()
                + at(d, offset(d, -1, 0)).abs().max(at(d, offset(d, 1, 0)).abs());
            self.advection * reach <= 4.0 * self.viscosity * self.per_spacing[d]
        };
        self.scheme == Scheme::Upwind || is_viscous(0) && is_viscous(1)
    }

    /// The left sides with the chosen scheme.
    #[inline(always)]
    pub(super) fn interior_equations(&self, at: &impl Stencil, force: &impl Stencil) -> [f64; 3] {
        let mut sides = self.upwind_equations(at);
        for c in 0..2 {
            for normal in 0..2 {
                let ahead = self.correction_flux(at, force, c, Face { normal, low: 0 });
                let behind = self.correction_flux(at, force, c, Face { normal, low: -1 });
                sides[c] -= (ahead - behind) * self.per_spacing[normal];
            }
        }
        sides
    }

    /// How the momentum equations depend on the node's own velocity, with the upwind diagonal, kept
    /// large enough for the block to be regular. They do not hold its pressure, nor the pressure
    /// equation its velocity.
    #[inline(always)]
    pub(super) fn momentum_block(&self, at: &impl Stencil) -> [[f64; 2]; 2] {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let rate = |d: usize| {
            larger(2.0 * self.viscosity * self.per_spacing[d], self.advection * at(d, [0, 0]).abs())
                * self.per_spacing[d]
        };
        let ([[ux, uy], [vx, vy]], k) = (self.gradient(at), self.advection);
        let shear = k * (ux.abs() + uy.abs() + vx.abs() + vy.abs());
        let diagonal = larger(rate(0) + rate(1), larger(1.5 * shear, self.least_rate));
        [[diagonal + k * ux, k * uy], [k * vx, diagonal + k * vy]]
    }

    /// Adds to a [`Self::momentum_block`] how the scheme's correction depends on the node's own
    /// velocity. Without that, a sweep along the flow under-relaxes the box schemes, and is unstable
    /// for NC. The narrow schemes keep the larger upwind diagonal, without which they are unstable.
    pub(super) fn add_correction_derivatives(&self, at: &impl Stencil, block: &mut [[f64; 2]; 2]) {
        let (by_continuity, is_box) = match self.scheme {
            Scheme::Nc => (true, false),
            Scheme::Zc(Reading::Box) | Scheme::Tc(Reading::Box) => (true, true),
            Scheme::Z(Reading::Box) | Scheme::T(Reading::Box) => (false, true),
            _ => return,
        };
        // Only the flux through a downstream face holds the node itself: see `correction_flux`.
        let velocity = [at(0, [0, 0]), at(1, [0, 0])];
        for (d, t) in [(0, 1), (1, 0)] {
            let switch = 1.0 - 2.0 * self.viscosity * self.per_spacing[d] / velocity[d].abs();
            let weight = 0.5 * self.advection * switch.max(0.0) * self.per_spacing[t];
            for c in 0..2 {
                if by_continuity && c == d {
                    block[c][t] -= weight * velocity[d] * velocity[t].signum();
                } else if is_box {
                    block[c][c] -= weight * velocity[t].abs();
                }
            }
        }
    }

    /// How a pressure equation depends on its own pressure, on a wall too.
    #[inline(always)]
    pub(crate) fn pressure_diagonal(&self) -> f64 {
        -2.0 * (self.per_spacing[0] * self.per_spacing[0]
            + self.per_spacing[1] * self.per_spacing[1])
    }

    /// The change that relaxes a node's three equations together (§4).
    #[inline(always)]
    pub(super) fn collective_change(&self, at: &impl Stencil, residual: [f64; 3]) -> [f64; 3] {
        let [[a, b], [c, d]] = self.momentum_block(at);
        let per_determinant = 1.0 / (a * d - b * c);
        [
            (d * residual[0] - b * residual[1]) * per_determinant,
            (a * residual[1] - c * residual[0]) * per_determinant,
            residual[P] * (1.0 / self.pressure_diagonal()),
        ]
    }
}
