//! The files of a run that has a folder: frames, checkpoints and histories on the way, and all
//! the rest at the end.

use flow_io::vtk::Series;
use flow_io::{Snapshot, write_npz};
use grid_core::Flow;

use super::schedule::CheckpointTimer;
use super::state::Run;
use super::summary::Summary;
use crate::communicator::Communicator;
use crate::error::Error;
use crate::output::file::File;
use crate::output::folder::Folder;

pub(super) struct Writer {
    folder: Folder,
    /// The frames that `every` asked for.
    series: Series,
    timer: CheckpointTimer,
    has_summary: bool,
}

impl Writer {
    /// Goes on from earlier frames, without those that the user has deleted.
    pub(super) fn new(
        folder: Folder,
        mut frames: Vec<(f64, usize)>,
        comm: &Communicator,
    ) -> Result<Self, Error> {
        comm.on_first(|| folder.remove(&File::Summary.name()))?;
        let empty = Series::new(File::Series.name());
        for (frame, (_, grids)) in frames.iter_mut().enumerate() {
            let is_lost = |grid| !folder.path().join(empty.piece_name(frame, grid)).exists();
            if comm.any(comm.is_first() && (0..*grids).any(is_lost)) {
                *grids = 0;
            }
        }
        let series = Series::resumed(folder.path_of(File::Series), frames);
        Ok(Self { folder, series, timer: CheckpointTimer::new(), has_summary: false })
    }

    pub(super) fn before_step<const D: usize>(&mut self, run: &Run<D>) -> Result<(), Error> {
        // The summary of a run that was cancelled would now be out of date.
        if std::mem::take(&mut self.has_summary) {
            run.case.comm.on_first(|| self.folder.remove(&File::Summary.name()))?;
        }
        let is_first = run.histories.steps() == 0 && self.series.frames().is_empty();
        if is_first && run.case.output.every.is_some() { self.write_frame(run) } else { Ok(()) }
    }

    pub(super) fn after_step<const D: usize>(
        &mut self,
        run: &Run<D>,
        has_frame: bool,
    ) -> Result<(), Error> {
        if has_frame {
            self.write_frame(run)?;
        }
        self.timer.when_due(&run.case.comm, || save(run, &self.folder, &self.series))
    }

    /// Saves whatever was reached, the checkpoint first.
    pub(super) fn write_results<const D: usize>(
        &mut self,
        run: &Run<D>,
        flow: &Flow<D>,
    ) -> Result<(), Error> {
        save(run, &self.folder, &self.series)?;
        let (output, comm) = (&run.case.output, &run.case.comm);
        for line in &output.lines {
            let samples = run.samples(&line.points().collect::<Vec<_>>());
            comm.on_first(|| samples.write_csv(&self.folder.path_of(File::Line(&line.name))))?;
        }
        if !(output.has_fields || output.has_plots) {
            return Ok(());
        }
        let snapshot = Snapshot::new(flow);
        if output.has_fields {
            let is_present = |&(time, grids): &_| time == run.histories.time() && grids > 0;
            if !self.series.frames().last().is_some_and(is_present) {
                // A run that goes on replaces this frame, so the series itself does not count it.
                push_frame(run, &snapshot, &mut self.folder, &mut self.series.clone())?;
            }
            let file = if comm.is_alone() { File::Arrays } else { File::RankArrays(comm.rank()) };
            comm.agree(write_npz(self.folder.path_of(file), &snapshot).map_err(Error::from))?;
        }
        if output.has_plots { run.write_plots(&snapshot, &self.folder) } else { Ok(()) }
    }

    /// Also notes in the summary which files there are.
    pub(super) fn write_summary<const D: usize>(
        &mut self,
        run: &Run<D>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        self.has_summary = true;
        summary.files = Some(super::report::files(self.folder.path(), &File::of_run(&run.case)));
        run.case.comm.on_first(|| self.folder.write_json(File::Summary, summary)).map(drop)
    }

    fn write_frame<const D: usize>(&mut self, run: &Run<D>) -> Result<(), Error> {
        if !run.case.output.has_fields {
            return Ok(());
        }
        push_frame(run, &Snapshot::new(&run.solver.flow()), &mut self.folder, &mut self.series)
    }
}

/// Writes the checkpoint, and then the histories.
fn save<const D: usize>(run: &Run<D>, folder: &Folder, series: &Series) -> Result<(), Error> {
    run.write_checkpoint(&folder.path_of(File::Checkpoint), series.frames())?;
    let write = |history| {
        run.histories.table(history, &run.case).write_csv(&folder.path_of(File::History(history)))
    };
    run.case
        .comm
        .on_first(|| crate::output::file::histories(&run.case).try_for_each(write))
        .map(drop)
}

fn push_frame<const D: usize>(
    run: &Run<D>,
    snapshot: &Snapshot<D>,
    folder: &mut Folder,
    series: &mut Series,
) -> Result<(), Error> {
    let comm = &run.case.comm;
    let (frame, starts) = (series.frames().len(), comm.starts(snapshot.grids()));
    let (first, grids) = (starts[comm.rank()], starts[comm.count()]);
    comm.on_first(|| folder.record((0..grids).map(|grid| series.piece_name(frame, grid))))?;
    comm.agree(series.write_pieces(first, snapshot).map_err(Error::from))?;
    series.add_frame(run.histories.time(), grids);
    comm.on_first(|| Ok(series.write_index()?)).map(drop)
}
