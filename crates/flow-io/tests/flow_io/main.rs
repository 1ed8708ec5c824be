//! Files are read back, and compared with what was written or meant.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod drawings;
mod dxf;
mod masks;
mod outlines;
mod pictures;
mod svg;
mod tables;
mod writers;

use flow_io::{Axis, Field, Flow, Grid, Patch, Snapshot};

fn cube<const D: usize>(low: f64, high: f64, cells: usize) -> Grid<D> {
    Grid::new([0; D].map(|_| Axis::uniform(low, high, cells).unwrap()))
}

/// The velocity (1 + y, 0, …) and the pressure 5 + x, with NaN in the holes.
fn shear<const D: usize>(grid: &Grid<D>, is_hole: impl Fn([f64; D]) -> bool) -> Patch<D> {
    let field = |f: &dyn Fn([f64; D]) -> f64| {
        Field::from_fn(grid.clone(), |at| if is_hole(at) { f64::NAN } else { f(at) })
            .with_holes(|index| is_hole(grid.node(index)))
    };
    let velocity = std::array::from_fn(|m| field(&|at| if m == 0 { 1.0 + at[1] } else { 0.0 }));
    Patch::new(velocity, field(&|at| 5.0 + at[0]))
}

fn snapshot<const D: usize>(patches: impl IntoIterator<Item = Patch<D>>) -> Snapshot<D> {
    Snapshot::new(&Flow::new(patches, 0.0))
}
