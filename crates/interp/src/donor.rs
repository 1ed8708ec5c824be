//! A grid that gives values, and the weights of its nodes at a point.

use std::array::from_fn;

use grid_core::{Grid, Point, indices, lagrange};

use crate::formula::Weights;
use crate::fourier::Angles;
use crate::{Error, Formula, Radial, six_point};

/// A grid to interpolate from, and the formula to use on it.
#[derive(Clone, Debug)]
pub struct Donor<const D: usize> {
    grid: Grid<D>,
    formula: Formula,
    holes: Vec<bool>,
    angles: Option<Angles>,
}

impl<const D: usize> Donor<D> {
    /// A donor with no holes.
    ///
    /// # Errors
    /// If the formula does not suit the grid.
    pub fn new(grid: Grid<D>, formula: Formula) -> Result<Self, Error> {
        let unsuited = |needs| Err(Error::Unsuited { formula, needs });
        let angles = match formula {
            Formula::SixPoint | Formula::Fourier(_) if D != 2 => return unsuited("two dimensions"),
            Formula::Lagrange(0 | 1) => return unsuited("a width of at least 2"),
            Formula::Fourier(_) => match grid.axes().last().and_then(Angles::new) {
                None => return unsuited("equal cells that span 2π on the second axis"),
                angles => angles,
            },
            _ => None,
        };
        Ok(Self { holes: vec![false; grid.shape().iter().product()], grid, formula, angles })
    }

    /// Marks the nodes that have no value. Stencils shift to avoid them.
    #[must_use]
    pub fn with_holes(self, is_hole: impl FnMut([usize; D]) -> bool) -> Self {
        Self { holes: self.grid.indices().map(is_hole).collect(), ..self }
    }

    /// The grid.
    pub fn grid(&self) -> &Grid<D> {
        &self.grid
    }

    /// The nodes that interpolate at a Cartesian position, as places in a flat slice, with their
    /// weights.
    ///
    /// # Errors
    /// If no stencil surrounds the position.
    pub fn weights(&self, position: Point<D>) -> Result<Vec<(usize, f64)>, Error> {
        let weights = self.grid.locate(position).and_then(|at| match self.formula {
            Formula::Bilinear => self.lagrange(at, 2),
            Formula::Lagrange(width) => self.lagrange(at, width),
            Formula::SixPoint => {
                self.grid.block_around(at, [2; D], |index| self.holes[self.place(index)])?;
                six_point::weights(self.grid.axes(), &at, &self.holes)
            }
            Formula::Fourier(radial) => self.fourier(&at, radial),
        });
        weights.ok_or_else(|| Error::NoDonor { position: position.into(), formula: self.formula })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.holes.len()
    }

    fn place(&self, index: [usize; D]) -> usize {
        let shape = self.grid.shape();
        (0..D).rev().fold(0, |place, d| place * shape[d] + index[d])
    }

    fn lagrange(&self, at: Point<D>, width: usize) -> Option<Weights> {
        let start =
            self.grid.block_around(at, [width; D], |index| self.holes[self.place(index)])?;
        let bases: [Vec<f64>; D] = from_fn(|d| {
            let nodes = &self.grid.axes()[d].nodes()[start[d]..][..width];
            (0..width).map(|k| lagrange::basis(nodes, k, at[d])).collect()
        });
        let entry = |k: [usize; D]| {
            (self.place(from_fn(|d| start[d] + k[d])), (0..D).map(|d| bases[d][k[d]]).product())
        };
        Some(indices([width; D]).map(entry).collect())
    }

    /// A ring with any hole in it cannot be used.
    fn fourier(&self, at: &[f64], radial: Radial) -> Option<Weights> {
        let (radii, around) = (self.grid.axes().first()?, self.angles.as_ref()?.weights(at[1]));
        let (width, pitch) = (if radial == Radial::Linear { 2 } else { 3 }, radii.nodes().len());
        let is_broken =
            |[ring]: [usize; 1]| (0..around.len()).any(|j| self.holes[ring + j * pitch]);
        let [first] = Grid::new([radii.clone()]).block_around([at[0]], [width], is_broken)?;
        let entry = |[k, j]: [usize; 2]| {
            let across = lagrange::basis(&radii.nodes()[first..][..width], k, at[0]);
            (first + k + j * pitch, across * around[j])
        };
        Some(indices([width, around.len()]).map(entry).collect())
    }
}
