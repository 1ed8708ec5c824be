//! The frames of a run for ParaView, with the names and the shares of their grids.

use std::path::PathBuf;

use flow_io::vtk::Series;
use flow_io::{Shares, Snapshot};
use grid_core::Flow;
use serde::{Deserialize, Serialize};

use super::state::Run;
use crate::communicator::Communicator;
use crate::error::Error;
use crate::output::file::File;
use crate::output::folder::Folder;

/// What a checkpoint keeps of the frames.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct FrameRecord {
    /// The time and the number of grids of each frame.
    pub(super) frames: Vec<(f64, usize)>,
    /// Each frame at which the names of the grids change, with the new ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) grid_names: Vec<(usize, Vec<String>)>,
}

#[derive(Clone)]
pub(super) struct Frames {
    series: Series,
    /// Kept unless the grids move.
    shares: Option<Shares>,
    /// The pieces that this rank has written, and that may not be on the disk yet.
    unsynced: Vec<PathBuf>,
}

impl Frames {
    /// Goes on from earlier frames, without those that the user has deleted.
    pub(super) fn new(folder: &Folder, record: FrameRecord, comm: &Communicator) -> Self {
        let FrameRecord { mut frames, grid_names } = record;
        let empty = Series::new(File::Series.name());
        for (frame, (_, grids)) in frames.iter_mut().enumerate() {
            let is_lost = |grid| !folder.path().join(empty.piece_name(frame, grid)).exists();
            if comm.any(comm.is_first() && (0..*grids).any(is_lost)) {
                *grids = 0;
            }
        }
        let series = Series::resumed(folder.path_of(File::Series), frames).with_names(grid_names);
        Self { series: series.without_syncs(), shares: None, unsynced: Vec::new() }
    }

    /// Makes the frames so far outlast a power cut, as they must before a checkpoint names them. Collective.
    pub(super) fn sync(&mut self, folder: &Folder, comm: &Communicator) -> Result<(), Error> {
        let mut files = std::mem::take(&mut self.unsynced);
        files.extend((comm.is_first() && !self.is_empty()).then(|| folder.path_of(File::Series)));
        comm.agree(flow_io::sync_files(&files).map_err(Error::from))
    }

    pub(super) fn record(&self) -> FrameRecord {
        FrameRecord { frames: self.series.frames().into(), grid_names: self.series.names().into() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.series.frames().is_empty()
    }

    pub(super) fn end_at(&self, time: f64) -> bool {
        self.series.frames().last().is_some_and(|&(last, grids)| last == time && grids > 0)
    }

    /// Writes the snapshot of the present flow.
    pub(super) fn push<const D: usize>(
        &mut self,
        run: &Run<D>,
        (flow, snapshot): (&Flow<D>, &mut Snapshot<D>),
        folder: &mut Folder,
    ) -> Result<(), Error> {
        let (comm, series) = (&run.case.comm, &mut self.series);
        self.shares.take_if(|_| run.case.has_moving_grids());
        let new = || Shares::new(&run.solver.picture(), flow, &run.solver.held_grids());
        let shares = self.shares.get_or_insert_with(new);
        let own: Vec<f64> = shares.attach(snapshot).into_iter().map(|k| k as f64).collect();
        let (numbers, place) = comm.concatenated(&own);
        let frame = series.frames().len();
        let files = (0..numbers.len()).map(|grid| series.piece_name(frame, grid));
        comm.on_first(|| folder.record(files))?;
        comm.agree(series.write_pieces(place.start, snapshot).map_err(Error::from))?;
        let pieces = (place.start..).take(own.len()).map(|grid| series.piece_name(frame, grid));
        self.unsynced.extend(pieces.map(|name| folder.path().join(name)));
        let name = |(piece, &number): (usize, &f64)| match shares.name(number as usize) {
            name if comm.is_alone() => name.to_owned(),
            name => format!("{name}, piece {piece}"),
        };
        series.name_grids(numbers.iter().enumerate().map(name).collect());
        series.add_frame(run.histories.time(), numbers.len());
        comm.on_first(|| Ok(series.update_index()?)).map(drop)
    }
}
