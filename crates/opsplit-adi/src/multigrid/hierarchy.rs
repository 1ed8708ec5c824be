//! The grids of the multigrid method, and the cycle on them.

use grid_core::{Axis, Problem, ProblemError, max_or_nan};

use super::coarse::Link;
use super::newton::{Goal, Newton};
use crate::options::Corners;
use crate::scheme::{AdiLevel, Scales};

/// An axis is coarsened only if it has this many cells.
const COARSENABLE: usize = 12;
/// Splitting steps before, and again after, each coarse correction.
const SMOOTHING_STEPS: usize = 6;
/// The smoother's longest τ, in the time that the fastest fluid takes to cross a cell.
const COURANT_NUMBER: f64 = 4.0;
/// The c of the pressure equation, as a fraction of the greatest speed: about a typical one.
const SOUND_SPEED: f64 = 0.5;
/// Newton's reduction on the coarsest grid within a cycle.
const COARSEST_REDUCTION: f64 = 0.1;
/// The shift 1/Δt of the coarsest solve: the least applied, the most, and the factor after a success.
const FIRST_SHIFT: f64 = 0.05;
const MAX_SHIFT: f64 = 10.0;
const SHIFT_DECAY: f64 = 0.5;
/// The τ, in units of the time scale, of the trial step to which (3.5) is applied.
const TRIAL_TAU: f64 = 0.1;

/// How large the coarsest grid may be, by the cost of factoring its Jacobian.
#[derive(Clone, Copy, Debug)]
pub(super) enum Budget {
    /// Up to 16 × 32 cells.
    Trivial,
    /// Up to 64 × 128 cells.
    Usual,
    /// Up to 128 × 256 cells.
    LastResort,
}

impl Budget {
    fn multiplications(self) -> f64 {
        match self {
            Self::Trivial => 4e5,
            Self::Usual => 1.5e8,
            Self::LastResort => 2.2e9,
        }
    }
}

/// Levels from the finest, at depth 0, to the coarsest.
#[derive(Clone, Debug)]
pub(super) struct Hierarchy {
    pub(super) levels: Vec<AdiLevel>,
    /// `links[k]` joins `levels[k]` to `levels[k + 1]`.
    links: Vec<Link>,
    /// The direct solver of the last level, made when first needed.
    newton: Option<Newton>,
    pub(super) scales: Scales,
    /// That of the problem, from which continuation departs for a while.
    pub(super) advection: f64,
    /// 1/Δt of the pseudo-time step that damps the coarsest correction, with Δt in time scales.
    shift: f64,
    /// Multiplies the smoother's τ.
    pub(super) tau_factor: f64,
}

impl Hierarchy {
    pub(super) fn new(
        problem: &Problem<2>,
        finest: AdiLevel,
        corners: Corners,
    ) -> Result<Self, ProblemError> {
        let mut axes = finest.metrics.each_ref().map(|metric| metric.axis.clone());
        let scales = finest.scales();
        let advection = finest.physics.advection;
        let mut levels = vec![finest];
        while let Some(coarser) = coarsen(&axes) {
            axes = coarser;
            levels.push(AdiLevel::new(problem, &axes, corners)?);
        }
        let links = levels.array_windows().map(|[fine, coarse]| Link::new(fine, coarse)).collect();
        let mut hierarchy =
            Self { levels, links, newton: None, scales, advection, shift: 0.0, tau_factor: 1.0 };
        hierarchy.set_scales(scales);
        Ok(hierarchy)
    }

    pub(super) fn set_scales(&mut self, scales: Scales) {
        self.scales = scales;
        for level in &mut self.levels {
            level.physics.sound_speed_squared = (SOUND_SPEED * scales.speed).powi(2);
        }
    }

    /// The depth of the coarsest level.
    pub(super) fn bottom(&self) -> usize {
        self.links.len()
    }

    pub(super) fn can_raise_bottom(&self, budget: Budget) -> bool {
        let next = self.bottom().checked_sub(1);
        next.is_some_and(|depth| Newton::cost(&self.levels[depth]) <= budget.multiplications())
    }

