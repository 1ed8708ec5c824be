//! A component grid as the user gives it, and what lies beyond its faces.

use std::sync::Arc;

use geometry::fitting::Placed;
use geometry::{Frame, Solid};
use grid_core::{Axis, Grid, Mapping, Side};

use super::{MetricTerms, MovedCache};

/// A boundary of the fluid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Surface {
    /// A side of the background grid.
    Side(Side),
    /// The wall of a body. Bodies are numbered from 0, in the order in which they were listed.
    Body(usize),
}

impl From<Side> for Surface {
    fn from(side: Side) -> Self {
        Self::Side(side)
    }
}

/// What lies beyond one face of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Face {
    /// The fluid ends here.
    Boundary(Surface),
    /// Another grid, from which the outermost lines are interpolated.
    Overlap,
    /// The opposite face.
    Periodic,
}

/// How the coordinates of a grid lie in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// They are x, y and z.
    Cartesian,
    /// They are Cartesian in a translated and rotated frame, so they need no metrics.
    Turned,
    /// They are curvilinear.
    Curved,
}

/// The face of a grid that lies on a body.
#[derive(Clone, Debug)]
pub(crate) struct Wall<const D: usize> {
    pub(crate) side: Side,
    pub(crate) body: String,
    /// Shared by the grids of one body. Without it, the inside is found from the grid's faces.
    pub(crate) solid: Option<Arc<dyn Solid<D>>>,
}

/// A named, logically rectangular grid: the background, a patch, or a grid around a body.
///
/// The faces of the background are the sides of the domain. A face of any other grid is
/// interpolated, unless it is [periodic](Self::with_periodic), is a [wall](Self::with_wall), or lies on a
/// side of the domain.
#[derive(Clone, Debug)]
pub struct Component<const D: usize> {
    pub(crate) name: String,
    pub(crate) grid: Grid<D>,
    pub(crate) geometry: Geometry,
    pub(crate) periodic: Vec<usize>,
    pub(crate) wall: Option<Wall<D>>,
    pub(crate) origin: Origin,
    pub(crate) cache: Option<MovedCache<D>>,
    pub(crate) metric_terms: MetricTerms,
}

/// Where a mapping comes from. Only a user's is checked at every node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Library,
    User,
}

impl<const D: usize> Component<D> {
    /// A box along x, y and z. Its axes may be stretched.
    pub fn cartesian(name: impl Into<String>, axes: [Axis; D]) -> Self {
        Self::new(name.into(), Grid::new(axes), Geometry::Cartesian)
    }

    /// A box whose axes are measured in a translated and rotated frame.
    pub fn turned(name: impl Into<String>, axes: [Axis; D], frame: Frame<D>) -> Self {
        Self::new(name.into(), Grid::mapped(axes, frame), Geometry::Turned)
    }

    /// A grid whose axes are the coordinates of any mapping. [`Formula`](crate::Formula) makes one
    /// from positions alone. Assembly checks that the grid is not folded and the inverse is right.
    pub fn mapped(
        name: impl Into<String>,
        axes: [Axis; D],
        mapping: impl Mapping<D> + 'static,
    ) -> Self {
        let grid = Grid::mapped(axes, mapping);
        Self { origin: Origin::User, ..Self::new(name.into(), grid, Geometry::Curved) }
    }

    /// Joins the two ends of an axis, counted from 0.
    #[must_use]
    pub fn with_periodic(mut self, direction: usize) -> Self {
        self.periodic.push(direction);
        self
    }

    /// Makes one face the wall of a body, which takes the grid's name. The wall must be closed, or
    /// end on sides of the domain.
    #[must_use]
    pub fn with_wall(mut self, side: Side) -> Self {
        self.wall = Some(Wall { side, body: self.name.clone(), solid: None });
        self
    }

    /// A grid around a body, whose second axis is the distance from the wall.
    pub(crate) fn shell(
        name: String,
        axes: [Axis; D],
        mapping: impl Mapping<D> + 'static,
        body: &str,
        solid: Arc<dyn Solid<D>>,
    ) -> Self {
        let wall = Wall { side: Side::Bottom, body: body.to_owned(), solid: Some(solid) };
        Self { wall: Some(wall), ..Self::new(name, Grid::mapped(axes, mapping), Geometry::Curved) }
    }

    /// The shell around a shape that is its own mapping, periodic along the first axis.
    pub(crate) fn o_grid(
        name: &str,
        shape: impl Mapping<D> + Solid<D> + Copy + 'static,
        frame: Frame<D>,
        axes: [Axis; D],
    ) -> Self {
        let placed = Placed { frame, inner: shape };
        Self::shell(name.to_owned(), axes, placed.clone(), name, Arc::new(placed)).with_periodic(0)
    }

    fn new(name: String, grid: Grid<D>, geometry: Geometry) -> Self {
        const { assert!(D == 2 || D == 3, "grids have two or three dimensions") };
        Self {
            name,
            grid,
            geometry,
            periodic: Vec::new(),
            wall: None,
            origin: Origin::Library,
            cache: None,
            metric_terms: MetricTerms::default(),
        }
    }
}

/// A body, as hole cutting sees it.
#[derive(Debug)]
pub(crate) struct Obstacle<const D: usize> {
    pub(crate) name: String,
    pub(crate) solid: Arc<dyn Solid<D>>,
}
