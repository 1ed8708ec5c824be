//! The outer iteration: V-cycles under Anderson acceleration, restarted if they diverge or stall.

use algebra::Acceleration;
use grid_core::{Failure, Problem, ProblemError, Quantity};

use super::acceleration::{DEPTH, Scaled};
use super::hierarchy::{Budget, Hierarchy};
use super::start::Origin;
use crate::options::Corners;
use crate::scheme::AdiLevel;
use crate::watchdog::Watchdog;

/// Cycles allowed for the residual to halve.
const PATIENCE: usize = 10;
const MAX_BACK_OFFS: u32 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Multigrid {
    hierarchy: Hierarchy,
    acceleration: Acceleration,
    watchdog: Watchdog,
    /// Present until the first step.
    origin: Option<Origin>,
}

impl Multigrid {
    pub(crate) fn new(
        problem: &Problem<2>,
        finest: AdiLevel,
        corners: Corners,
    ) -> Result<Self, ProblemError> {
        let from_rest = problem.field(Quantity::InitialVelocity)?.is_zero();
        Ok(Self {
            acceleration: Acceleration::new(3 * finest.state.pressure.len(), DEPTH),
            watchdog: Watchdog::new(&finest.state),
            hierarchy: Hierarchy::new(problem, finest, corners)?,
            origin: Some(if from_rest { Origin::StokesFlow } else { Origin::InitialVelocity }),
        })
    }

    pub(crate) fn finest(&self) -> &AdiLevel {
        &self.hierarchy.levels[0]
    }

    /// Takes a step, and returns its residual with the failure, if any, that ends the iteration.
    pub(crate) fn step(&mut self, tolerance: f64) -> (f64, Option<Failure>) {
        if let Some(origin) = self.origin.take() {
            self.start(origin);
        }
        self.hierarchy.cycle(0);
        let scales = self.hierarchy.scales;
        let finest = &mut self.hierarchy.levels[0];
        finest.remove_mean_pressure();
        tracing::trace_span!("acceleration")
            .in_scope(|| self.acceleration.mix(&mut Scaled(&mut finest.state, &scales)));
        let mut residual = self.hierarchy.residual(0);
        if residual <= tolerance && self.hierarchy.shrink_scales() {
            self.restart();
            residual = self.hierarchy.residual(0);
        }
        if residual <= tolerance {
            return (residual, None);
        }
        let verdict = self.watchdog.review(&self.hierarchy.levels[0].state, residual, PATIENCE);
        (residual, verdict.or_else(|failure| self.back_off(failure)).err())
    }

    fn start(&mut self, origin: Origin) {
        let _span = tracing::trace_span!("start").entered();
        self.hierarchy.start(origin);
        self.restart();
    }

    fn restart(&mut self) {
        let scales = self.hierarchy.scales;
        let state = &mut self.hierarchy.levels[0].state;
        self.watchdog = Watchdog::new(state);
        self.acceleration.restart(&mut Scaled(state, &scales));
    }

    /// Returns to the best iterate and goes on more warily: by turns with half the τ, and without
    /// the coarsest grid.
    fn back_off(&mut self, failure: Failure) -> Result<(), Failure> {
        let scales = self.hierarchy.scales;
        let state = &mut self.hierarchy.levels[0].state;
        self.watchdog.restore(state);
        self.acceleration.restart(&mut Scaled(state, &scales));
        self.watchdog.back_off(failure, MAX_BACK_OFFS)?;
        if self.watchdog.back_offs.is_multiple_of(2)
            || !self.hierarchy.raise_bottom(Budget::LastResort)
        {
            self.hierarchy.tau_factor /= 2.0;
        }
        let coarsest = self.hierarchy.levels[self.hierarchy.bottom()].cells();
        tracing::debug!(?failure, self.hierarchy.tau_factor, ?coarsest, "backing off");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use grid_core::{Axis, Condition, Side};

    use super::*;

    #[test]
    fn a_smoother_that_fails_is_backed_off_from() {
        let lid = Condition::velocity([1.0, 0.0]);
        let problem = Problem::navier_stokes(1e-3).with_boundary(Side::Top, lid);
        let axes = [(); 2].map(|()| Axis::uniform(0.0, 1.0, 130).unwrap());
        let level = AdiLevel::new(&problem, &axes, Corners::Conservative).unwrap();
        let mut multigrid = Multigrid::new(&problem, level, Corners::Conservative).unwrap();
        multigrid.hierarchy.tau_factor = 200.0;
        assert!((0..300).any(|_| multigrid.step(1e-8).0 <= 1e-8));
        assert!(multigrid.hierarchy.tau_factor < 200.0);
    }
}
