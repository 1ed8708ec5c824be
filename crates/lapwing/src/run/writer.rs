//! The files of a run that has a folder: frames, checkpoints and histories on the way, and all
//! the rest at the end.

use flow_io::{Snapshot, write_npz};
use grid_core::Flow;

use super::frames::{FrameRecord, Frames};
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
    frames: Frames,
    timer: CheckpointTimer,
    has_summary: bool,
}

impl Writer {
    pub(super) fn new(
        folder: Folder,
        earlier: FrameRecord,
        comm: &Communicator,
    ) -> Result<Self, Error> {
        comm.on_first(|| folder.remove(&File::Summary.name()))?;
        let frames = Frames::new(&folder, earlier, comm);
        Ok(Self { folder, frames, timer: CheckpointTimer::new(), has_summary: false })
    }

    pub(super) fn folder(&self) -> &Folder {
        &self.folder
    }

    pub(super) fn before_step<const D: usize>(&mut self, run: &Run<D>) -> Result<(), Error> {
        // The summary of a run that was cancelled would now be out of date.
        if std::mem::take(&mut self.has_summary) {
            run.case.comm.on_first(|| self.folder.remove(&File::Summary.name()))?;
        }
        let is_first = run.histories.steps() == 0 && self.frames.is_empty();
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
        self.timer.when_due(&run.case.comm, || {
            self.frames.sync(&self.folder, &run.case.comm)?;
            run.write_checkpoint(&self.folder.path_of(File::Checkpoint), self.frames.record())?;
            // A spreadsheet may hold one open, which must not end the run. The checkpoint has the rows.
            if let Err(error) = write_histories(run, &self.folder) {
                tracing::warn!(%error, "left a history for later");
            }
            Ok(())
        })
    }

    /// Saves whatever was reached, the checkpoint first. A file that cannot be written does not
    /// stop the others.
    pub(super) fn write_results<const D: usize>(
        &mut self,
        run: &Run<D>,
        flow: &Flow<D>,
    ) -> Result<(), Error> {
        let (output, comm, folder) = (&run.case.output, &run.case.comm, &mut self.folder);
        let mut outcomes = vec![
            self.frames.sync(folder, comm),
            run.write_checkpoint(&folder.path_of(File::Checkpoint), self.frames.record()),
            write_histories(run, folder),
        ];
        for line in &output.lines {
            let samples = run.samples(&line.points().collect::<Vec<_>>());
            let write = || samples.write_csv(&folder.path_of(File::Line(&line.name)));
            outcomes.push(comm.on_first(write).map(drop));
        }
        let mut snapshot = (output.has_fields || output.has_plots).then(|| Snapshot::new(flow));
        if let Some(snapshot) = snapshot.as_mut().filter(|_| output.has_fields) {
            if !self.frames.end_at(run.histories.time()) {
                // A run that goes on replaces this frame, so the series itself does not count it.
                let mut frames = self.frames.clone();
                outcomes.push(frames.push(run, (flow, snapshot), folder));
                outcomes.push(frames.sync(folder, comm));
            }
            let file = if comm.is_alone() { File::Arrays } else { File::RankArrays(comm.rank()) };
            outcomes
                .push(comm.agree(write_npz(folder.path_of(file), snapshot).map_err(Error::from)));
        }
        let plotted = snapshot.filter(|_| output.has_plots);
        outcomes.extend(plotted.map(|snapshot| run.write_plots(&snapshot, folder)));
        outcomes.into_iter().collect()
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
        let flow = run.solver.flow();
        self.frames.push(run, (&flow, &mut Snapshot::new(&flow)), &mut self.folder)
    }
}

/// Tries each, and tells of the first that failed.
fn write_histories<const D: usize>(run: &Run<D>, folder: &Folder) -> Result<(), Error> {
    let write = |history| {
        run.histories.table(history, &run.case).write_csv(&folder.path_of(File::History(history)))
    };
    let all = || {
        let outcomes: Vec<_> = crate::output::file::histories(&run.case).map(write).collect();
        outcomes.into_iter().collect::<Result<(), _>>()
    };
    run.case.comm.on_first(all).map(drop)
}
