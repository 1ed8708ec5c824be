//! VTK XML, for ParaView.

mod piece;

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::atomic::{Durability, write_whole};
use crate::xml::escaped;
use crate::{Error, Snapshot, system, write_atomically};

const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0"><Collection>
"#;
const FOOTER: &str = "</Collection></VTKFile>\n";

/// One `.pvd` file that opens all grids at all times. Its pieces lie in a folder of the same name
/// beside it, so the two can be moved together.
#[derive(Clone, Debug)]
pub struct Series {
    path: PathBuf,
    /// The time and the number of grids of each frame.
    frames: Vec<(f64, usize)>,
    /// Each frame at which the names of the grids change, with the new ones.
    names: Vec<(usize, Vec<String>)>,
    /// The frames and the bytes of the `.pvd` file, as this series last left it.
    indexed: Option<(usize, u64)>,
    durability: Durability,
}

impl Series {
    /// A series with no frames. Nothing is written yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self::resumed(path, [])
    }

    /// A series that goes on from its earlier [frames](Self::frames).
    pub fn resumed(
        path: impl Into<PathBuf>,
        frames: impl IntoIterator<Item = (f64, usize)>,
    ) -> Self {
        let frames = frames.into_iter().collect();
        Self {
            path: path.into(),
            frames,
            names: Vec::new(),
            indexed: None,
            durability: Durability::AtOnce,
        }
    }

    /// A series that does not wait for the disk after each frame. Its writer [syncs](crate::sync_files) them.
    #[must_use]
    #[doc(hidden)]
    pub fn without_syncs(self) -> Self {
        Self { durability: Durability::Later, ..self }
    }

    /// The time and the number of grids of each frame.
    pub fn frames(&self) -> &[(f64, usize)] {
        &self.frames
    }

    /// Names the grids of the frames to come. Otherwise they are `grid 0`, `grid 1` and so on.
    pub fn name_grids(&mut self, names: Vec<String>) {
        if self.names.last().is_none_or(|last| last.1 != names) {
            self.names.push((self.frames.len(), names));
        }
    }

    /// Each frame at which the names of the grids change, with the new ones.
    #[doc(hidden)]
    pub fn names(&self) -> &[(usize, Vec<String>)] {
        &self.names
    }

    /// A [resumed](Self::resumed) series with its earlier [names](Self::names).
    #[must_use]
    #[doc(hidden)]
    pub fn with_names(self, names: Vec<(usize, Vec<String>)>) -> Self {
        Self { names, ..self }
    }

    /// The file of one grid of one frame, relative to the folder of the `.pvd` file.
    pub fn piece_name(&self, frame: usize, grid: usize) -> String {
        let stem = self.path.file_stem().unwrap_or_default().display();
        format!("{stem}/{frame:05}_{grid}.vts")
    }

    /// Writes a frame, and then adds it to the `.pvd` file, which thus never names a missing piece.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn push<const D: usize>(&mut self, time: f64, snapshot: &Snapshot<D>) -> Result<(), Error> {
        self.write_pieces(0, snapshot)?;
        self.add_frame(time, snapshot.grids());
        self.update_index()
    }

    /// Writes some grids of the next frame, numbered from `first`. Several processes may each write
    /// theirs; then all [add the frame](Self::add_frame), and one [updates the index](Self::update_index).
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write_pieces<const D: usize>(
        &self,
        first: usize,
        snapshot: &Snapshot<D>,
    ) -> Result<(), Error> {
        let folder = self.path.with_extension("");
        fs::create_dir_all(&folder).map_err(|source| Error::Write { path: folder, source })?;
        for (grid, piece) in (first..).zip(&snapshot.pieces) {
            let path = self.piece_path(self.frames.len(), grid);
            write_whole(&path, self.durability, |out| piece::write(out, piece))?;
        }
        Ok(())
    }

    /// Counts a frame whose grids have all been written.
    pub fn add_frame(&mut self, time: f64, grids: usize) {
        self.frames.push((time, grids));
    }

    /// Writes the whole `.pvd` file.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write_index(&self) -> Result<(), Error> {
        write_atomically(&self.path, |out| write!(out, "{HEADER}{}{FOOTER}", self.entries(0)))
    }

    /// Adds the new frames to the `.pvd` file, at a cost that does not grow with the old ones.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn update_index(&mut self) -> Result<(), Error> {
        let appended = self.indexed.take().map(|(frames, bytes)| self.append(frames, bytes));
        if !matches!(appended, Some(Ok(()))) {
            self.write_index()?;
        }
        self.indexed = self.path.metadata().ok().map(|file| (self.frames.len(), file.len()));
        Ok(())
    }

    /// Writes over the footer, if the file still has these frames and bytes.
    fn append(&self, frames: usize, bytes: u64) -> io::Result<()> {
        let found = self.path.symlink_metadata()?;
        let footer = bytes.checked_sub(FOOTER.len() as u64);
        let footer = footer.filter(|_| found.is_file() && found.len() == bytes);
        let footer = footer.ok_or(io::ErrorKind::InvalidData)?;
        let (mut file, entries) =
            (File::options().write(true).open(&self.path)?, self.entries(frames));
        // Blanks take the room first, so that a full disk leaves valid XML.
        file.seek(SeekFrom::End(0))?;
        file.write_all(" ".repeat(entries.len()).as_bytes())?;
        file.seek(SeekFrom::Start(footer))?;
        file.write_all((entries + FOOTER).as_bytes())?;
        if self.durability == Durability::AtOnce { system::sync(&file) } else { Ok(()) }
    }

    /// The lines of the `.pvd` file from a frame on.
    fn entries(&self, first: usize) -> String {
        let entry = |frame: usize, grid: usize| {
            let names = self.names[..self.names.partition_point(|names| names.0 <= frame)].last();
            let name = names.and_then(|names| names.1.get(grid));
            let name = name.map_or_else(|| format!("grid {grid}"), |name| escaped(name));
            let (time, file) = (self.frames[frame].0, escaped(&self.piece_name(frame, grid)));
            format!(r#"<DataSet timestep="{time:?}" part="{grid}" file="{file}" name="{name}"/>"#)
        };
        (first..self.frames.len())
            .flat_map(|frame| (0..self.frames[frame].1).map(move |grid| entry(frame, grid) + "\n"))
            .collect()
    }

    fn piece_path(&self, frame: usize, grid: usize) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(self.piece_name(frame, grid))
    }
}
