//! One step: advance the velocity, complete it on the boundary, solve for the pressure.

use elliptic::SolveError;
use grid_core::VectorField;

use crate::boundary::{Boundary, Kind, SampleTime, WallMomentum};
use crate::fields::{TimeLevel, TimeLevels, Vector, parts};
use crate::grid::Space;
use crate::momentum::Momentum;
use crate::momentum::viscous::Helmholtz;
use crate::physics::{Fluid, Forcing};
use crate::pressure::{PressureEquation, PressureSolver};
use crate::time_step::{Cfl, CflEstimate, Stability, Step, Treatment};
use crate::{Closure, Error, Options, PressureCondition, Stepper};

/// The viscous solves are relative to the velocity, and not to its change in a step.
const VISCOUS_TOLERANCE: f64 = 0.01;

/// The greatest sizes of the data at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DataScales {
    pub(crate) speed: f64,
    pub(crate) force: f64,
}

#[derive(Debug)]
pub(crate) struct Scheme<const D: usize> {
    pub(crate) space: Space<D>,
    pub(crate) boundary: Boundary<D>,
    pub(crate) forcing: Forcing<D>,
    pub(crate) implicit_force: Option<VectorField<D>>,
    pub(crate) pressure: PressureSolver<D>,
    /// Absent if the viscous term is always explicit, or on moving grids until it is needed.
    pub(crate) helmholtz: Option<Helmholtz<D>>,
    pub(crate) fluid: Fluid,
    pub(crate) options: Options,
}

impl<const D: usize> Scheme<D> {
    /// Samples the boundary data and the force.
    pub(crate) fn sample(&mut self, when: SampleTime) -> Result<DataScales, Error> {
        let _span = tracing::trace_span!("data").entered();
        let speed = self.boundary.sample(when)?;
        let extrapolate = |values: &mut [f64]| self.boundary.extrapolate(values);
        Ok(DataScales { speed, force: self.forcing.sample(&self.space, extrapolate, when.time)? })
    }

