//! Describing a run.

use std::sync::Arc;

use grid_core::{Point, Problem, VectorField, compiled_once};
use overset::Composite;

use super::Solver;
use super::region::Region;
use crate::physics::ScalarFunction;
use crate::scheme::Setup;
use crate::{Error, Motion, Options, SteadyOptions, SteadySolver};

/// A problem on a grid, with what [`Problem`] cannot say.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<const D: usize>(Setup<D>);

impl<const D: usize> Solver<D> {
    /// A solver with the default options.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn new(problem: &Problem<D>, grid: impl Into<Region<D>>) -> Result<Self, Error> {
        Self::with_options(problem, grid, Options::default())
    }

    /// A solver with these options.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn with_options(
        problem: &Problem<D>,
        grid: impl Into<Region<D>>,
        options: Options,
    ) -> Result<Self, Error> {
        Self::builder(problem, grid.into().composite(problem)?).options(options).build()
    }

    /// Starts from a problem and a grid, which may be shared.
    pub fn builder(problem: &Problem<D>, grid: impl Into<Arc<Composite<D>>>) -> Builder<D> {
        Builder(Setup::new(problem.clone(), grid.into()))
    }
}

impl<const D: usize> SteadySolver<D> {
    /// A solver with the default options.
    ///
    /// # Errors
    /// As for [`Builder::build_steady`].
    pub fn new(problem: &Problem<D>, grid: impl Into<Region<D>>) -> Result<Self, Error> {
        Self::with_options(problem, grid, SteadyOptions::default())
    }

    /// A solver with these options.
    ///
    /// # Errors
    /// As for [`Builder::build_steady`].
    pub fn with_options(
        problem: &Problem<D>,
        grid: impl Into<Region<D>>,
        options: SteadyOptions,
    ) -> Result<Self, Error> {
        Solver::builder(problem, grid.into().composite(problem)?).build_steady(options)
    }
}

impl<const D: usize> Builder<D> {
    /// Sets the choices that the scheme leaves open.
    pub fn options(self, options: Options) -> Self {
        Self(Setup { options, ..self.0 })
    }

    /// Sets the velocity of the fluid on the wall of a body, as for suction or a cylinder that spins
    /// in place. On other bodies the fluid moves with the wall, whatever the problem's sides are.
    pub fn body_velocity(mut self, body: &str, velocity: impl Into<VectorField<D>>) -> Self {
        self.0.body_velocities.push((body.to_owned(), velocity.into()));
        self
    }

    /// Makes a body or a patch move. Steps then allocate, as they make the overlap anew.
    pub fn motion(mut self, name: &str, motion: Motion<D>) -> Self {
        self.0.motions.retain(|earlier| earlier.0 != name);
        self.0.motions.push((name.to_owned(), motion));
        self
    }

    /// Sets the gravity that acts on free bodies, with their buoyancy. The pressure leaves out its
    /// hydrostatic part.
    pub fn gravity(self, gravity: Point<D>) -> Self {
        Self(Setup { gravity, ..self.0 })
    }

    /// Gives ∇·F as a function of position and time. Otherwise it is found by differences.
    pub fn force_divergence(
        self,
        divergence: impl Fn(Point<D>, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self(Setup { force_divergence: Some(ScalarFunction(Arc::new(divergence))), ..self.0 })
    }

    /// Names a part of the body force that is to be advanced like the viscous term. With −νΔu, a
    /// manufactured solution that is quadratic in time is exact for semi-implicit steps too.
    pub fn implicit_force(self, part: impl Into<VectorField<D>>) -> Self {
        Self(Setup { implicit_force: Some(part.into()), ..self.0 })
    }

    /// Makes a solver for the steady flow, on which the [options](Self::options) of a march have no
    /// effect. The problem's initial velocity is its first guess.
    ///
    /// # Errors
    /// As for [`Self::build`], or if data depend on time.
    pub fn build_steady(&self, options: SteadyOptions) -> Result<SteadySolver<D>, Error> {
        compiled_once!(
            SteadySolver::build,
            fn(&Setup<D>, SteadyOptions) -> Result<SteadySolver<D>, Error>
        )(&self.0, options)
    }

    /// Allocates all that the steps will need, and finds the flow at time zero.
    ///
    /// # Errors
    /// If the problem or an option is wrong, a condition does not suit the grid, data are not
    /// finite, or the boundary velocities would fill or empty a closed domain.
    pub fn build(&self) -> Result<Solver<D>, Error> {
        compiled_once!(Solver::build, fn(&Setup<D>) -> Result<Solver<D>, Error>)(&self.0)
    }
}
