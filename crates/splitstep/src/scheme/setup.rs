//! The user's description of a run, from which the scheme can be built on any grid.

use std::sync::Arc;

use grid_core::{Point, Problem, VectorField};
use overset::Composite;

use crate::physics::ScalarFunction;
use crate::{Closure, Error, Motion, Options, Start, Stepper};

#[derive(Clone, Debug)]
pub(crate) struct Setup<const D: usize> {
    pub(crate) problem: Problem<D>,
    pub(crate) grid: Arc<Composite<D>>,
    pub(crate) options: Options,
    pub(crate) body_velocities: Vec<(String, VectorField<D>)>,
    pub(crate) force_divergence: Option<ScalarFunction<D>>,
    pub(crate) implicit_force: Option<VectorField<D>>,
    pub(crate) motions: Vec<(String, Motion<D>)>,
    pub(crate) gravity: Point<D>,
}

impl<const D: usize> Setup<D> {
    pub(crate) fn new(problem: Problem<D>, grid: Arc<Composite<D>>) -> Self {
        let (options, body_velocities) = (Options::default(), Vec::new());
        Self {
            problem,
            grid,
            options,
            body_velocities,
            force_divergence: None,
            implicit_force: None,
            motions: Vec::new(),
            gravity: [0.0; D],
        }
    }

    pub(crate) fn check_for_motion(&self) -> Result<(), Error> {
        if let ranks @ 2.. = self.grid.ranks().count() {
            return Err(Error::MotionAmongRanks { ranks });
        }
        if let Some(&value) = self.gravity.iter().find(|g| !g.is_finite()) {
            return Err(Error::BadNumber { name: "gravity", value, expected: "in each component" });
        }
        let options = [
            (self.options.stepper != Stepper::PredictorCorrector, "a step without the corrector"),
            (self.options.closure != Closure::Conservative, "the paper's closure"),
            (self.options.start != Start::Projected, "a start from the past"),
            (self.implicit_force.is_some(), "an implicit force"),
        ];
        let unsuited = options.into_iter().find(|option| option.0);
        unsuited.map_or(Ok(()), |(_, option)| Err(Error::NotWithMotion { option }))
    }
}
