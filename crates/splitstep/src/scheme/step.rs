//! One time step of the split-step scheme: sections 1.1 and 1.2 of the paper.

use grid_core::VectorField;

use super::discretisation::Discretisation;
use super::setup::Setup;
use crate::bodies::Walls;
use crate::fields::{TimeLevel, TimeLevels};
use crate::grid::Space;
use crate::momentum::viscous::Helmholtz;
use crate::pressure::PressureSolver;
use crate::time_step::{Cfl, CflEstimate, Step};
use crate::{Error, Stepper};

/// The viscous solves are relative to the velocity, and not to its change in a step, so their
/// tolerance is this fraction of the pressure's.
const VISCOUS_TOLERANCE: f64 = 0.01;

/// All that a march needs of one grid. Grids that move get a new one at each step.
#[derive(Debug)]
pub(crate) struct Scheme<const D: usize> {
    pub(crate) spatial: Discretisation<D>,
    pub(crate) poisson: PressureSolver<D>,
    /// Absent if the viscous term is always explicit, or on moving grids until it is needed.
    pub(super) helmholtz: Option<Helmholtz<D>>,
    pub(super) implicit_force: Option<VectorField<D>>,
    pub(crate) walls: Walls<D>,
}

impl<const D: usize> Scheme<D> {
    /// Computes `levels.next`, for boundary data and a force that are sampled at its time.
    /// `correct_bodies` sees the predicted flow, and may change the motion of the walls.
    pub(crate) fn advance(
        &mut self,
        levels: &mut TimeLevels<D>,
        step: &Step,
        correct_bodies: impl FnOnce(&mut Self, &TimeLevel<D>) -> Result<(), Error>,
    ) -> Result<CflEstimate, Error> {
        let predictor = tracing::trace_span!("predictor").entered();
        self.predict_velocity(levels, step)?;
        self.spatial.apply_boundary_conditions(&mut levels.next);
        self.solve_pressure(&mut levels.next, step)?;
        if !self.has_corrector(step) {
            return Ok(self.compute_tendency(&mut levels.next, step, Cfl::Estimate));
        }
        self.compute_tendency(&mut levels.next, step, Cfl::Skip);
        drop(predictor);

        correct_bodies(self, &levels.next)?;

        let _corrector = tracing::trace_span!("corrector").entered();
        self.correct_velocity(levels, step)?;
        self.spatial.apply_boundary_conditions(&mut levels.next);
        self.solve_pressure(&mut levels.next, step)?;
        Ok(self.compute_tendency(&mut levels.next, step, Cfl::Estimate))
    }

    /// Equation (6), starting from the pressure that the level holds.
    pub(crate) fn solve_pressure(
        &mut self,
        level: &mut TimeLevel<D>,
        step: &Step,
    ) -> Result<(), Error> {
        self.spatial.assemble_pressure_source(&mut level.velocity, step.damping);
        let Discretisation { space, boundary, source, .. } = &self.spatial;
        let outcome = self.poisson.solve(space, boundary, &source.right_side, &mut level.pressure);
        let iterations = outcome.map_err(|source| Error::Solve { time: step.time, source })?;
        tracing::trace!(iterations, "pressure");
        Ok(())
    }

    /// The explicit terms of equation (5). The same sweep can estimate the largest stable step.
    pub(crate) fn compute_tendency(
        &self,
        level: &mut TimeLevel<D>,
        step: &Step,
        cfl: Cfl,
    ) -> CflEstimate {
        self.spatial.momentum().tendency(level, step.treatment, cfl)
    }

    /// Without an older level the predictor is Euler's, which needs a corrector for second order.
    fn has_corrector(&self, step: &Step) -> bool {
        self.spatial.options.stepper != Stepper::AdamsBashforth || step.ratio.is_none()
    }

    /// What does not move is reused from an `earlier` scheme, on the same grids in other places.
    pub(crate) fn new(
        setup: &Setup<D>,
        space: Space<D>,
        walls: Walls<D>,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let tolerance = setup.options.tolerance(space.grid.order());
        let spatial =
            Discretisation::new(setup, space, setup.options, earlier.map(|old| &old.spatial))?;
        let poisson = PressureSolver::new(&spatial.space, &spatial.boundary, tolerance)?;
        let implicit_force = setup.implicit_force.clone();
        Ok(Self { spatial, poisson, helmholtz: None, implicit_force, walls })
    }

    /// Made when it is first asked for.
    pub(crate) fn viscous_solver(&mut self) -> Result<&mut Helmholtz<D>, Error> {
        let Discretisation { space, boundary, options, .. } = &self.spatial;
        let tolerance = VISCOUS_TOLERANCE * options.tolerance(space.grid.order());
        let helmholtz =
            self.helmholtz.take().map_or_else(|| Helmholtz::new(space, boundary, tolerance), Ok);
        Ok(self.helmholtz.insert(helmholtz?))
    }
}
