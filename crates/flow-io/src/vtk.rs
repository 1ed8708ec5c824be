//! Binary VTK XML, for ParaView.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::atomic::write_doubles;
use crate::snapshot::{Piece, cells};
use crate::xml::escaped;
use crate::{Error, Snapshot, write_atomically};

/// The flags by which a `vtkGhostType` array blanks a point, and a cell.
const HIDDEN_POINT: u8 = 2;
const HIDDEN_CELL: u8 = 32;

/// One `.pvd` file that opens all grids at all times. Its pieces lie in a folder of the same name
/// beside it, so the two can be moved together.
#[derive(Clone, Debug)]
pub struct Series {
    path: PathBuf,
    /// The time and the number of grids of each frame.
    frames: Vec<(f64, usize)>,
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
        Self { path: path.into(), frames: frames.into_iter().collect() }
    }

    /// The time and the number of grids of each frame.
    pub fn frames(&self) -> &[(f64, usize)] {
        &self.frames
    }

    /// The file of one grid of one frame, relative to the folder of the `.pvd` file.
    pub fn piece_name(&self, frame: usize, grid: usize) -> String {
        let stem = self.path.file_stem().unwrap_or_default().display();
        format!("{stem}/{frame:05}_{grid}.vts")
    }

    /// Writes a frame, and then the `.pvd` file, which thus never names a missing piece.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn push<const D: usize>(&mut self, time: f64, snapshot: &Snapshot<D>) -> Result<(), Error> {
        self.write_pieces(0, snapshot)?;
        self.add_frame(time, snapshot.grids());
        self.write_index()
    }

    /// Writes some grids of the next frame, numbered from `first`. Several processes may each write
    /// theirs; then all [add the frame](Self::add_frame), and one [writes the index](Self::write_index).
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
            write_atomically(path, |out| write_piece(out, piece))?;
        }
        Ok(())
    }

    /// Counts a frame whose grids have all been written.
    pub fn add_frame(&mut self, time: f64, grids: usize) {
        self.frames.push((time, grids));
    }

    /// Writes the `.pvd` file.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write_index(&self) -> Result<(), Error> {
        write_atomically(&self.path, |out| {
            writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(out, r#"<VTKFile type="Collection" version="1.0"><Collection>"#)?;
            for (frame, &(time, grids)) in self.frames.iter().enumerate() {
                for grid in 0..grids {
                    let file = escaped(&self.piece_name(frame, grid));
                    writeln!(out, r#"<DataSet timestep="{time:?}" part="{grid}" file="{file}"/>"#)?;
                }
            }
            writeln!(out, "</Collection></VTKFile>")
        })
    }

    fn piece_path(&self, frame: usize, grid: usize) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(self.piece_name(frame, grid))
    }
}

fn write_piece<const D: usize>(out: &mut impl Write, piece: &Piece<D>) -> io::Result<()> {
    let nodes = piece.positions.len();
    let hidden_points: Vec<u8> =
        piece.in_use.iter().map(|&used| if used { 0 } else { HIDDEN_POINT }).collect();
    let is_whole = |corners: [usize; 8]| corners.iter().all(|&k| piece.in_use[k]);
    let hidden_cells: Vec<u8> =
        cells(&piece.grid).map(|cell| if is_whole(cell) { 0 } else { HIDDEN_CELL }).collect();
    let arrays = [
        ("velocity", "Float64", 3, 24 * nodes),
        ("pressure", "Float64", 1, 8 * nodes),
        ("vorticity", "Float64", 3, 24 * nodes),
        ("vtkGhostType", "UInt8", 1, nodes),
        ("vtkGhostType", "UInt8", 1, hidden_cells.len()),
        ("position", "Float64", 3, 24 * nodes),
    ];
    let mut next = 0;
    let [velocity, pressure, vorticity, points, cells, position] = arrays.map(|(name, kind, components, bytes)| {
        let offset = next;
        next += size_of::<u64>() + bytes;
        format!(r#"<DataArray Name="{name}" type="{kind}" NumberOfComponents="{components}" format="appended" offset="{offset}"/>"#)
    });
    let [nx, ny, nz] = [0, 1, 2].map(|d| piece.grid.cells().get(d).copied().unwrap_or(0));
    write!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="StructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<StructuredGrid WholeExtent="0 {nx} 0 {ny} 0 {nz}"><Piece Extent="0 {nx} 0 {ny} 0 {nz}">
<PointData Vectors="velocity" Scalars="pressure">
{velocity}
{pressure}
{vorticity}
{points}
</PointData>
<CellData>{cells}</CellData>
<Points>{position}</Points>
</Piece></StructuredGrid>
<AppendedData encoding="raw">_"#
    )?;
    let length = |array: usize| (arrays[array].3 as u64).to_le_bytes();
    // The components fill a vector from `first` on, and the others are zero.
    let vectors = |components: &[Vec<f64>], first: usize, k: usize| {
        [0_usize, 1, 2]
            .map(|d| components.get(d.wrapping_sub(first)).map_or(0.0, |values| values[k]))
    };
    out.write_all(&length(0))?;
    write_doubles(out, (0..nodes).flat_map(|k| vectors(&piece.velocity, 0, k)))?;
    out.write_all(&length(1))?;
    write_doubles(out, piece.pressure.iter().copied())?;
    out.write_all(&length(2))?;
    write_doubles(
        out,
        (0..nodes).flat_map(|k| vectors(&piece.vorticity, 3 - piece.vorticity.len(), k)),
    )?;
    for (array, flags) in [(3, &hidden_points), (4, &hidden_cells)] {
        out.write_all(&length(array))?;
        out.write_all(flags)?;
    }
    out.write_all(&length(5))?;
    let in_space = |position: &[f64; D]| [0, 1, 2].map(|d| position.get(d).copied().unwrap_or(0.0));
    write_doubles(out, piece.positions.iter().flat_map(in_space))?;
    writeln!(out, "\n</AppendedData></VTKFile>")
}
