//! The velocity update of each stage. With E the tendency and ω = Δt/Δt_old,
//!
//! ```text
//! predictor (Adams-Bashforth):  u* = uⁿ + Δt ((1 + ω/2) Eⁿ − (ω/2) Eⁿ⁻¹)      (12)
//! corrector (Adams-Moulton):  uⁿ⁺¹ = uⁿ + Δt (Eⁿ + E*)/2
//! ```
//!
//! A semi-implicit step leaves νΔu out of E, and adds it by Crank-Nicolson. A first step has
//! ω = 0, which makes it Heun's method.

use super::discretisation::Discretisation;
use super::step::Scheme;
use crate::Error;
use crate::fields::{TimeLevels, Vector, parts};
use crate::grid::Space;
use crate::time_step::{Step, Treatment};

impl<const D: usize> Scheme<D> {
    /// Also extrapolates the first guesses of the pressure and the viscous solves.
    pub(super) fn predict_velocity(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<(), Error> {
        let TimeLevels { before, now, next } = levels;
        let (space, ratio, size) = (&self.spatial.space, step.ratio.unwrap_or(0.0), step.size);
        extrapolate(space, &before.pressure, &now.pressure, ratio, &mut next.pressure);
        let mut terms =
            [((1.0 + 0.5 * ratio) * size, &now.tendency), (-0.5 * ratio * size, &before.tendency)];
        if let Some(helmholtz) =
            self.helmholtz.as_mut().filter(|_| step.treatment == Treatment::Implicit)
        {
            helmholtz.set_step(self.spatial.fluid.viscosity, size)?;
            for m in 0..D {
                let (before, now) = (&before.velocity[m], &now.velocity[m]);
                extrapolate(space, before, now, ratio, &mut next.velocity[m]);
            }
            if self.split_force(step, &before.tendency, &mut next.tendency) {
                terms[1].1 = &next.tendency;
            }
        }
        self.integrate(&now.velocity, terms, step, &mut next.velocity)
    }

    pub(super) fn correct_velocity(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<(), Error> {
        let TimeLevels { now, next, .. } = levels;
        let terms = [(0.5 * step.size, &now.tendency), (0.5 * step.size, &next.tendency)];
        self.integrate(&now.velocity, terms, step, &mut next.velocity)
    }

    /// Sets `new` to `old` plus these weighted tendencies, and the viscous term if it is implicit.
    fn integrate(
        &mut self,
        old: &Vector<D>,
        terms: [(f64, &Vector<D>); 2],
        step: &Step,
        new: &mut Vector<D>,
    ) -> Result<(), Error> {
        let _span = tracing::trace_span!("velocity").entered();
        let Discretisation { space, boundary, .. } = &self.spatial;
        if let Some(helmholtz) =
            self.helmholtz.as_mut().filter(|_| step.treatment == Treatment::Implicit)
        {
            boundary.impose(new);
            let iterations = helmholtz
                .advance((space, boundary), old, terms, new)
                .map_err(|source| Error::Solve { time: step.time, source })?;
            tracing::trace!(iterations, "viscous");
            return Ok(());
        }
        let [(a, first), (b, second)] = terms;
        boundary.non_dirichlet.reduce(
            parts(new),
            #[inline(always)]
            |run, new| {
                for (m, new) in new.into_iter().enumerate() {
                    let [u, e, f] =
                        [old, first, second].map(|all| &all[m][run.start..][..new.len()]);
                    (0..new.len()).for_each(|i| new[i] = u[i] + (a * e[i] + b * f[i]));
                }
                []
            },
        );
        Ok(())
    }

    /// Sets `out` to the older tendency, changed so that the predictor gives the implicit part of the
    /// force to the trapezoidal rule. Tells whether there is such a part.
    fn split_force(&self, step: &Step, older: &Vector<D>, out: &mut Vector<D>) -> bool {
        let (Some(force), Some(ratio)) = (&self.implicit_force, step.ratio) else { return false };
        let (Discretisation { space, boundary, .. }, start) =
            (&self.spatial, step.time - step.size);
        boundary.non_dirichlet.reduce(parts(out), |run, out| {
            for (k, (node, slot)) in run.nodes().enumerate() {
                let position = space.grid.blocks()[run.block].position(node);
                let [past, now, next] =
                    [start - step.size / ratio, start, step.time].map(|t| force.at(position, t));
                for m in 0..D {
                    out[m][k] = older[m][slot] + (now[m] - past[m]) - (next[m] - now[m]) / ratio;
                }
            }
            []
        });
        true
    }
}

/// Extrapolates linearly from two levels, by `ratio` times the step between them.
fn extrapolate<const D: usize>(
    space: &Space<D>,
    before: &[f64],
    now: &[f64],
    ratio: f64,
    next: &mut [f64],
) {
    space.grid.update(next, |k, next| *next = now[k] + ratio * (now[k] - before[k]));
}
