//! Values and gradients between the nodes.

use std::array::from_fn;
use std::collections::BTreeSet;

use grid_core::Point;
use grid_core::vector::axpy;
use ranks::Route;

use crate::{Block, Composite, Node, NodeBox, SampleError, Site, Stencil};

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
    slopes: [(Stencil<D>, Point<D>); D],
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
        let terms = self.slopes.iter().filter(|_| self.is_own);
        terms.fold([0.0; D], |sum, (slope, gradient)| axpy(sum, slope.apply(values), *gradient))
    }
}

impl<const D: usize> Composite<D> {
    /// Prepares to sample at a position in the fluid or on its boundary.
    ///
    /// # Errors
    /// If the position lies in a body or outside the domain.
    pub fn probe(&self, position: Point<D>) -> Result<Probe<D>, SampleError> {
        let (block, site, first) = self.best_stencil(position)?;
        let (lines, width) = (block.lines(), block.order().width());
        let coordinates = site.map(|spot| spot.coordinate);
        let gradients = block.grid().coordinate_gradients(coordinates);
        let slope = |along: usize| {
            let weights = from_fn(|d| match d == along {
                true => lines[d].derivatives(first[d], width, coordinates[d])[0],
                false => lines[d].values(first[d], width, coordinates[d]),
            });
            (Stencil::with_weights(block, first, weights), gradients[along])
        };
        let middle = block.wrap(first.map(|index| index + block.order().reach() as isize));
        Ok(Probe {
            is_own: block.division().owns(middle),
            value: Stencil::new(block, &site, first),
            slopes: from_fn(slope),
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
            let stencil = found.map(|(block, site, first)| Stencil::new(block, &site, first));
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
    ) -> Result<(&Block<D>, Site<D>, Node<D>), SampleError> {
        let sites = self.blocks.iter().rev().filter_map(|block| {
            block.locate_within(position, WALL_SLACK).map(|site| (block, site))
        });
        let mut best = None;
        for (block, site) in sites {
            let usable = |first| block.whole_stencil(first, |slot| self.status[slot].has_value());
            let central = block.central_stencil(&site);
            if usable(central) {
                return Ok((block, site, central));
            }
            for (first, offset) in block.stencils(&site) {
                if best.as_ref().is_none_or(|&(least, _)| offset < least) && usable(first) {
                    best = Some((offset, (block, site, first)));
                }
            }
        }
        best.map(|(_, found)| found).ok_or_else(|| SampleError { position: position.into() })
    }
}
