//! What the command asks of any method.

use std::ops::Range;

use flow_io::plot::GridPlot;
use grid_core::{Flow, Loads, Point, Progress, Side};
use overset::RoundedCorner;

use crate::case::{Body, Case};
use crate::solver_error::SolverError;

/// The velocity and the pressure at a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample<const D: usize> {
    pub(crate) velocity: Point<D>,
    pub(crate) pressure: f64,
}

/// Where a body's centre is, and how the body moves. Angles are in degrees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose<const D: usize> {
    pub(crate) center: Point<D>,
    pub(crate) velocity: Point<D>,
    /// In 2D its `angle`, about z. In 3D its rotation since time zero: the axis times the angle.
    pub(crate) angle: [f64; 3],
    pub(crate) spin: [f64; 3],
}

impl<const D: usize> Pose<D> {
    pub(super) fn at_rest(body: &Body<D>) -> Self {
        let angle = [0.0, 0.0, if D == 2 { body.radians.to_degrees() } else { 0.0 }];
        Self { center: body.shape.center, velocity: [0.0; D], angle, spin: [0.0; 3] }
    }

    /// As the columns of `trajectories.csv`.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        let first = if D == 2 { 2 } else { 0 };
        [&self.center, &self.angle[first..], &self.velocity, &self.spin[first..]].concat()
    }
}

/// What is measured of the present flow.
pub(crate) struct Reading<const D: usize> {
    pub(crate) probes: Vec<Sample<D>>,
    /// On each body, for a unit density.
    pub(crate) loads: Vec<Loads<D>>,
    /// Of each body.
    pub(crate) poses: Vec<Pose<D>>,
    /// The velocities at some points of each outflow side.
    pub(crate) outlets: Vec<(Side, Vec<Point<D>>)>,
    /// The fraction of the nodes at which the flow is too fine for the grid.
    pub(crate) unresolved: f64,
}

/// The grids that a method has made.
pub(crate) struct Grids {
    pub(crate) count: usize,
    /// In use.
    pub(crate) points: usize,
    pub(crate) corners: Vec<RoundedCorner>,
}

/// How many numbers a state has, and those in parts. Every rank takes them all, and the first gets them.
pub(crate) type WholeState<'a> = (usize, Box<dyn Iterator<Item = Vec<f64>> + 'a>);

/// Any method, on one case. Its pressures are physical, with zero mean if no side is an outflow.
/// All ranks get the same readings and samples, and each its own pieces of the flow.
pub(crate) trait Simulation<const D: usize> {
    /// One step toward a time, or toward the steady state if the method has no time.
    fn step(&mut self, stop: f64) -> Result<Progress, SolverError>;

    fn reading(&self) -> Reading<D>;

    /// The flow at each point that lies in the fluid.
    fn sample(&self, points: &[Point<D>]) -> Vec<Option<Sample<D>>>;

    fn flow(&self) -> Flow<D>;

    /// What a run needs to go on from here. A method that gives nothing starts again.
    fn state(&self) -> WholeState<'_> {
        (0, Box::new(std::iter::empty()))
    }

    /// Which of the numbers of such a state this rank needs.
    fn share_of_state(&self, _: usize) -> Result<Vec<Range<usize>>, SolverError> {
        Ok(Vec::new())
    }

    fn restore(&mut self, _: &splitstep::State) -> Result<(), SolverError> {
        Ok(())
    }

    fn grids(&self) -> Grids;

    fn picture(&self) -> GridPlot<D>;
}

/// An even lattice of points on each outflow side.
pub(super) fn outlets<const D: usize>(case: &Case<D>) -> Vec<(Side, Vec<Point<D>>)> {
    let count = if D == 2 { 64 } else { 16 };
    let lattice = |side: Side| {
        let counts = std::array::from_fn(|d| if d == side.direction() { 1 } else { count });
        let point = |index: [usize; D]| {
            std::array::from_fn(|d| match case.domain.ranges[d] {
                [low, high] if d == side.direction() => side.end().pick(low, high),
                [low, high] => low + (high - low) * (index[d] as f64 + 0.5) / count as f64,
            })
        };
        (side, grid_core::indices(counts).map(point).collect())
    };
    let is_outflow =
        |side: &Side| matches!(case.problem.condition(*side), grid_core::Condition::Outflow);
    Side::all::<D>().filter(is_outflow).map(lattice).collect()
}

impl<const D: usize> Sample<D> {
    pub(crate) const IN_BODY: Self = Self { velocity: [f64::NAN; D], pressure: f64::NAN };

    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> + use<D> {
        self.velocity.into_iter().chain([self.pressure])
    }
}