    /// Makes the next level, for data that are sampled already.
    pub(crate) fn advance(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<CflEstimate, Error> {
        self.predict(levels, step)?.map_or_else(|| self.correct(levels, step), Ok)
    }

    /// The first stage of a step. It gives a survey if it is also the last.
    pub(crate) fn predict(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<Option<CflEstimate>, Error> {
        let _span = tracing::trace_span!("predictor").entered();
        let TimeLevels { before, now, next } = levels;
        let (ratio, size) = (step.ratio.unwrap_or(0.0), step.size);
        let failure = |source| Error::Solve { time: step.time, source };
        extrapolate(&self.space, &before.pressure, &now.pressure, ratio, &mut next.pressure);
        // Equation (12), for unequal steps.
        let mut rates =
            [((1.0 + 0.5 * ratio) * size, &now.tendency), (-0.5 * ratio * size, &before.tendency)];
        if let Some(helmholtz) =
            self.helmholtz.as_mut().filter(|_| step.treatment == Treatment::Implicit)
        {
            helmholtz.set_step(self.fluid.viscosity, size)?;
            for m in 0..D {
                extrapolate(
                    &self.space,
                    &before.velocity[m],
                    &now.velocity[m],
                    ratio,
                    &mut next.velocity[m],
                );
            }
            if self.split_force(step, &before.tendency, &mut next.tendency) {
                rates[1].1 = &next.tendency;
            }
        }
        self.integrate(&now.velocity, rates, step, &mut next.velocity).map_err(failure)?;
        let is_last = self.options.stepper == Stepper::AdamsBashforth && step.ratio.is_some();
        let cfl = if is_last { Cfl::Estimate } else { Cfl::Skip };
        Ok(Some(self.evaluate(next, step, cfl).map_err(failure)?).filter(|_| is_last))
    }

    /// The trapezoidal corrector. After an Euler predictor it is Heun's method.
    pub(crate) fn correct(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
    ) -> Result<CflEstimate, Error> {
        let _span = tracing::trace_span!("corrector").entered();
        let (TimeLevels { now, next, .. }, size) = (levels, step.size);
        let failure = |source| Error::Solve { time: step.time, source };
        let rates = [(0.5 * size, &now.tendency), (0.5 * size, &next.tendency)];
        self.integrate(&now.velocity, rates, step, &mut next.velocity).map_err(failure)?;
        self.evaluate(next, step, Cfl::Estimate).map_err(failure)
    }

    /// Completes a level whose velocity is set at the moving nodes.
    pub(crate) fn evaluate(
        &mut self,
        level: &mut TimeLevel<D>,
        step: &Step,
        cfl: Cfl,
    ) -> Result<CflEstimate, SolveError> {
        let Self { space, boundary, forcing, fluid, options, .. } = self;
        let TimeLevel { velocity, pressure, .. } = level;
        let (closure, condition) = (options.closure, options.pressure_condition);
        let equation = PressureEquation {
            space,
            forcing,
            fluid: *fluid,
            closure,
            condition,
            damping: step.damping,
        };
        boundary.fill(space, velocity);
        // The conservative sums hold for extrapolated ghosts, but div-grad needs ∇·u = 0 on the wall.
        if closure == Closure::Conservative && condition != PressureCondition::DivGrad {
            self.pressure.source.prepare(&equation, boundary, velocity);
            boundary.close(Kind::Given, space, velocity, None);
        } else {
            let momentum = WallMomentum { fluid: *fluid, forcing, pressure };
            boundary.close(
                Kind::Given,
                space,
                velocity,
                (closure == Closure::Paper).then_some(&momentum),
            );
            self.pressure.source.prepare(&equation, boundary, velocity);
        }
        let iterations = self.pressure.solve(boundary, pressure)?;
        tracing::trace!(iterations, "pressure");
        Ok(self.momentum().evaluate(level, step.treatment, cfl))
    }

    /// Made when it is first asked for.
    pub(crate) fn viscous_solver(&mut self) -> Result<&mut Helmholtz<D>, Error> {
        let tolerance = VISCOUS_TOLERANCE * self.options.tolerance(self.space.grid.order());
        let helmholtz = self
            .helmholtz
            .take()
            .map_or_else(|| Helmholtz::new(&self.space, &self.boundary, tolerance), Ok);
        Ok(self.helmholtz.insert(helmholtz?))
    }

    pub(crate) fn momentum(&self) -> Momentum<'_, D> {
        let Self { space, boundary, forcing, fluid, options, .. } = self;
        let stability = Stability::new(options.stepper, space.grid.order());
        Momentum {
            space,
            boundary,
            nodes: &boundary.non_dirichlet,
            forcing,
            fluid: *fluid,
            dissipation: options.dissipation,
            stability,
        }
    }

    /// Sets `new` to `old` plus the rates with these weights, and the viscous term if it is implicit.
    fn integrate(
        &mut self,
        old: &Vector<D>,
        rates: [(f64, &Vector<D>); 2],
        step: &Step,
        new: &mut Vector<D>,
    ) -> Result<(), SolveError> {
        let _span = tracing::trace_span!("velocity").entered();
        if let Some(helmholtz) =
            self.helmholtz.as_mut().filter(|_| step.treatment == Treatment::Implicit)
        {
            self.boundary.impose(new);
            let iterations = helmholtz.advance((&self.space, &self.boundary), old, rates, new)?;
            tracing::trace!(iterations, "viscous");
            return Ok(());
        }
        let [(a, first), (b, second)] = rates;
        self.boundary.non_dirichlet.reduce(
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

    /// Sets `out` to the older rate, changed so that the predictor gives the implicit part of the
    /// force to the trapezoidal rule. Tells whether there is such a part.
    fn split_force(&self, step: &Step, older: &Vector<D>, out: &mut Vector<D>) -> bool {
        let (Some(force), Some(ratio)) = (&self.implicit_force, step.ratio) else { return false };
        let start = step.time - step.size;
        self.boundary.non_dirichlet.reduce(parts(out), |run, out| {
            for (k, (node, slot)) in run.nodes().enumerate() {
                let position = self.space.grid.blocks()[run.block].position(node);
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

/// Continues the line through two levels, by `ratio` times the step between them.
fn extrapolate<const D: usize>(
    space: &Space<D>,
    before: &[f64],
    now: &[f64],
    ratio: f64,
    next: &mut [f64],
) {
    space.grid.update(next, |k, next| *next = now[k] + ratio * (now[k] - before[k]));
}
