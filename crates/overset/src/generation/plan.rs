//! The thickness, spacing and wall clustering asked of a body's grid, and the trait of the shapes that
//! generate one.

use std::fmt::Debug;

use geometry::{Frame, Outline, Shape as _, Solid};
use grid_core::vector::distance;
use grid_core::{Axis, Point};

use crate::error::AssemblyError;
use crate::grid::{Component, Order};

/// Cells at a wall are at least this many times thinner than the outermost ones.
const WALL_CLUSTERING: f64 = 2.5;
/// The fewest wall cells that span the least radius of curvature.
const CELLS_PER_RADIUS: f64 = 3.0;

/// In cells: a point this far inside a shape is on its surface, but for rounded digits.
const ON_SURFACE: f64 = 0.01;

/// A body in its own frame.
pub(crate) trait Shape<const D: usize>: Debug + Send + Sync {
    /// Points of the wall, at most `spacing` apart, and never so few that the shape is lost.
    fn wall_points(&self, spacing: f64, background: &Component<D>) -> Vec<Point<D>>;

    /// The distance of a point from the wall, or zero if it is inside.
    fn clearance(&self, point: Point<D>) -> f64;

    /// The directions along which the body's grid must match the background's cells.
    fn directions(&self) -> usize {
        D
    }

    fn fit(&self, plan: &Plan<D>) -> Result<Fitted<D>, AssemblyError>;
}

pub(crate) struct Fitted<const D: usize> {
    pub(crate) grids: Vec<Component<D>>,
    pub(crate) corners: Vec<RoundedCorner>,
    /// Absent if the wall is the body's own.
    pub(crate) wall: Option<FittedWall>,
}

impl<const D: usize> Fitted<D> {
    pub(crate) fn exact(grids: Vec<Component<D>>) -> Self {
        Self { grids, corners: Vec::new(), wall: None }
    }
}

/// What the grid of one body must be like.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a, const D: usize> {
    pub(crate) name: &'a str,
    pub(crate) frame: Frame<D>,
    pub(crate) options: Options,
    pub(crate) order: Order,
    pub(crate) background: &'a Component<D>,
    /// The longest cell of the grid that the body lies in.
    pub(crate) host_spacing: f64,
    /// The size of the outermost cells of the body's grid.
    pub(crate) spacing: f64,
}

impl<const D: usize> Plan<'_, D> {
    pub(crate) fn thickness(&self) -> f64 {
        self.options.thickness.unwrap_or(host_cells_across(self.order) * self.host_spacing)
    }

    /// The distance from the wall at which normals are one spacing apart. It is at least the size
    /// of the body, so that the angle between them halves with the spacing, which keeps the order.
    pub(crate) fn fan_distance(&self, size: f64) -> f64 {
        self.thickness().max(size)
    }

    /// Distances from the wall that grow geometrically, from cells that resolve the least radius of
    /// curvature to cells of the outer spacing.
    pub(crate) fn layers(&self, thickness: f64, least_radius: f64) -> Result<Axis, AssemblyError> {
        let automatic = WALL_CLUSTERING.max(CELLS_PER_RADIUS * self.spacing / least_radius);
        let growth = self.options.clustering.unwrap_or(automatic).ln().max(1e-9);
        let cells = (thickness / self.spacing * growth / -(-growth).exp_m1()).ceil();
        let cells = (cells as usize).max(2 * self.order.width());
        let fractions = Axis::uniform(0.0, 1.0, cells)?;
        let distance = |s: &f64| thickness * (growth * s).exp_m1() / growth.exp_m1();
        Ok(Axis::from_nodes(fractions.nodes().iter().map(distance))?)
    }
}

/// The thickness of a body's grid, in cells of the grid around it. The outer lines and their donor
/// stencils, then the donors' own stencils, just fit when they lie diagonally.
pub(crate) fn host_cells_across(order: Order) -> f64 {
    match order {
        Order::Second => 5.0,
        Order::Fourth => 9.0,
    }
}

/// What the user has fixed about a body's grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) cells_around: Option<usize>,
    pub(crate) thickness: Option<f64>,
    pub(crate) clustering: Option<f64>,
    pub(crate) corner_radius: Option<f64>,
}

/// A sharp corner of an outline, as the grid has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoundedCorner {
    /// The name of the body.
    pub body: String,
    /// Where the corner was.
    pub position: Point<2>,
    /// The radius of the arc that replaces it.
    pub radius: f64,
}

/// The wall of the grid around an outline, where the body was built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedWall {
    /// The name of the body.
    pub body: String,
    /// The shape that is solved.
    pub outline: Outline,
    /// The greatest distance between that and the shape that was given, with any corner radius that
    /// was asked for.
    pub deviation: f64,
    /// Where that is.
    pub position: Point<2>,
    /// The size of the grid's outermost cells, before any [refinement](crate::Builder::refinement).
    pub spacing: f64,
    pub(crate) given: Outline,
    pub(crate) mass: Mass,
}

/// Which shape gives a free body its mass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mass {
    OfGivenShape,
    /// As in the first release.
    OfWall,
}

impl FittedWall {
    /// The shape that has the body's mass, unless that is the wall's.
    #[doc(hidden)]
    pub fn massive_shape(&self) -> Option<&Outline> {
        (self.mass == Mass::OfGivenShape).then_some(&self.given)
    }

    /// The nearest point of the wall, for a position that the wall covers and the given shape does not.
    pub(crate) fn uncovered(&self, position: Point<2>) -> Option<Point<2>> {
        let depth = |shape: &Outline| {
            let nearest = shape.contains(position).then(|| shape.nearest(position))??.position;
            Some((nearest, distance(nearest, position)))
        };
        let is_in_fluid =
            || depth(&self.given).is_none_or(|depth| depth.1 <= ON_SURFACE * self.spacing);
        depth(&self.outline).filter(|_| is_in_fluid()).map(|depth| depth.0)
    }
}
