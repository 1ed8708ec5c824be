//! Listing the parts of a composite grid.

use grid_core::compiled_once;

use super::Composite;
use super::census::Census;
use super::specification::{Part, Specification, refined};
use crate::connectivity::check_sizes;
use crate::error::{AssemblyError, Remedy, check_size};
use crate::generation::{Body, fit_all};
use crate::grid::{Component, MetricTerms, Order};

/// The parts of a [`Composite`].
///
/// Grids of bodies take priority over patches, later patches over earlier ones, and all of them
/// over the background. Between two bodies the nearer wall decides.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<const D: usize>(Specification<D>);

impl<const D: usize> Composite<D> {
    /// Starts from the background grid, whose faces are the sides of the domain.
    pub fn builder(background: Component<D>) -> Builder<D> {
        Builder(Specification::new(background))
    }

    /// The same fluid at second order, on half as many cells each way, for a solver to start on. The
    /// bodies' grids are fitted anew, so corners are rounder, and all is where it was built. It is
    /// divided among the same ranks.
    ///
    /// # Errors
    /// If such grids are too coarse to be valid.
    pub fn coarsened(&self) -> Result<Self, AssemblyError> {
        Ok(Builder(self.specification.coarsened()?).build()?.divided(self.ranks()))
    }
}

impl<const D: usize> Builder<D> {
    /// Sets the order of the differences that the grid will carry. The default is second.
    pub fn order(self, order: Order) -> Self {
        Self(Specification { order, ..self.0 })
    }

    /// Sets where the metric terms of curved grids come from.
    pub fn metric_terms(self, metric_terms: MetricTerms) -> Self {
        Self(Specification { metric_terms, ..self.0 })
    }

    /// Adds a body, whose grid is made automatically.
    pub fn body(mut self, body: Body<D>) -> Self {
        self.0.others.push(Part::Body(body));
        self
    }

    /// Adds a patch, or a grid with a wall.
    pub fn component(mut self, component: Component<D>) -> Self {
        self.0.others.push(Part::Grid(component));
        self
    }

    /// Multiplies the cells of every grid along every axis, and changes nothing else: thicknesses
    /// and rounded corners stay. Such grids are the ones to measure an order of convergence on.
    pub fn refinement(self, refinement: f64) -> Self {
        Self(Specification { refinement, ..self.0 })
    }

    /// The [slots](Composite::slots) that [`Self::build`] would give the background, and then each
    /// body or component as it was listed. It allocates nothing for them.
    ///
    /// # Errors
    /// If bodies intersect or lie outside the domain, or a size makes no sense.
    #[doc(hidden)]
    pub fn planned_slots(&self) -> Result<Vec<f64>, AssemblyError> {
        compiled_once!(Specification::census, fn(&Specification<D>) -> Census)(&self.0)
    }

    /// Fits grids to the bodies, cuts the holes and finds the donors.
    ///
    /// # Errors
    /// If bodies intersect or lie outside the domain, a size makes no sense, or the grids cannot
    /// cover the fluid.
    pub fn build(&self) -> Result<Composite<D>, AssemblyError> {
        compiled_once!(
            Specification::fit_and_assemble,
            fn(&Specification<D>) -> Result<Composite<D>, AssemblyError>
        )(&self.0)
    }
}

impl<const D: usize> Specification<D> {
    fn fit_and_assemble(&self) -> Result<Composite<D>, AssemblyError> {
        check_size(&self.background.name, "refinement", self.refinement)?;
        let (mut hosts, mut bodies) = (vec![&self.background], Vec::new());
        for part in &self.others {
            match part {
                Part::Grid(component) if component.wall.is_none() => hosts.push(component),
                Part::Grid(_) => {}
                Part::Body(body) => bodies.push(body),
            }
        }
        check_sizes(hosts.iter().copied(), self.order)?;
        let (fitted, narrowest) = fit_all(&bodies, &hosts, self.order)?;
        let corners = fitted.iter().flat_map(|body| body.corners.clone()).collect();
        let walls = fitted.iter().filter_map(|body| body.wall.clone()).collect();
        let mut fitted = fitted.into_iter();
        let grids = self.others.iter().flat_map(|part| match part {
            Part::Grid(component) => vec![component.clone()],
            Part::Body(_) => fitted.next().map_or(Vec::new(), |body| body.grids),
        });
        let grids = [self.background.clone()].into_iter().chain(grids);
        let grids = grids.map(|grid| Component { metric_terms: self.metric_terms, ..grid });
        let components =
            grids.map(|grid| refined(grid, self.refinement)).collect::<Result<Vec<_>, _>>()?;
        match (Composite::assemble(components, self), narrowest.filter(|gap| gap.room() < 1.0)) {
            (Ok(composite), _) => Ok(Composite { corners, walls, ..composite }),
            (Err(AssemblyError::Invalid { remedy: Remedy::MoreOverlap, .. }), Some(gap)) => {
                Err(gap.into_error())
            }
            (Err(error), _) => Err(error),
        }
    }
}
