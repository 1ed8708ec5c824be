//! The triangles in which a plane meets the cells of a grid.

use std::array::from_fn;

use super::view::Window;
use crate::snapshot::{Piece, cells};

/// Six tetrahedra around the diagonal of a cell. Neighbouring cells divide their faces alike.
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];

/// A grid fades out over so many cells toward its edges and holes.
const FADE: u8 = 4;

/// The position in the plane, the weight of this grid among those that overlap, and what is drawn.
pub(super) type Vertex = [f64; 3 + CHANNELS];

/// The two velocities in the plane, and these.
pub(super) const CHANNELS: usize = 5;
pub(super) const SPEED: usize = 2;
pub(super) const PRESSURE: usize = 3;
pub(super) const VORTICITY: usize = 4;

/// Visits each triangle of the cells whose corners are all in use.
pub(super) fn triangles<const D: usize>(
    piece: &Piece<D>,
    window: &Window,
    mut visit: impl FnMut([Vertex; 3]),
) {
    let vorticity = &piece.vorticity[if D == 3 { window.normal } else { 0 }];
    let depths = depths(piece);
    let vertex = |k: usize| -> Vertex {
        let velocity = piece.velocity.each_ref().map(|component| component[k]);
        let speed = velocity.iter().map(|u| u * u).sum::<f64>().sqrt();
        let ([x, y], [u, v]) = (window.project(piece.positions[k]), window.project(velocity));
        [x, y, f64::from(depths[k]), u, v, speed, piece.pressure[k], vorticity[k]]
    };
    let heights: Vec<f64> =
        piece.positions.iter().map(|&position| window.height(position)).collect();
    let crossing = |a: usize, b: usize| -> Vertex {
        let (fraction, from, to) = (heights[a] / (heights[a] - heights[b]), vertex(a), vertex(b));
        from_fn(|m| from[m] + fraction * (to[m] - from[m]))
    };
    let is_below = |k: usize| heights[k] < 0.0;
    for cell in cells(&piece.grid).filter(|cell| cell.iter().all(|&k| piece.in_use[k])) {
        if D == 2 {
            let [a, b, c, d] = [0, 1, 3, 2].map(|corner| vertex(cell[corner]));
            visit([a, b, c]);
            visit([a, c, d]);
        } else if cell.iter().any(|&k| is_below(k) != is_below(cell[0])) {
            for mut corners in TETRAHEDRA.map(|corners| corners.map(|corner| cell[corner])) {
                corners.sort_by_key(|&k| !is_below(k));
                let [a, b, c, d] = corners;
                match corners.into_iter().filter(|&k| is_below(k)).count() {
                    1 => visit([b, c, d].map(|above| crossing(a, above))),
                    3 => visit([a, b, c].map(|below| crossing(below, d))),
                    2 => {
                        visit([crossing(a, c), crossing(a, d), crossing(b, d)]);
                        visit([crossing(a, c), crossing(b, d), crossing(b, c)]);
                    }
                    _ => {}
                }
            }
        }
    }
}

/// How many cells each node lies from an edge or a hole, up to [`FADE`].
fn depths<const D: usize>(piece: &Piece<D>) -> Vec<u8> {
    let (strides, cells) = (piece.grid.strides(), piece.grid.cells());
    let is_inner = |index: [usize; D]| (0..D).all(|d| index[d] > 0 && index[d] < cells[d]);
    let nodes = piece.grid.indices().zip(&piece.in_use);
    let mut depths: Vec<u8> =
        nodes.map(|(index, &used)| FADE * u8::from(used && is_inner(index))).collect();
    // A step along a stride leaves a line only at an edge, where the depth is zero anyway.
    for stride in strides {
        (stride..depths.len()).for_each(|k| depths[k] = depths[k].min(depths[k - stride] + 1));
        (stride..depths.len())
            .rev()
            .for_each(|k| depths[k - stride] = depths[k - stride].min(depths[k] + 1));
    }
    depths
}
