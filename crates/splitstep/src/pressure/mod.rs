//! The pressure Poisson equation (6), and the projection of an initial velocity.
//!
//! `source` assembles its right side, with the corrections of `conservation` and `product_rule`. Its
//! boundary conditions are in `boundary/pressure.rs`.

mod conservation;
mod product_rule;
mod source;

use elliptic::{SolveError, Tolerance};
use grid_core::vector::dot;
use overset::Surface;

use crate::Error;
use crate::boundary::{Boundary, BoundaryPoint, Unknown};
use crate::fields::{Vector, at, parts};
use crate::grid::{PIECE, Space};
pub(crate) use source::PressureSource;

#[derive(Debug)]
pub(crate) struct PressureSolver<const D: usize>(elliptic::Solver<D>);

impl<const D: usize> PressureSolver<D> {
    pub(crate) fn new(
        space: &Space<D>,
        boundary: &Boundary<D>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let mut builder = boundary
            .laplacian(space, Unknown::Pressure)
            .min_iterations(1)
            .tolerance(Tolerance::RelativeOrRounding(tolerance));
        if !space.rigid_frames.is_empty() {
            // Never LU, which each step would factor again.
            builder = builder.method(elliptic::Method::Multigrid);
        }
        Ok(Self(builder.build()?))
    }

    /// Solves from the guess in `pressure`. Returns the iterations.
    pub(crate) fn solve(
        &mut self,
        space: &Space<D>,
        boundary: &Boundary<D>,
        right_side: &[f64],
        pressure: &mut [f64],
    ) -> Result<usize, SolveError> {
        let _span = tracing::trace_span!("pressure").entered();
        let report = self.0.solve(right_side, pressure)?;
        boundary.extend_pressure(space, pressure);
        Ok(report.iterations)
    }

    /// The harmonic function with this ∂/∂n on each wall, and zero on outflows. `right_side` is
    /// scratch.
    pub(crate) fn potential(
        &mut self,
        space: &Space<D>,
        boundary: &Boundary<D>,
        right_side: &mut [f64],
        normal_derivative: impl Fn(Surface, &BoundaryPoint<D>) -> f64,
    ) -> Result<Vec<f64>, SolveError> {
        right_side.fill(0.0);
        for face in &boundary.faces {
            for (_, point) in face.active().filter(|entry| entry.1.kind.gives_velocity()) {
                right_side[face.datum_slot(point, Unknown::Pressure)] =
                    normal_derivative(face.surface, point);
            }
        }
        let mut potential = vec![0.0; right_side.len()];
        self.solve(space, boundary, right_side, &mut potential).map(|_| potential)
    }

    /// Subtracts the gradient that leaves a velocity free of divergence, and gives it the normal
    /// component of the data. Its ghosts must be extrapolated.
    pub(crate) fn project(
        &mut self,
        space: &Space<D>,
        boundary: &Boundary<D>,
        u: &mut Vector<D>,
    ) -> Result<(), SolveError> {
        let mut right_side = space.zeros();
        space.divergence(u, &mut right_side);
        for face in &boundary.faces {
            for (index, point) in face.active() {
                let excess = dot(point.normal, at(u, point.slot))
                    - dot(point.normal, face.data.value(index));
                right_side[face.datum_slot(point, Unknown::Pressure)] =
                    if point.kind.is_open() { 0.0 } else { excess };
            }
        }
        space.exchange_data(&mut right_side);
        let mut potential = space.zeros();
        self.solve(space, boundary, &right_side, &mut potential)?;
        boundary.non_dirichlet.reduce(parts(u), |run, u| {
            let mut gradient = [[0.0; PIECE]; D];
            for (k, piece) in run.pieces(PIECE) {
                space.gradients[run.block].apply(&piece, &potential, &mut gradient);
                for m in 0..D {
                    u[m][k..][..piece.len].iter_mut().zip(&gradient[m]).for_each(|(u, x)| *u -= x);
                }
            }
            []
        });
        Ok(())
    }
}
