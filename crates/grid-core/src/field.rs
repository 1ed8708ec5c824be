//! Values at the nodes of one grid, and their interpolant.

use std::array::from_fn;

use ndarray::{ArrayD, ArrayViewD, IxDyn, ShapeBuilder};

use crate::grid::indices;
use crate::{Grid, Point, lagrange};

/// Cubic interpolation keeps the order of any scheme up to the fourth.
const WIDTH: usize = 4;

/// A number at each node of a [`Grid`], some of which may lie in holes.
///
/// A staggered field is a field on a [staggered grid](Grid::staggered).
#[derive(Clone, Debug)]
pub struct Field<const D: usize> {
    grid: Grid<D>,
    values: ArrayD<f64>,
    holes: Option<ArrayD<bool>>,
}

/// A point lies outside the flow.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no grid covers the point {position:?}: give a point in the fluid or on its boundary")]
#[non_exhaustive]
pub struct OutsideError {
    /// The point.
    pub position: Vec<f64>,
}

/// An array does not fit its grid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the array has shape {found:?}: give one value per node, {expected:?}, with x first")]
#[non_exhaustive]
pub struct ShapeError {
    /// The number of nodes along each axis.
    pub expected: Vec<usize>,
    /// The shape of the array.
    pub found: Vec<usize>,
}

/// The block of nodes that interpolates at one point.
struct Stencil<const D: usize> {
    coordinates: Point<D>,
    start: [usize; D],
    width: [usize; D],
}

impl<const D: usize> Field<D> {
    /// The field with these values, indexed `[i, j, …]` with x first.
    ///
    /// # Errors
    /// If the array's shape is not the grid's.
    pub fn new(grid: Grid<D>, values: ArrayD<f64>) -> Result<Self, ShapeError> {
        if values.shape() != grid.shape() {
            return Err(ShapeError { expected: grid.shape().into(), found: values.shape().into() });
        }
        Ok(Self { grid, values, holes: None })
    }

    /// The field with `value(index)` at each node.
    pub fn from_indices(grid: Grid<D>, value: impl FnMut([usize; D]) -> f64) -> Self {
        Self { values: tabulate(&grid, value), grid, holes: None }
    }

    /// The field with these values, in the order of [`Grid::indices`]. Missing ones are NaN.
    pub fn from_values(grid: Grid<D>, values: impl IntoIterator<Item = f64>) -> Self {
        let shape = IxDyn(&grid.shape()).f();
        let mut values = values.into_iter();
        let values = ArrayD::from_shape_simple_fn(shape, || values.next().unwrap_or(f64::NAN));
        Self { grid, values, holes: None }
    }

    /// The field with `value(position)` at each node.
    pub fn from_fn(grid: Grid<D>, mut value: impl FnMut(Point<D>) -> f64) -> Self {
        Self::from_indices(grid.clone(), |index| value(grid.node(index)))
    }

    /// Marks the nodes that lie outside the fluid. Their values are never read.
    #[must_use]
    pub fn with_holes(mut self, is_hole: impl FnMut([usize; D]) -> bool) -> Self {
        let holes = tabulate(&self.grid, is_hole);
        self.holes = holes.fold(false, |any, &hole| any | hole).then_some(holes);
        self
    }

    /// The grid.
    pub fn grid(&self) -> &Grid<D> {
        &self.grid
    }

    /// All values, those in holes too, indexed `[i, j, …]` with x first.
    pub fn values(&self) -> ArrayViewD<'_, f64> {
        self.values.view()
    }

    /// The value at a node, unless it is in a hole or beyond the grid.
    pub fn get(&self, index: [usize; D]) -> Option<f64> {
        let value = *self.values.get(&index[..])?;
        self.holes.as_ref().is_none_or(|holes| !holes[&index[..]]).then_some(value)
    }

    /// The position and value of every node outside the holes.
    pub fn points(&self) -> impl Iterator<Item = (Point<D>, f64)> {
        self.grid.indices().filter_map(|index| Some((self.grid.node(index), self.get(index)?)))
    }

    /// The value at any point, by cubic interpolation.
    ///
    /// # Errors
    /// If the point is beyond the grid or in a hole.
    pub fn at(&self, position: Point<D>) -> Result<f64, OutsideError> {
        Ok(self.interpolate(&self.stencil(position)?, None))
    }

    /// The Cartesian gradient of the interpolant at any point.
    ///
    /// # Errors
    /// If the point is beyond the grid or in a hole.
    pub fn gradient_at(&self, position: Point<D>) -> Result<Point<D>, OutsideError> {
        let stencil = self.stencil(position)?;
        let derivatives: Point<D> = from_fn(|d| self.interpolate(&stencil, Some(d)));
        let Some(mapping) = self.grid.mapping() else { return Ok(derivatives) };
        let gradients = mapping.coordinate_gradients(stencil.coordinates);
        Ok(from_fn(|d| (0..D).map(|a| derivatives[a] * gradients[a][d]).sum()))
    }

    /// The most central block of nodes that surrounds the point and avoids the holes. It narrows
    /// only where no full block fits.
    fn stencil(&self, position: Point<D>) -> Result<Stencil<D>, OutsideError> {
        let outside = || OutsideError { position: position.into() };
        let coordinates = self.grid.locate(position).ok_or_else(outside)?;
        let is_hole =
            |index: [usize; D]| self.holes.as_ref().is_some_and(|holes| holes[&index[..]]);
        let block = |most: usize| {
            let width = self.grid.shape().map(|nodes| nodes.min(most));
            let start = self.grid.block_around(coordinates, width, is_hole)?;
            Some(Stencil { coordinates, start, width })
        };
        (2..=WIDTH).rev().find_map(block).ok_or_else(outside)
    }

    /// The interpolant, or its derivative along one axis.
    fn interpolate(&self, stencil: &Stencil<D>, along: Option<usize>) -> f64 {
        let weights: [[f64; WIDTH]; D] = from_fn(|d| {
            let nodes = &self.grid.axes()[d].nodes()[stencil.start[d]..][..stencil.width[d]];
            match along == Some(d) {
                true => lagrange::weights::<2, WIDTH>(nodes, stencil.coordinates[d])[1],
                false => lagrange::weights::<1, WIDTH>(nodes, stencil.coordinates[d])[0],
            }
        });
        let term = |k: [usize; D]| {
            let index: [usize; D] = from_fn(|d| stencil.start[d] + k[d]);
            self.values[&index[..]] * (0..D).map(|d| weights[d][k[d]]).product::<f64>()
        };
        indices(stencil.width).map(term).sum()
    }

    pub(crate) fn holes(&self) -> Option<&ArrayD<bool>> {
        self.holes.as_ref()
    }

    /// Other values on the same nodes, in the order of [`Grid::indices`].
    pub(crate) fn with_values(&self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { holes: self.holes.clone(), ..Self::from_values(self.grid.clone(), values) }
    }

    pub(crate) fn map_values(&mut self, f: impl Fn(f64) -> f64) {
        self.values.mapv_inplace(f);
    }
}

/// An array over the nodes, contiguous along x like the solvers' own rows.
fn tabulate<T, const D: usize>(grid: &Grid<D>, mut f: impl FnMut([usize; D]) -> T) -> ArrayD<T> {
    let mut nodes = indices(grid.shape());
    ArrayD::from_shape_simple_fn(IxDyn(&grid.shape()).f(), || f(nodes.next().unwrap_or([0; D])))
}
