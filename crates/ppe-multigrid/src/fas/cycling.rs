//! The FAS V- or W-cycle, and the start by full multigrid.

use grid_core::{Axis, Failure, Problem, ProblemError, Trend};

use crate::cycle::{Compatibility, Cycle, Shape, Start};
use crate::hierarchy::Hierarchy;
use crate::jacobian::Direct;
use crate::options::Options;
use crate::scheme::{Fields, P, PpeLevel, Scales};

/// A grid whose cell Reynolds number is above this is not coarsened further, if it is cheap enough
/// to factor in every cycle: up to 16 × 16 cells.
const CELL_REYNOLDS_LIMIT: f64 = 4.0;
const DIRECT_BUDGET: f64 = 3e6;
/// Newton steps on the coarsest grid: within a cycle, and from the start.
const CORRECTING_STEPS: usize = 1;
const STARTING_STEPS: usize = 6;
const CYCLES_PER_LEVEL: usize = 2;
/// Cycles allowed for the residual to halve.
const PATIENCE: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Fas {
    pub(super) hierarchy: Hierarchy,
    /// Added to the momentum diagonal on the coarsest grid. Zero for a flow.
    pub(super) shift: f64,
    cycle: Cycle,
    direct: Direct,
    /// For each link, the coarse state as it was restricted; then its correction.
    restricted: Vec<Fields>,
    has_started: bool,
    trend: Trend,
}

impl Fas {
    pub(crate) fn new(
        problem: &Problem<2>,
        axes: &[Axis; 2],
        scales: Scales,
        options: &Options,
        cycle: Cycle,
    ) -> Result<Self, ProblemError> {
        let is_last = |level: &PpeLevel| {
            let ([dx, dy], advection) = (level.operator.spacing, level.operator.advection);
            let is_unresolved =
                advection * scales.speed * dx.max(dy) > CELL_REYNOLDS_LIMIT * problem.viscosity();
            is_unresolved && Direct::cost(level) <= DIRECT_BUDGET
        };
        let hierarchy = Hierarchy::new(problem, axes, scales, options, is_last)?;
        Ok(Self {
            direct: Direct::new(&hierarchy.levels[hierarchy.bottom()]),
            restricted: hierarchy.levels[1..].iter().map(|level| level.state.clone()).collect(),
            hierarchy,
            shift: 0.0,
            cycle,
            has_started: false,
            trend: Trend::default(),
        })
    }

    pub(crate) fn finest(&self) -> &PpeLevel {
        &self.hierarchy.levels[0]
    }

    /// Takes a cycle, and returns its residual with the failure, if any, that ends the iteration.
    pub(crate) fn step(&mut self) -> (f64, Option<Failure>) {
        if !std::mem::replace(&mut self.has_started, true)
            && self.cycle.start == Start::FullMultigrid
        {
            self.full_multigrid();
        } else {
            self.run_cycle(0);
        }
        let residual = self.residual_norm();
        (residual, self.trend.review(residual, PATIENCE).err())
    }

    /// The mean magnitude of the residuals, over the pressure gradient that goes with the flow.
    fn residual_norm(&mut self) -> f64 {
        let (finest, scales) = (&mut self.hierarchy.levels[0], self.hierarchy.scales);
        finest.compute_residual();
        let [u, v, p] =
            finest.work.each_ref().map(|values| values.iter().map(|r| r.abs()).sum::<f64>());
        let gradient = scales.speed * scales.impedance(&finest.operator) / scales.length;
        (u + v + scales.length * p) / (3.0 * finest.operator.node_count() as f64 * gradient)
            * scales.slowness(&finest.operator).max(1.0)
    }

    fn full_multigrid(&mut self) {
        let _span = tracing::trace_span!("start").entered();
        let bottom = self.hierarchy.bottom();
        for viscosity in self.hierarchy.continuation() {
            self.hierarchy.levels[bottom].operator.viscosity = viscosity;
            self.solve_coarsest(STARTING_STEPS);
        }
        for depth in (0..self.hierarchy.bottom()).rev() {
            self.hierarchy.interpolate(depth);
            (0..CYCLES_PER_LEVEL).for_each(|_| _ = self.run_cycle(depth));
        }
    }

    /// One cycle from `depth` down. Returns the constant taken from that level's pressure equation.
    pub(super) fn run_cycle(&mut self, depth: usize) -> f64 {
        if depth == self.hierarchy.bottom() {
            return self.solve_coarsest(CORRECTING_STEPS);
        }
        let Cycle { sweeps: [before, after], ordering, shape, .. } = self.cycle;
        (0..before).for_each(|_| self.hierarchy.levels[depth].relax(ordering));
        self.pose_coarse_problem(depth);
        let visits = if shape == Shape::W { 2 } else { 1 };
        let constant = (0..visits).map(|_| self.run_cycle(depth + 1)).sum::<f64>();

        let ((fine, coarse, link), change) =
            (self.hierarchy.pair(depth), &mut self.restricted[depth]);
        (0..3).for_each(|k| {
            change[k].iter_mut().zip(&coarse.state[k]).for_each(|(old, new)| *old = new - *old)
        });
        link.add_correction(change, &mut fine.state);
        let constant = constant / link.pressure_ratio;
        fine.adjust_compatibility(constant);
        (0..after).for_each(|_| fine.relax(ordering));
        constant
    }

    /// At the restricted state, the coarse problem is to have the restricted residual.
    fn pose_coarse_problem(&mut self, depth: usize) {
        let ((fine, coarse, link), restricted) =
            (self.hierarchy.pair(depth), &mut self.restricted[depth]);
        fine.compute_residual();
        link.restrict_state(fine, coarse);
        link.restrict_residual(fine, coarse, restricted);
        coarse.compute_residual();
        for k in 0..3 {
            let gaps =
                restricted[k].iter().zip(&coarse.work[k]).map(|(wanted, found)| wanted - found);
            coarse.right_side[k].iter_mut().zip(gaps).for_each(|(side, gap)| *side += gap);
            restricted[k].copy_from_slice(&coarse.state[k]);
        }
    }

    fn solve_coarsest(&mut self, steps: usize) -> f64 {
        let Hierarchy { levels, links, scales, .. } = &mut self.hierarchy;
        let (level, mut constant) = (&mut levels[links.len()], 0.0);
        for _ in 0..steps {
            self.direct.factor(level, scales, self.shift);
            level.compute_residual();
            constant = self.direct.solve(&mut level.work);
            for k in 0..=P {
                level.state[k]
                    .iter_mut()
                    .zip(&level.work[k])
                    .for_each(|(value, change)| *value += change);
            }
        }
        if self.cycle.compatibility == Compatibility::Ignored {
            return 0.0;
        }
        level.adjust_compatibility(constant);
        constant
    }
}
