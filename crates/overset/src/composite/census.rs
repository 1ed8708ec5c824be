//! The sizes of a composite's grids, found without assembling it.

use super::specification::{Part, Specification};
use crate::error::{AssemblyError, check_size};
use crate::generation::fit_all;
use crate::grid::Component;

/// For the background and then each part as it was listed, the slots of its grids.
pub(super) type Census = Result<Vec<f64>, AssemblyError>;

impl<const D: usize> Specification<D> {
    /// Fitting a body makes only the axes of its grids, and the points of its wall.
    pub(super) fn census(&self) -> Census {
        check_size(&self.background.name, "refinement", self.refinement)?;
        let (mut hosts, mut bodies) = (vec![&self.background], Vec::new());
        for part in &self.others {
            match part {
                Part::Grid(component) => {
                    hosts.extend(component.wall.is_none().then_some(component))
                }
                Part::Body(body) => bodies.push(body),
            }
        }
        crate::connectivity::check_sizes(hosts.iter().copied(), self.order)?;
        let mut fitted = fit_all(&bodies, &hosts, self.order)?.0.into_iter();
        let beyond_cells = (1 + 2 * self.order.reach()) as f64;
        let slots = |component: &Component<D>| {
            let along = |cells: usize| (cells as f64 * self.refinement).round() + beyond_cells;
            component.grid.cells().map(along).iter().product::<f64>()
        };
        let others = self.others.iter().map(|part| match part {
            Part::Grid(component) => slots(component),
            Part::Body(_) => fitted.next().map_or(0.0, |body| body.grids.iter().map(slots).sum()),
        });
        Ok(std::iter::once(slots(&self.background)).chain(others).collect())
    }
}
