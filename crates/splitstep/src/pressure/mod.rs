//! The pressure as a function of the velocity, and the projection of a start value.

mod conservation;
mod equation;
mod product_rule;
mod source;

use std::sync::Arc;

use elliptic::{Condition, SolveError, Tolerance};
use overset::Surface;

use crate::Error;
use crate::boundary::{Boundary, BoundaryPoint, Kind};
use crate::fields::{Vector, at, parts};
use crate::grid::{PIECE, Space};
use crate::point::dot;
pub(crate) use equation::PressureEquation;
pub(crate) use source::PressureSource;

#[derive(Debug)]
pub(crate) struct PressureSolver<const D: usize>(elliptic::Solver<D>);

/// The pressure's Laplacian, with its conditions.
pub(crate) fn poisson<const D: usize>(
    space: &Space<D>,
    boundary: &Boundary<D>,
) -> elliptic::Builder<D> {
    let sealed = elliptic::Solver::builder(Arc::clone(&space.grid)).boundaries(Condition::Neumann);
    let outflows = boundary.faces.iter().filter(|face| face.kind == Kind::Outflow);
    outflows.fold(sealed, |builder, face| builder.boundary(face.surface, Condition::Dirichlet))
}

/// The Laplacian needs no ghosts beside its Dirichlet nodes, but momentum is advanced there.
pub(crate) fn extend_behind_outflows<const D: usize>(boundary: &Boundary<D>, pressure: &mut [f64]) {
    for outflow in boundary.faces.iter().filter(|face| face.kind == Kind::Outflow) {
        let d = outflow.side.direction();
        for face in boundary.faces.iter().filter(|face| face.block == outflow.block) {
            for (_, point) in
                face.active().filter(|entry| entry.1.node[d] == outflow.points[0].node[d])
            {
                face.ghosts.extrapolate_at(point.slot, pressure);
            }
        }
    }
}

impl<const D: usize> PressureSolver<D> {
    pub(crate) fn new(
        space: &Space<D>,
        boundary: &Boundary<D>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let mut builder = poisson(space, boundary)
            .min_iterations(1)
            .tolerance(Tolerance::RelativeOrRounding(tolerance));
        if !space.rigid_frames.is_empty() {
            // Never LU, which each step would factor again.
            builder = builder.method(elliptic::Method::Multigrid);
        }
        Ok(Self(builder.build()?))
    }

    /// Solves for a right side that holds the boundary data too, starting from `pressure`. Returns the iterations.
    pub(crate) fn solve(
        &mut self,
        boundary: &Boundary<D>,
        right_side: &[f64],
        pressure: &mut [f64],
    ) -> Result<usize, SolveError> {
        let _span = tracing::trace_span!("pressure").entered();
        let report = self.0.solve(right_side, pressure)?;
        extend_behind_outflows(boundary, pressure);
        Ok(report.iterations)
    }

    /// The harmonic function with this slope on each wall, which is zero on outflows.
    pub(crate) fn potential(
        &mut self,
        boundary: &Boundary<D>,
        right_side: &mut [f64],
        normal_derivative: impl Fn(Surface, &BoundaryPoint<D>) -> f64,
    ) -> Result<Vec<f64>, SolveError> {
        right_side.fill(0.0);
        for face in boundary.faces.iter().filter(|face| face.kind == Kind::Given) {
            for (_, point) in face.active() {
                right_side[source::datum_slot(face, point)] =
                    normal_derivative(face.surface, point);
            }
        }
        let mut potential = vec![0.0; right_side.len()];
        self.solve(boundary, right_side, &mut potential).map(|_| potential)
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
                right_side[source::datum_slot(face, point)] =
                    if face.kind == Kind::Outflow { 0.0 } else { excess };
            }
        }
        space.exchange_data(&mut right_side);
        let mut potential = space.zeros();
        self.solve(boundary, &right_side, &mut potential)?;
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
