//! Probes: interpolated values and gradients at any point of the fluid.

use std::array::from_fn;
use std::collections::BTreeSet;

use geometry::Frame;
use grid_core::Point;
use grid_core::vector::axpy;
use ranks::Route;

use crate::composite::Composite;
use crate::connectivity::Stencil;
use crate::error::SampleError;
use crate::generation::FittedWall;
use crate::grid::{Block, Location, Node, NodeBox};

/// A point meant to be on a wall may be this far behind it, in cells.
const WALL_SLACK: f64 = 0.05;

/// The weights that give the value and the gradient of any function at one position.
///
/// Among ranks, one reads them and the others get zero. So the sum over the ranks is the answer.
#[derive(Clone, Debug)]
pub struct Probe<const D: usize> {
    is_own: bool,
    value: Stencil<D>,
    /// The derivative along each coordinate, and that coordinate's gradient.
    derivatives: [(Stencil<D>, Point<D>); D],
}

impl<const D: usize> Probe<D> {
    /// Whether this rank is the one that reads it.
    pub fn is_own(&self) -> bool {
        self.is_own
    }

    /// The value, to one order more than the grid's.
    ///
    /// # Panics
    /// If `values` is shorter than [`Composite::slots`].
    pub fn value(&self, values: &[f64]) -> f64 {
        if self.is_own { self.value.apply(values) } else { 0.0 }
    }

    /// The gradient, to the order of the grid.
    ///
    /// # Panics
    /// If `values` is shorter than [`Composite::slots`].
    pub fn gradient(&self, values: &[f64]) -> Point<D> {
        let terms = self.derivatives.iter().filter(|_| self.is_own);
        terms.fold([0.0; D], |sum, (derivative, gradient)| {
            axpy(sum, derivative.apply(values), *gradient)
        })
    }
}

impl<const D: usize> Composite<D> {
    /// Prepares to sample at a position in the fluid or on its boundary.
    ///
    /// # Errors
    /// If the position lies in a body or outside the domain.
    pub fn probe(&self, position: Point<D>) -> Result<Probe<D>, SampleError> {
        let (block, location, first) = self.best_stencil(position)?;
        let (lines, width) = (block.lines(), block.order().width());
        let coordinates = location.map(|at| at.coordinate);
        let gradients = block.grid().coordinate_gradients(coordinates);
        let derivative = |along: usize| {
            let weights = from_fn(|d| match d == along {
                true => lines[d].derivatives(first[d], width, coordinates[d])[0],
                false => lines[d].values(first[d], width, coordinates[d]),
            });
            (Stencil::with_weights(block, first, weights), gradients[along])
        };
        let middle = block.wrap(first.map(|index| index + block.order().reach() as isize));
        Ok(Probe {
            is_own: block.partition().owns(middle),
            value: Stencil::new(block, &location, first),
            derivatives: from_fn(derivative),
        })
    }

    /// Shows `visit` the value of each function at each position, or nothing outside the fluid. Each
    /// rank may ask for positions of its own, and fetches what it needs. Collective.
    ///
    /// # Panics
    /// If a function is shorter than [`Self::slots`].
    pub fn sample(
        &self,
        functions: &mut [&mut [f64]],
        positions: impl Iterator<Item = Point<D>> + Clone,
        mut visit: impl FnMut(Option<&[f64]>),
    ) {
        let stencils = || positions.clone().map(|position| self.best_stencil(position).ok());
        if !self.ranks().is_alone() {
            let mut rows = BTreeSet::new();
            for (block, _, first) in stencils().flatten() {
                let nodes = NodeBox::cube(first, block.order().width()).slice(0, 0).iter();
                let slots = nodes.map(|node| block.layout().row(block.wrap(node)));
                rows.extend(slots.map(|row| (row.start, row.end)));
            }
            let wanted = rows.into_iter().map(|(start, end)| (self.owner(start), start..end));
            Route::new(self.ranks(), wanted).fetch(functions);
        }
        let mut values = vec![0.0; functions.len()];
        for found in stencils() {
            let stencil =
                found.map(|(block, location, first)| Stencil::new(block, &location, first));
            visit(stencil.map(|stencil| {
                values.iter_mut().zip(&*functions).for_each(|(value, f)| *value = stencil.apply(f));
                &values[..]
            }));
        }
    }

    /// The most central stencil of nodes in use, on the last grid that has one.
    pub(crate) fn best_stencil(
        &self,
        position: Point<D>,
    ) -> Result<(&Block<D>, Location<D>, Node<D>), SampleError> {
        self.stencil_in_grids(position).or_else(|error| {
            // The wall of a tip or a plate stands a little outside the user's surface.
            let at_rest = |wall: &&FittedWall| {
                self.blocks_named(&wall.body).all(|k| {
                    self.components[k]
                        .cache
                        .as_ref()
                        .is_none_or(|cache| cache.frame == Frame::at([0.0; D]))
                })
            };
            let on_wall = self
                .walls
                .iter()
                .filter(at_rest)
                .find_map(|wall| wall.uncovered([position[0], position[1]]));
            on_wall
                .and_then(|point| self.stencil_in_grids(from_fn(|d| point[d % 2])).ok())
                .ok_or(error)
        })
    }

    fn stencil_in_grids(
        &self,
        position: Point<D>,
    ) -> Result<(&Block<D>, Location<D>, Node<D>), SampleError> {
        let locations = self.blocks.iter().rev().filter_map(|block| {
            block.locate_within(position, WALL_SLACK).map(|location| (block, location))
        });
        let mut best = None;
        for (block, location) in locations {
            let usable = |first| block.stencil_all(first, |slot| self.status[slot].has_value());
            let central = block.central_stencil(&location);
            if usable(central) {
                return Ok((block, location, central));
            }
            for (first, offset) in block.stencils(&location) {
                if best.as_ref().is_none_or(|&(least, _)| offset < least) && usable(first) {
                    best = Some((offset, (block, location, first)));
                }
            }
        }
        best.map(|(_, found)| found).ok_or_else(|| SampleError { position: position.into() })
    }
}
