//! One grid as a `.vts` file.

use std::array::from_fn;
use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use grid_core::Grid;
use grid_core::vector::determinant;

use crate::snapshot::{Piece, cells};

/// The flags by which a `vtkGhostType` array blanks a point, and a cell.
const HIDDEN_POINT: u8 = 2;
const HIDDEN_CELL: u8 = 32;
const BLOCK_BYTES: usize = 1 << 16;

/// A name, a type and the number of components.
type Heading = (&'static str, &'static str, usize);

pub(super) fn write<const D: usize>(out: &mut impl Write, piece: &Piece<D>) -> io::Result<()> {
    let (grid, is_mirrored) = (&piece.grid, is_left_handed(&piece.grid));
    // A left-handed cell has a negative volume, so such a grid is written with its rows reversed.
    let order = |count: usize, row: usize| {
        (0..count).map(move |k| if is_mirrored { k + row - 1 - 2 * (k % row) } else { k })
    };
    let nodes = || order(piece.positions.len(), grid.shape()[0]);
    // The components fill a vector from `first` on, and the others are zero.
    let vector = |components: &[Vec<f64>], first: usize, k: usize| {
        triple(|d| components.get(d.wrapping_sub(first)).map(|values| values[k]))
    };
    let [nx, ny, nz] = [0, 1, 2].map(|d| grid.cells().get(d).copied().unwrap_or(0));
    writeln!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="StructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<StructuredGrid WholeExtent="0 {nx} 0 {ny} 0 {nz}"><Piece Extent="0 {nx} 0 {ny} 0 {nz}">
<PointData Vectors="velocity" Scalars="pressure">"#
    )?;
    array(out, ("velocity", "Float64", 3), nodes().map(|k| vector(&piece.velocity, 0, k)))?;
    array(out, ("pressure", "Float64", 1), nodes().map(|k| piece.pressure[k].to_le_bytes()))?;
    let vorticity = nodes().map(|k| vector(&piece.vorticity, 3 - piece.vorticity.len(), k));
    array(out, ("vorticity", "Float64", 3), vorticity)?;
    if let Some(share) = &piece.share {
        array(out, ("share", "Float32", 1), nodes().map(|k| share[k].to_le_bytes()))?;
    }
    let flags = nodes().map(|k| [if piece.in_use[k] { 0 } else { HIDDEN_POINT }]);
    array(out, ("vtkGhostType", "UInt8", 1), flags)?;
    writeln!(out, "</PointData>\n<CellData>")?;
    let is_whole: Vec<bool> =
        cells(grid).map(|corners| corners.iter().all(|&k| piece.in_use[k])).collect();
    let flags = order(is_whole.len(), nx).map(|k| [if is_whole[k] { 0 } else { HIDDEN_CELL }]);
    array(out, ("vtkGhostType", "UInt8", 1), flags)?;
    writeln!(out, "</CellData>\n<Points>")?;
    let positions = nodes().map(|k| triple(|d| piece.positions[k].get(d).copied()));
    array(out, ("position", "Float64", 3), positions)?;
    writeln!(out, "</Points>\n</Piece></StructuredGrid></VTKFile>")
}

fn is_left_handed<const D: usize>(grid: &Grid<D>) -> bool {
    let middle = grid.axes().each_ref().map(|axis| axis.low().midpoint(axis.high()));
    determinant(grid.coordinate_gradients(middle)) < 0.0
}

/// The bytes of a vector in space, whose missing components are zero.
fn triple(component: impl Fn(usize) -> Option<f64>) -> [u8; 24] {
    let bytes = [0, 1, 2].map(|d| component(d).unwrap_or(0.0).to_le_bytes());
    from_fn(|k| bytes[k / 8][k % 8])
}

/// In base64 and in place, since VTK cannot read appended data if it is built with a recent expat.
fn array<const N: usize>(
    out: &mut impl Write,
    (name, kind, components): Heading,
    items: impl ExactSizeIterator<Item = [u8; N]>,
) -> io::Result<()> {
    write!(
        out,
        r#"<DataArray Name="{name}" type="{kind}" NumberOfComponents="{components}" format="binary">"#
    )?;
    let mut block = ((N * items.len()) as u64).to_le_bytes().to_vec();
    let mut encoder = EncoderWriter::new(out, &STANDARD);
    for item in items {
        block.extend_from_slice(&item);
        if block.len() >= BLOCK_BYTES {
            encoder.write_all(&block)?;
            block.clear();
        }
    }
    encoder.write_all(&block)?;
    writeln!(encoder.finish()?, "</DataArray>")
}
