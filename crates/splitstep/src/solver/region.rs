//! Where a flow is solved.

use std::sync::Arc;

use grid_core::{Grid, Problem};
use overset::{Component, Composite};

use crate::Error;
use crate::boundary::periodic_directions;

/// What a solver takes as its grid: a [`Composite`], which may be shared, or a Cartesian [`Grid`].
///
/// A `Grid` gets the scheme of second order, and is periodic where the problem is.
#[derive(Clone, Debug)]
pub struct Region<const D: usize>(Source<D>);

#[derive(Clone, Debug)]
enum Source<const D: usize> {
    Overlapping(Arc<Composite<D>>),
    Single(Grid<D>),
}

impl<const D: usize> Region<D> {
    pub(crate) fn composite(self, problem: &Problem<D>) -> Result<Arc<Composite<D>>, Error> {
        let grid = match self.0 {
            Source::Overlapping(composite) => return Ok(composite),
            Source::Single(grid) => grid,
        };
        grid.check_cartesian(1, 0)?;
        let periodic = periodic_directions(problem);
        let background = Component::cartesian("background", grid.axes().clone());
        Ok(Arc::new(
            Composite::builder(periodic.fold(background, Component::with_periodic)).build()?,
        ))
    }
}

impl<const D: usize> From<&Grid<D>> for Region<D> {
    fn from(grid: &Grid<D>) -> Self {
        Self(Source::Single(grid.clone()))
    }
}

impl<const D: usize> From<Arc<Composite<D>>> for Region<D> {
    fn from(composite: Arc<Composite<D>>) -> Self {
        Self(Source::Overlapping(composite))
    }
}

impl<const D: usize> From<Composite<D>> for Region<D> {
    fn from(composite: Composite<D>) -> Self {
        Arc::new(composite).into()
    }
}
