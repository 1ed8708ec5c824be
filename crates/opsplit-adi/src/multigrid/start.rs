//! The first iterate: continuation in the Reynolds number on the coarse grids, then full multigrid.

use super::hierarchy::{Budget, Hierarchy};
use super::newton::Goal;

/// On a grid whose cell Reynolds number is much above this, central differences no longer resemble
/// the flow, and its correction does harm.
const CELL_REYNOLDS_LIMIT: f64 = 32.0;
/// Newton's method converges from Stokes flow up to about this Reynolds number.
const FIRST_REYNOLDS: f64 = 100.0;
/// The factor by which one step of the continuation raises the Reynolds number: at most, and the
/// least that is worth trying.
const MAX_GROWTH: f64 = 2.0;
const MIN_GROWTH: f64 = 1.02;
const MAX_CONTINUATION_STEPS: usize = 100;
/// Newton's reductions on the way, and at the Reynolds number asked for.
const ROUGHLY: Goal = Goal { reduction: 3e-2, shift: 0.0 };
const CLOSELY: Goal = Goal { reduction: 1e-5, shift: 0.0 };
/// A force that is nearly a gradient drives almost no flow. The speed is then taken as this fraction
/// of what it could have driven, so that round-off is not asked to converge.
const IDLE_FORCE_FRACTION: f64 = 1e-3;
const CYCLES_PER_LEVEL: usize = 2;

/// Where the search for the solution begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    StokesFlow,
    /// The user's initial velocity, which may pick one of several steady states.
    InitialVelocity,
}

impl Hierarchy {
    /// Chooses the coarsest grid, solves on it, and works up to the finest.
    pub(super) fn start(&mut self, origin: Origin) {
        while self.raise_bottom(Budget::Trivial) {}
        if origin == Origin::StokesFlow || !self.solve_from_initial_velocity() {
            self.continue_from_stokes_flow();
        }
        self.measure_scales();
        tracing::debug!(cells = ?self.levels[self.bottom()].cells(), "chose the coarsest grid");
        for depth in (0..self.bottom()).rev() {
            self.interpolate(depth);
            if depth > 0 {
                self.improve(depth);
            }
        }
    }

    fn solve_from_initial_velocity(&mut self) -> bool {
        while !self.resolves(self.advection) && self.raise_bottom(Budget::Usual) {}
        self.solve_bottom(CLOSELY)
    }

    /// Turns the advection up from zero, moving to finer grids as the flow needs them.
    fn continue_from_stokes_flow(&mut self) {
        self.solve_bottom_with(0.0);
        let (mut reached, mut growth) = (0.0, MAX_GROWTH);
        for _ in 0..MAX_CONTINUATION_STEPS {
            if reached == self.advection {
                break;
            }
            self.measure_scales();
            let reynolds =
                self.scales.speed * self.scales.length / self.levels[0].physics.viscosity;
            let first = FIRST_REYNOLDS / reynolds * (growth - 1.0);
            let goal = self.advection.min(if reached == 0.0 { first } else { reached * growth });
            while !self.resolves(goal) && self.refine_bottom(Budget::Usual) {}

            if self.solve_bottom_with(goal) {
                (reached, growth) = (goal, MAX_GROWTH.min(growth.powf(1.5)));
                continue;
            }
            growth = growth.sqrt();
            // The branch may turn back on this grid and not on a finer one.
            if growth < MIN_GROWTH {
                if !self.refine_bottom(Budget::LastResort) {
                    break;
                }
                growth = MAX_GROWTH.sqrt();
            }
        }
        let bottom = self.bottom();
        self.levels[bottom].physics.advection = self.advection;
    }

    fn solve_bottom_with(&mut self, advection: f64) -> bool {
        let bottom = self.bottom();
        self.levels[bottom].physics.advection = advection;
        let solved = self.solve_bottom(if advection == self.advection { CLOSELY } else { ROUGHLY });
        tracing::debug!(advection, solved, cells = ?self.levels[bottom].cells());
        solved
    }

    /// Moves the coarsest level's solution one grid up, if that grid is within the budget.
    fn refine_bottom(&mut self, budget: Budget) -> bool {
        if self.can_raise_bottom(budget) {
            self.interpolate(self.bottom() - 1);
        }
        self.raise_bottom(budget)
    }

    fn resolves(&self, advection: f64) -> bool {
        let level = &self.levels[self.bottom()];
        let [hx, hy] = level.metrics.each_ref().map(|m| m.axis.length() / m.cells() as f64);
        advection * self.scales.speed * hx.max(hy) <= CELL_REYNOLDS_LIMIT * level.physics.viscosity
    }

    /// The speed that a force drives, or that a narrow inlet hides from the coarse grids, is known
    /// only from the flow.
    fn measure_scales(&mut self) {
        let [coarsest, finest] = [self.bottom(), 0].map(|depth| &self.levels[depth]);
        let scales = finest.scales_for(coarsest.speed(), IDLE_FORCE_FRACTION);
        if scales.speed.is_finite() {
            self.set_scales(scales);
        }
    }

    /// Takes the scales from the finest grid's flow, if they are still those of a far faster guess.
    pub(super) fn shrink_scales(&mut self) -> bool {
        let own = self.levels[0].scales_for(0.0, IDLE_FORCE_FRACTION);
        let is_stale = own.is_far_below(&self.scales);
        if is_stale {
            self.set_scales(own);
        }
        is_stale
    }

    /// Cycles on an intermediate grid, unless that makes its state worse.
    fn improve(&mut self, depth: usize) {
        let (before, start) = (self.residual(depth), self.levels[depth].state.clone());
        (0..CYCLES_PER_LEVEL).for_each(|_| self.cycle(depth));
        if !(self.residual(depth) < before) {
            self.levels[depth].state = start;
        }
    }
}
