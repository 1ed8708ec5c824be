//! The pictures of a run.

use flow_io::Snapshot;
use flow_io::plot::{Chart, FlowPlot, Scale};
use rayon::prelude::*;

use super::state::Run;
use crate::case::Goal;
use crate::error::Error;
use crate::output::file::{File, QUANTITIES, planes};
use crate::output::folder::Folder;
use crate::text::brief;

/// More curves than those of so many bodies could not be told apart.
const CHARTED_BODIES: usize = 3;

impl<const D: usize> Run<D> {
    pub(super) fn write_plots(&self, snapshot: &Snapshot<D>, folder: &Folder) -> Result<(), Error> {
        let case = &*self.case;
        let is_steady = case.solve.goal == Goal::Steady;
        let title = if is_steady {
            case.name.clone()
        } else {
            format!("{} at time {}", case.name, brief(self.histories.time()))
        };
        let mut charts = vec![(File::ResidualPlot, self.residual_chart())];
        charts.extend(
            (!is_steady && !case.bodies.is_empty()).then(|| (File::ForcePlot, self.force_chart())),
        );
        let (view, name) = (case.output.view, &case.name);
        let ranks = &case.comm;
        let cut = |&plane| (plane, FlowPlot::among(ranks, snapshot, view.in_plane(plane)));
        // Ranks have to take the planes in one order.
        let plots: Vec<_> = match ranks.is_alone() {
            true => planes::<D>().par_iter().map(cut).collect(),
            false => planes::<D>().iter().map(cut).collect(),
        };
        let flows = plots.par_iter().flat_map(|&(plane, ref plot)| {
            let write = |&(quantity, _): &_| {
                plot.write(folder.path_of(File::FlowPlot(quantity, plane)), quantity, &title)
            };
            QUANTITIES.par_iter().map(write).collect::<Vec<_>>()
        });
        let charts =
            charts.par_iter().map(|(file, chart)| chart.write(folder.path_of(*file), name));
        ranks.on_first(|| Ok(flows.chain(charts).collect::<Result<(), _>>()?)).map(drop)
    }

    fn residual_chart(&self) -> Chart {
        let across = if self.case.solve.goal == Goal::Steady { "step" } else { "time" };
        let points = self.histories.clock(across).iter().zip(self.histories.clock("residual"));
        let points = points.map(|(&x, &residual)| [x, residual]);
        Chart::new(across, "residual", Scale::Logarithmic).with_curve("residual", points)
    }

    fn force_chart(&self) -> Chart {
        let (unit, up, names) = match self.case.unit_force() {
            Some(unit) => (unit, "force coefficient", ["drag", "lift", "side force"]),
            None => (1.0, "force", ["x", "y", "z"]),
        };
        let curves = self
            .case
            .bodies
            .iter()
            .take(CHARTED_BODIES)
            .flat_map(|body| (0..D).map(move |d| (body, d)));
        curves.fold(Chart::new("time", up, Scale::Settled), |chart, (body, d)| {
            let points =
                self.histories.force(&body.name, d, unit).into_iter().map(<[f64; 2]>::from);
            chart.with_curve(&format!("{}, {}", body.name, names[d]), points)
        })
    }
}
