//! Crank-Nicolson for the viscous term: section 1.2.
//!
//! The mean w of the old and the new velocity solves Δw − σw = −σ(uⁿ + EΔt/2), where σ = 2/(νΔt)
//! and E is the explicit tendency. Both halves of the rule thus see one discrete Laplacian, ghosts
//! included, which keeps it stable at any step.

use elliptic::{Method, SetupError, SolveError, Tolerance};
use grid_core::vector::dot;

use crate::Error;
use crate::boundary::{Boundary, Unknown};
use crate::fields::Vector;
use crate::grid::Space;

#[derive(Debug)]
pub(crate) struct Helmholtz<const D: usize> {
    /// The first serves every component that is not normal to a slip side.
    solvers: Vec<elliptic::Solver<D>>,
    solver_of: [usize; D],
    /// What a step adds to the velocity besides its tendencies, on grids that have moved.
    pub(crate) lag: Option<Vector<D>>,
    shift: f64,
    right_side: Vec<f64>,
    mean: Vec<f64>,
}

impl<const D: usize> Helmholtz<D> {
    pub(crate) fn new(
        space: &Space<D>,
        boundary: &Boundary<D>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let is_alike = |m, n| boundary.treats_alike(Unknown::Velocity(m), Unknown::Velocity(n));
        let (mut solvers, mut solver_of) = (Vec::new(), [0; D]);
        for m in 0..D {
            if let Some(twin) = (0..m).find(|&other| is_alike(m, other)) {
                solver_of[m] = solver_of[twin];
                continue;
            }
            let builder = boundary
                .laplacian(space, Unknown::Velocity(m))
                .shift(1.0)
                .min_iterations(1)
                .tolerance(Tolerance::RelativeOrRounding(tolerance));
            solver_of[m] = solvers.len();
            // Never LU, which each new step size would factor again.
            solvers.push(match builder.clone().method(Method::Transforms).build() {
                Err(SetupError::NoTransforms) => builder.method(Method::Multigrid).build()?,
                other => other?,
            });
        }
        Ok(Self {
            solvers,
            solver_of,
            lag: None,
            shift: 1.0,
            right_side: space.zeros(),
            mean: space.zeros(),
        })
    }

    pub(crate) fn set_step(&mut self, viscosity: f64, step: f64) -> Result<(), SetupError> {
        let shift = 2.0 / (viscosity * step);
        if shift != self.shift {
            // Until every solver has the new shift, none is trusted.
            self.shift = f64::NAN;
            self.solvers.iter_mut().try_for_each(|solver| solver.set_shift(shift))?;
            self.shift = shift;
        }
        Ok(())
    }

    /// Advances `old` by the tendencies with these weights, which hold the step. `new` comes in as an
    /// estimate that is right on the boundary, and is left set at the non-Dirichlet nodes.
    pub(crate) fn advance(
        &mut self,
        (space, boundary): (&Space<D>, &Boundary<D>),
        old: &Vector<D>,
        [(a, first), (b, second)]: [(f64, &Vector<D>); 2],
        new: &mut Vector<D>,
    ) -> Result<usize, SolveError> {
        let Self { solvers, solver_of, lag, shift, right_side, mean } = self;
        let mut iterations = 0;
        for m in 0..D {
            let (old, new) = (&old[m], &mut new[m]);
            space.grid.update(mean, |k, w| *w = 0.5 * (old[k] + new[k]));
            boundary.non_dirichlet.reduce(
                [right_side],
                #[inline(always)]
                |run, [out]| {
                    let [u, e, f] =
                        [old, &first[m], &second[m]].map(|all| &all[run.start..][..out.len()]);
                    (0..out.len())
                        .for_each(|i| out[i] = -*shift * (u[i] + 0.5 * (a * e[i] + b * f[i])));
                    if let Some(lag) = &*lag {
                        out.iter_mut()
                            .zip(&lag[m][run.slots()])
                            .for_each(|(out, lag)| *out -= 0.5 * *shift * lag);
                    }
                    []
                },
            );
            for face in &boundary.faces {
                for (_, point) in face.active() {
                    let unknown = Unknown::Velocity(m);
                    right_side[face.datum_slot(point, unknown)] =
                        if point.kind.is_dirichlet(unknown) {
                            mean[point.slot]
                        } else {
                            dot(point.normal, face.stencils.gradient(space, point, mean))
                        };
                }
            }
            space.exchange_data(right_side);
            iterations += solvers[solver_of[m]].solve(right_side, mean)?.iterations;
            boundary.non_dirichlet.reduce(
                [new],
                #[inline(always)]
                |run, [new]| {
                    let ends = mean[run.slots()].iter().zip(&old[run.slots()]);
                    new.iter_mut().zip(ends).for_each(|(new, (w, u))| *new = 2.0 * w - u);
                    []
                },
            );
        }
        Ok(iterations)
    }
}
