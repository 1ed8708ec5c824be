//! What a run asks of any method.

use flow_io::plot::GridPlot;
use grid_core::{Flow, Loads, NarrowPeak, Point, Progress, Side};
use overset::{FittedWall, RoundedCorner};
use splitstep::{ArrayLayout, State};

use crate::case::{Body, ParsedCase};
use crate::output::table::{COORDINATES, VELOCITIES};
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
    pub(crate) fn at_rest(body: &Body<D>) -> Self {
        let angle = [0.0, 0.0, if D == 2 { body.radians.to_degrees() } else { 0.0 }];
        Self { center: body.shape.center, velocity: [0.0; D], angle, spin: [0.0; 3] }
    }

    /// Its columns in `trajectories.csv`.
    pub(crate) fn named(self) -> impl Iterator<Item = (&'static str, f64)> {
        let [angle, spin] = match D {
            2 => [["", "", "angle"], ["", "", "spin"]],
            _ => [["angle_x", "angle_y", "angle_z"], ["spin_x", "spin_y", "spin_z"]],
        };
        (COORDINATES.into_iter().zip(self.center))
            .chain(axial::<D, _>(angle.into_iter().zip(self.angle)))
            .chain(VELOCITIES.into_iter().zip(self.velocity))
            .chain(axial::<D, _>(spin.into_iter().zip(self.spin)))
    }
}

/// Those of the three components of an axial vector that can differ from zero: in 2D, only z.
pub(crate) fn axial<const D: usize, T>(
    all: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = T> {
    all.into_iter().skip(if D == 2 { 2 } else { 0 })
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
    /// The greatest in the flow.
    pub(crate) speed: f64,
    pub(crate) doubts: Doubts,
}

/// What a method knows against its own results.
#[derive(Default)]
pub(crate) struct Doubts {
    /// The fraction of the nodes at which the flow is too fine for the grid.
    pub(crate) unresolved: f64,
    pub(crate) narrow_peaks: Vec<NarrowPeak>,
    /// The stable limit when a fixed step first exceeded it.
    pub(crate) exceeded_limit: Option<f64>,
    /// Data that came and went too quickly for a fixed step, and when.
    pub(crate) missed_data: Option<(String, f64)>,
}

/// The grids that a method has made.
pub(crate) struct Grids {
    pub(crate) count: usize,
    /// In use.
    pub(crate) points: usize,
    pub(crate) corners: Vec<RoundedCorner>,
    pub(crate) walls: Vec<FittedWall>,
}

/// The arrays of a state end to end, in parts. Every rank takes them all, and the first gets them.
pub(crate) type StateParts<'a> = Box<dyn Iterator<Item = Vec<f64>> + 'a>;

/// Any method, on one case. Its pressures are physical, with zero mean if no side is an outflow.
/// All ranks get the same readings and samples, and each its own pieces of the flow.
pub(crate) trait Solver<const D: usize>: Send {
    /// One step toward a time, or toward the steady state if the method has no time.
    fn step(&mut self, stop: f64) -> Result<Progress, SolverError>;

    fn reading(&self) -> Reading<D>;

    /// The flow at each point that lies in the fluid.
    fn sample(&self, points: &[Point<D>]) -> Vec<Option<Sample<D>>>;

    fn flow(&self) -> Flow<D>;

    /// The arrays that a run needs to go on from here. A method that has none starts again.
    fn state_layout(&self) -> Vec<ArrayLayout> {
        Vec::new()
    }

    fn state_parts(&self) -> StateParts<'_> {
        Box::new(std::iter::empty())
    }

    fn restore(&mut self, _: &State) -> Result<(), SolverError> {
        Ok(())
    }

    fn grids(&self) -> Grids;

    fn picture(&self) -> GridPlot<D>;

    /// Which grid of the [picture](Self::picture) each patch of the [flow](Self::flow) lies on.
    fn held_grids(&self) -> Vec<usize> {
        (0..self.grids().count).collect()
    }
}

/// An even lattice of points on each outflow side.
pub(super) fn outlets<const D: usize>(case: &ParsedCase<D>) -> Vec<(Side, Vec<Point<D>>)> {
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
    /// Outside the fluid.
    pub(crate) const UNKNOWN: Self = Self { velocity: [f64::NAN; D], pressure: f64::NAN };

    /// Its columns in `probes.csv` and in the file of a line.
    pub(crate) fn named(self) -> impl Iterator<Item = (&'static str, f64)> {
        VELOCITIES.into_iter().zip(self.velocity).chain([("p", self.pressure)])
    }
}
