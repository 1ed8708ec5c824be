//! The equations in space, which both the march and the steady solver evaluate:
//!
//! ```text
//! du/dt = −(u·∇)u − ∇p + νΔu + F      (5)
//!    Δp = α∇·u − ∇u:∇uᵀ + ∇·F         (6)
//! ```

use grid_core::{NarrowPeak, Quantity};

use super::setup::Setup;
use crate::boundary::{Boundary, Conditions, PressureEquation, SampleTime, WallMomentum};
use crate::fields::{TimeLevel, Vector};
use crate::grid::Space;
use crate::momentum::Momentum;
use crate::physics::{Fluid, Forcing};
use crate::pressure::PressureSource;
use crate::time_step::{DampingRate, Stability};
use crate::{Closure, Error, Options, PressureCondition};

/// The greatest boundary speed and body force at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DataScales {
    pub(crate) speed: f64,
    pub(crate) force: f64,
}

#[derive(Debug)]
pub(crate) struct Discretisation<const D: usize> {
    pub(crate) space: Space<D>,
    pub(crate) boundary: Boundary<D>,
    pub(crate) forcing: Forcing<D>,
    pub(crate) source: PressureSource<D>,
    pub(crate) fluid: Fluid,
    pub(crate) options: Options,
}

impl<const D: usize> Discretisation<D> {
    /// What does not move is reused from an `earlier` one, of the same grids in other places.
    pub(crate) fn new(
        setup: &Setup<D>,
        space: Space<D>,
        options: Options,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let problem = &setup.problem;
        let conditions = Conditions::new(problem, &space.grid, &setup.body_velocities)?;
        let boundary = Boundary::new(&space, &conditions, earlier.map(|old| &old.boundary))?;
        let force = match earlier {
            Some(earlier) => earlier.forcing.given.clone(),
            None => space.integrate(problem.field(Quantity::Force)?, 0, None, &|_| true),
        };
        Ok(Self {
            forcing: Forcing::new(&space, force, setup.force_divergence.clone()),
            source: PressureSource::new(&space, &boundary, options.closure),
            fluid: Fluid { viscosity: problem.viscosity(), equations: problem.equations() },
            options,
            boundary,
            space,
        })
    }

    pub(crate) fn narrow_peaks(&self) -> impl Iterator<Item = NarrowPeak> {
        let faces = self.boundary.faces.iter();
        let of_faces = faces.filter_map(|face| face.data.given.narrow_peak(face.data.name()));
        of_faces.chain(self.forcing.given.narrow_peak(Quantity::Force))
    }

    /// Samples the boundary data and the body force.
    pub(crate) fn sample(&mut self, when: SampleTime) -> Result<DataScales, Error> {
        let _span = tracing::trace_span!("data").entered();
        let speed = self.boundary.sample(when)?;
        let extrapolate = |values: &mut [f64]| self.boundary.extrapolate(values);
        Ok(DataScales { speed, force: self.forcing.sample(&self.space, extrapolate, when.time)? })
    }

    /// Completes a velocity that is set at the non-Dirichlet nodes: (7), (8), (10), and the
    /// interpolation between grids. The conservative closure leaves (8) to the next stage.
    pub(crate) fn apply_boundary_conditions(&mut self, level: &mut TimeLevel<D>) {
        let TimeLevel { velocity, pressure, .. } = level;
        self.boundary.fill(&self.space, velocity);
        if !self.source_needs_extrapolated_ghosts() {
            let momentum = WallMomentum { fluid: self.fluid, forcing: &self.forcing, pressure };
            let momentum = (self.options.closure == Closure::Paper).then_some(&momentum);
            self.boundary.impose_continuity(&self.space, velocity, momentum);
        }
    }

    /// Sets `source` to the right side of (6) and its boundary data, and then imposes (8) if
    /// that had to wait.
    pub(crate) fn assemble_pressure_source(
        &mut self,
        velocity: &mut Vector<D>,
        damping: DampingRate,
    ) {
        let (closure, condition) = (self.options.closure, self.options.pressure_condition);
        let equation = PressureEquation {
            space: &self.space,
            forcing: &self.forcing,
            fluid: self.fluid,
            closure,
            condition,
        };
        self.source.prepare(&equation, damping, &self.boundary, velocity);
        if self.source_needs_extrapolated_ghosts() {
            self.boundary.impose_continuity(&self.space, velocity, None);
        }
    }

    /// The conservative source telescopes only with extrapolated ghosts. The div-grad condition
    /// cannot wait, since it needs ∇·u = 0 on the wall.
    fn source_needs_extrapolated_ghosts(&self) -> bool {
        self.options.closure == Closure::Conservative
            && self.options.pressure_condition != PressureCondition::DivGrad
    }

    /// The right side of (5).
    pub(crate) fn momentum(&self) -> Momentum<'_, D> {
        let Self { space, boundary, forcing, fluid, options, .. } = self;
        Momentum {
            space,
            boundary,
            nodes: &boundary.non_dirichlet,
            forcing,
            fluid: *fluid,
            dissipation: options.dissipation,
            stability: Stability::new(options.stepper, space.grid.order()),
        }
    }
}
