//! The two solvers of `splitstep`, as one.

use grid_core::{Flow, Loads, Point, Progress};
use overset::Composite;
use splitstep::{Error, Options, Solver, SteadyOptions, SteadySolver, StepRules, TimeStep};

use super::solver::{Doubts, Pose};
use crate::case::{Body, Goal, ParsedCase};

pub(super) enum Engine<const D: usize> {
    Marching(Box<Solver<D>>),
    Steady(Box<SteadySolver<D>>),
}

/// Calls a method that both solvers have.
macro_rules! either {
    ($engine:expr, $solver:ident => $call:expr) => {
        match $engine {
            Engine::Marching($solver) => $call,
            Engine::Steady($solver) => $call,
        }
    };
}

impl<const D: usize> Engine<D> {
    pub(super) fn new(
        case: &ParsedCase<D>,
        grid: Composite<D>,
        rules: StepRules,
    ) -> Result<Self, Error> {
        let mut builder = Solver::builder(&case.problem, grid).gravity(case.gravity);
        let of_bodies = case.bodies.iter().map(|body| (&body.name, &body.motion));
        for (name, motion) in
            of_bodies.chain(case.patches.iter().map(|patch| (&patch.name, &patch.motion)))
        {
            builder =
                motion.iter().fold(builder, |builder, motion| builder.motion(name, motion.clone()));
        }
        for body in &case.bodies {
            if let Some(velocity) = &body.velocity {
                builder = builder.body_velocity(&body.name, velocity.clone());
            }
        }
        let Goal::Until(end) = case.solve.goal else {
            let options = SteadyOptions::default().with_tolerance(case.solve.steady_tolerance());
            return Ok(Self::Steady(Box::new(builder.build_steady(options)?)));
        };
        let mut options = Options::default();
        if let Some(step) = case.solve.time_step {
            options = options.with_time_step(TimeStep::Fixed(step / case.domain.refinement));
        }
        if let Some(tolerance) = case.solve.tolerance {
            options = options.with_tolerance(tolerance);
        }
        let mut solver = builder.options(options).build()?;
        solver.check_motion(end)?;
        solver.look_ahead(end);
        solver.set_step_rules(rules);
        Ok(Self::Marching(Box::new(solver)))
    }

    pub(super) fn step(&mut self, stop: f64) -> Result<Progress, Error> {
        match self {
            Self::Marching(solver) => solver.step_toward(stop),
            Self::Steady(solver) => solver.step(),
        }
    }

    pub(super) fn doubts(&self, goal: Goal) -> Doubts {
        let march = if let Self::Marching(solver) = self { Some(solver) } else { None };
        Doubts {
            unresolved: self.unresolved_fraction(goal),
            narrow_peaks: either!(self, solver => solver.narrow_peaks()),
            exceeded_limit: march.and_then(|solver| solver.exceeded_limit()),
            missed_data: march.and_then(|solver| solver.missed_data().cloned()),
        }
    }

    pub(super) fn speed(&self) -> f64 {
        either!(self, solver => solver.greatest_speed())
    }

    fn unresolved_fraction(&self, goal: Goal) -> f64 {
        match self {
            // A start that is too sudden for the grid matters only if the run ends with it.
            Self::Marching(solver)
                if solver.is_starting() && goal != Goal::Until(solver.time()) =>
            {
                0.0
            }
            _ => either!(self, solver => solver.unresolved_share()),
        }
    }

    pub(super) fn pose(&self, body: &Body<D>) -> Pose<D> {
        let rest = Pose::at_rest(body);
        let Self::Marching(solver) = self else { return rest };
        let Ok(placement) = solver.placement(&body.name) else { return rest };
        let center = placement.position(rest.center);
        Pose {
            center,
            velocity: placement.velocity_at(center),
            angle: std::array::from_fn(|d| rest.angle[d] + placement.rotation()[d].to_degrees()),
            spin: placement.spin().map(f64::to_degrees),
        }
    }

    pub(super) fn grid(&self) -> &Composite<D> {
        either!(self, solver => solver.grid())
    }

    pub(super) fn velocity(&self) -> [&[f64]; D] {
        either!(self, solver => solver.velocity())
    }

    pub(super) fn pressure(&self) -> &[f64] {
        either!(self, solver => solver.pressure())
    }

    pub(super) fn flow(&self) -> Flow<D> {
        either!(self, solver => solver.flow())
    }

    pub(super) fn loads(&self, body: &str, center: Point<D>) -> Result<Loads<D>, Error> {
        either!(self, solver => solver.loads(body, center))
    }
}
