//! A flow as plain arrays.

use grid_core::{Field, Flow, Grid, Point};

/// Positions, velocity, pressure and vorticity at the same nodes, as every writer takes them.
#[derive(Clone, Debug)]
pub struct Snapshot<const D: usize> {
    pub(crate) pieces: Vec<Piece<D>>,
}

/// One grid, in the order of [`Grid::indices`]. A hole repeats the values of a node in use, so that
/// it widens no range of colours.
#[derive(Clone, Debug)]
pub(crate) struct Piece<const D: usize> {
    /// Which of the flow's patches it is.
    pub(crate) patch: usize,
    pub(crate) grid: Grid<D>,
    pub(crate) positions: Vec<Point<D>>,
    pub(crate) in_use: Vec<bool>,
    pub(crate) velocity: [Vec<f64>; D],
    pub(crate) pressure: Vec<f64>,
    /// About z in 2D, and about x, y and z in 3D.
    pub(crate) vorticity: Vec<Vec<f64>>,
    /// The weight of each node in an integral over all grids, if it is known.
    pub(crate) share: Option<Vec<f32>>,
}

impl<const D: usize> Snapshot<D> {
    /// The flow at the nodes of its pressure. A grid with no node in use is left out.
    pub fn new(flow: &Flow<D>) -> Self {
        const { assert!(D == 2 || D == 3, "files hold flows in two or three dimensions") };
        let flow = flow.collocated();
        let vorticity = flow.vorticity_components();
        let piece = |(k, pressure): (usize, &Field<D>)| {
            let grid = pressure.grid().clone();
            let in_use: Vec<bool> = pressure.node_values().iter().map(Option::is_some).collect();
            in_use.contains(&true).then(|| Piece {
                positions: grid.indices().map(|index| grid.node(index)).collect(),
                velocity: flow.velocity().each_ref().map(|scalar| filled(&scalar.fields()[k])),
                pressure: filled(pressure),
                vorticity: vorticity.iter().map(|scalar| filled(&scalar.fields()[k])).collect(),
                share: None,
                patch: k,
                grid,
                in_use,
            })
        };
        Self { pieces: flow.pressure().fields().iter().enumerate().filter_map(piece).collect() }
    }

    /// The number of grids.
    pub fn grids(&self) -> usize {
        self.pieces.len()
    }
}

fn filled<const D: usize>(field: &Field<D>) -> Vec<f64> {
    let values = field.node_values();
    let mut last = values.iter().flatten().next().copied().unwrap_or(0.0);
    let or_last = |value: &Option<f64>| {
        last = value.unwrap_or(last);
        last
    };
    values.iter().map(or_last).collect()
}

/// The places among the nodes of each cell's corners, x running fastest. In 2D the last four repeat
/// the first.
pub(crate) fn cells<const D: usize>(grid: &Grid<D>) -> impl Iterator<Item = [usize; 8]> + use<D> {
    let strides = grid.strides();
    let offsets: [usize; 8] =
        std::array::from_fn(|k| (0..D).map(|d| (k >> d & 1) * strides[d]).sum());
    grid_core::indices(grid.cells()).map(move |cell| {
        let first: usize = (0..D).map(|d| cell[d] * strides[d]).sum();
        offsets.map(|offset| first + offset)
    })
}
