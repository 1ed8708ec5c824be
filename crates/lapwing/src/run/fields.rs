//! The present flow as tables: at any points, and at the nodes of the grids.

use grid_core::{Field, Point};

use super::state::Run;
use crate::error::{Error, Failure};
use crate::method::Sample;
use crate::output::table::{COORDINATES, Table, VELOCITIES};

/// The flow at the nodes of one grid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridFields {
    /// The number of nodes along each direction of the grid.
    pub shape: Vec<usize>,
    /// A row for each node, the first index running fastest, with the columns of a
    /// [sample](crate::Simulation::sample). The flow is NaN in holes.
    pub nodes: Table,
}

impl<const D: usize> Run<D> {
    pub(super) fn sample(&self, points: &[&[f64]]) -> Result<Table, Error> {
        let checked = |&point: &&[f64]| {
            let finite =
                Point::<D>::try_from(point).ok().filter(|x| x.iter().all(|x| x.is_finite()));
            finite.ok_or_else(|| Failure::Point { point: point.to_vec(), dimensions: D })
        };
        Ok(self.samples(&points.iter().map(checked).collect::<Result<Vec<_>, _>>()?))
    }

    pub(super) fn samples(&self, points: &[Point<D>]) -> Table {
        let names = Sample::<D>::UNKNOWN.named().map(|(name, _)| name);
        let mut table = Table::new(COORDINATES.into_iter().take(D).chain(names));
        for (&point, sample) in points.iter().zip(self.solver.sample(points)) {
            let values = sample.unwrap_or(Sample::UNKNOWN).named().map(|(_, value)| value);
            table.push_row(point.into_iter().chain(values));
        }
        table
    }

    pub(super) fn fields(&self) -> Vec<GridFields> {
        let flow = self.solver.flow().collocated();
        let of_grid = |(k, pressure): (usize, &Field<D>)| {
            let grid = pressure.grid();
            let mut nodes = Table::new(COORDINATES.into_iter().take(D));
            grid.indices().for_each(|index| nodes.push_row(grid.node(index)));
            let scalars = VELOCITIES.into_iter().zip(flow.velocity());
            for (name, scalar) in scalars.chain([("p", flow.pressure())]) {
                let values = scalar.fields()[k].node_values().into_iter();
                let values = values.map(|value| value.unwrap_or(f64::NAN));
                nodes.columns.push((name.to_owned(), values.collect()));
            }
            GridFields { shape: grid.shape().into(), nodes }
        };
        flow.pressure().fields().iter().enumerate().map(of_grid).collect()
    }
}
