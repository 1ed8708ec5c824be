//! Numerical boundary conditions: ghost values that make the equations hold on the boundary.
//!
//! The normal velocity of the first ghost follows from ∇·u = 0, and at fourth order that of the
//! second from ∂(∇·u)/∂n = 0. The paper's fourth-order closure also takes the tangential ghosts
//! from the momentum equation on the wall.

use std::array::from_fn;

use algebra::parallel;
use grid_core::vector::{axpy, dot};

use super::face::Face;
use super::kind::Kind;
use super::point::{BoundaryPoint, COST_PER_POINT};
use crate::fields::{Vector, add_at, at, parts};
use crate::grid::Space;
use crate::physics::{Fluid, Forcing};

/// The sixth difference stays zero if the second ghost moves so many times as far as the first.
const SIXTH_DIFFERENCE: f64 = 6.0;

/// What the momentum equation on a wall needs, besides the velocity.
pub(crate) struct WallMomentum<'a, const D: usize> {
    pub(crate) fluid: Fluid,
    pub(crate) forcing: &'a Forcing<D>,
    /// The best estimate so far.
    pub(crate) pressure: &'a [f64],
}

impl<const D: usize> Face<D> {
    /// Edges are left out: there the sides fix the divergence between them.
    fn closes(point: &BoundaryPoint<D>, kind: Kind) -> bool {
        point.kind == kind && point.is_solved_here() && !point.is_edge
    }

    /// Moves the ghosts along the normal so that ∇·u = 0, equation (8), and at fourth order so that
    /// ∂(∇·u)/∂n = 0 too, equation (19).
    pub(super) fn close(
        &mut self,
        kind: Kind,
        space: &Space<D>,
        velocity: &mut Vector<D>,
        momentum: Option<&WallMomentum<D>>,
    ) {
        let reach = space.grid.order().reach();
        if let Some(momentum) = momentum.filter(|_| reach == 2) {
            self.balance_momentum(space, velocity, momentum);
            space.grid.exchange_ghosts(self.block, &mut parts(velocity));
        }
        // All are found before any is made, so that no direction along the face is favoured.
        let mut corrections = std::mem::take(&mut self.corrections);
        parallel::update_costly(&mut corrections, COST_PER_POINT, |index, correction| {
            if Self::closes(&self.points[index], kind) {
                *correction = self.correction(space, index, velocity);
            }
        });
        self.corrections = corrections;
        for (index, point) in self.active().filter(|entry| entry.1.kind == kind) {
            for (depth, &correction) in (1..).zip(&self.corrections[index][..reach]) {
                add_at(velocity, self.ghosts.beyond(point.slot, depth), correction, point.normal);
            }
        }
        space.grid.exchange_ghosts(self.block, &mut parts(velocity));
    }

    fn correction(&self, space: &Space<D>, index: usize, velocity: &Vector<D>) -> [f64; 2] {
        let point = &self.points[index];
        let scale = self.normal_scale(space, point);
        let [near_first, near_second] = self.ghost_weights(point, 1);
        if space.grid.order().reach() == 1 {
            let divergence = self.stencils.divergence(space, point, velocity);
            return [-divergence / (scale * near_first), 0.0];
        }
        let derivatives = self.stencils.derivatives(space, index, point, velocity);
        let first = -derivatives.divergence() / scale;
        let second = -dot(point.normal, derivatives.grad_div) / (scale * scale);
        let [far_first, far_second] = self.ghost_weights(point, 2);
        let determinant = near_first * far_second - far_first * near_second;
        [first * far_second - second * far_first, second * near_first - first * near_second]
            .map(|numerator| numerator / determinant)
    }

    /// Moves the ghosts along the wall so that the tangential momentum equation holds on it.
    fn balance_momentum(
        &self,
        space: &Space<D>,
        velocity: &mut Vector<D>,
        terms: &WallMomentum<D>,
    ) {
        let viscosity = terms.fluid.viscosity;
        for (index, point) in self.active().filter(|entry| Self::closes(entry.1, Kind::Velocity)) {
            let derivatives = self.stencils.derivatives(space, index, point, velocity);
            let pressure = self.stencils.gradient(space, point, terms.pressure);
            let advection = terms.fluid.advection(at(velocity, point.slot), derivatives.gradient);
            let (force, rate) = (terms.forcing.at(point.slot), self.data.rate(index));
            let residual = from_fn(|m| {
                rate[m] + advection[m] + pressure[m]
                    - force[m]
                    - viscosity * derivatives.laplacian[m]
            });
            let along = axpy(residual, -dot(residual, point.normal), point.normal);
            let [near, far] = [1, 2].map(|depth| self.ghost_weights(point, depth)[1]);
            let response = viscosity
                * self.normal_scale(space, point).powi(2)
                * (near + SIXTH_DIFFERENCE * far);
            for (depth, factor) in [(1, 1.0), (2, SIXTH_DIFFERENCE)] {
                add_at(velocity, self.ghosts.beyond(point.slot, depth), factor / response, along);
            }
        }
    }

    /// ∂r/∂n for the coordinate r that is constant on the face.
    fn normal_scale(&self, space: &Space<D>, point: &BoundaryPoint<D>) -> f64 {
        let directions = space.gradients[self.block].of_coordinates(point.slot);
        dot(directions[self.side.direction()], point.normal)
    }

    /// The weights of a ghost in the first and the second difference across the face.
    fn ghost_weights(&self, point: &BoundaryPoint<D>, depth: isize) -> [f64; 2] {
        self.stencils.weights(point, self.side.direction(), self.side.end().pick(-depth, depth))
    }
}