    /// Drops the coarsest level, if the next one is within the budget.
    pub(super) fn raise_bottom(&mut self, budget: Budget) -> bool {
        let affordable = self.can_raise_bottom(budget);
        if affordable {
            self.levels.pop();
            self.links.pop();
            self.newton = None;
        }
        affordable
    }

    /// Solves the coarsest level's present problem, and says whether that succeeded.
    pub(super) fn solve_bottom(&mut self, goal: Goal) -> bool {
        let level = &mut self.levels[self.links.len()];
        let newton = self.newton.get_or_insert_with(|| Newton::new(level));
        newton.solve(level, &self.scales, goal)
    }

    /// Starts the level at `depth` from the solution on the next coarser one.
    pub(super) fn interpolate(&mut self, depth: usize) {
        let (fine, coarse) = self.levels.split_at_mut(depth + 1);
        self.links[depth].interpolate(&coarse[0], &mut fine[depth]);
    }

    /// (3.5) for a step that is computed but not taken, or the divergence if that is worse.
    pub(super) fn residual(&mut self, depth: usize) -> f64 {
        let (level, scales) = (&mut self.levels[depth], &self.scales);
        let tau = TRIAL_TAU * scales.time;
        level.compute_rate(tau);
        max_or_nan(level.relative_change(tau, scales), level.relative_divergence(scales))
    }

    /// One V-cycle from `depth` down.
    pub(super) fn cycle(&mut self, depth: usize) {
        if depth == self.bottom() {
            return self.correct_on_bottom();
        }
        self.smooth(depth);
        let (fine, coarse) = self.levels.split_at_mut(depth + 1);
        self.links[depth].restrict(&mut fine[depth], &mut coarse[0]);
        self.cycle(depth + 1);
        let (fine, coarse) = self.levels.split_at_mut(depth + 1);
        self.links[depth].correct(&coarse[0], &mut fine[depth]);
        self.smooth(depth);
    }

    /// Far from the solution, or at a high Reynolds number, the coarsest problem can be nearly
    /// singular and have no solution nearby. One implicit step in pseudo-time then replaces the
    /// steady solve, and lengthens as the cycles go on.
    fn correct_on_bottom(&mut self) {
        let _span = tracing::trace_span!("coarsest").entered();
        loop {
            let goal = Goal { reduction: COARSEST_REDUCTION, shift: self.shift / self.scales.time };
            if self.solve_bottom(goal) {
                self.shift *= SHIFT_DECAY;
                return;
            }
            if self.shift >= MAX_SHIFT {
                return;
            }
            self.shift = FIRST_SHIFT.max(4.0 * self.shift);
            tracing::debug!(self.shift, "damping the coarsest correction");
        }
    }

    /// A step damps the waves that decay in about the time τ, and leaves much shorter ones alone.
    /// So τ runs from the time scale of the largest cells to that of the smallest.
    fn smooth(&mut self, depth: usize) {
        let level = &mut self.levels[depth];
        let [x, y] = level.metrics.each_ref().map(|metric| &metric.axis);
        let crossing = |spacing: f64| {
            let diffusion = spacing * spacing / level.physics.viscosity;
            diffusion.min(COURANT_NUMBER * spacing / (level.physics.advection * self.scales.speed))
        };
        let longest = self.tau_factor * crossing(x.max_spacing().max(y.max_spacing()));
        let shortest = self.tau_factor * 0.5 * crossing(x.min_spacing().max(y.min_spacing()));
        for step in 0..SMOOTHING_STEPS {
            let along = step as f64 / (SMOOTHING_STEPS - 1) as f64;
            level.relax(longest * (shortest / longest).powf(along));
        }
    }
}

fn coarsen(axes: &[Axis; 2]) -> Option<[Axis; 2]> {
    let can_coarsen = |axis: &Axis| axis.cells() >= COARSENABLE;
    let coarser = |axis: &Axis| if can_coarsen(axis) { axis.coarsened() } else { axis.clone() };
    axes.iter().any(can_coarsen).then(|| axes.each_ref().map(coarser))
}
