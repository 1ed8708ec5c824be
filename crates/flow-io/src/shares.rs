//! Weights that add up to 1 where grids overlap, so that other programs can integrate over them.
//!
//! A grid takes what the earlier ones leave, but its interpolated nodes leave that to a later grid
//! that covers them. What is left is found as a viewer would: linearly, in the cells that it shows.

use std::array::from_fn;

use grid_core::{Field, Flow, Point, indices};

use crate::Snapshot;
use crate::plot::{GridPlot, Layer, Role};

/// Rounding may put a point of a face so many cells beyond it.
const SLACK: f64 = 1e-3;
/// A curved face bulges between its nodes by less than this fraction of its grid's extent.
const BULGE: f64 = 0.1;

/// The names of overlapping grids, and the share of each node. They hold until a grid moves.
#[derive(Clone, Debug)]
pub struct Shares {
    names: Vec<String>,
    /// For each patch of the flow, the number of its grid and the shares of its nodes.
    patches: Vec<(usize, Vec<f32>)>,
}

/// A whole grid.
struct Cover<'a, const D: usize> {
    layer: &'a Layer<D>,
    bounds: [[f64; 2]; D],
    /// Absent for the first grid, whose shares follow from its roles.
    shares: Option<Vec<f32>>,
}

impl Shares {
    /// For a flow whose patches are these of the `grids`, or one rank's pieces of them.
    pub fn new<const D: usize>(grids: &GridPlot<D>, flow: &Flow<D>, numbers: &[usize]) -> Self {
        let cover = |(k, layer)| Cover::new(layer, k == 0);
        let mut covers: Vec<_> = grids.layers.iter().enumerate().map(cover).collect();
        for k in 1..covers.len() {
            covers[k].shares = Some(remainder(covers[k].layer, &covers[..k], &covers[k + 1..]));
        }
        let patch = |(field, &k): (&Field<D>, &usize)| Some((k, covers.get(k)?.part(field)?));
        Self {
            names: grids.layers.iter().map(|layer| layer.name.clone()).collect(),
            patches: flow.pressure().fields().iter().zip(numbers).map_while(patch).collect(),
        }
    }

    /// The name of a grid.
    pub fn name(&self, number: usize) -> &str {
        self.names.get(number).map_or("grid", String::as_str)
    }

    /// Gives them to a snapshot of the flow, and tells which grid each of its pieces belongs to.
    pub fn attach<const D: usize>(&self, snapshot: &mut Snapshot<D>) -> Vec<usize> {
        let mut numbers = Vec::new();
        for piece in &mut snapshot.pieces {
            let fits = |patch: &&(usize, Vec<f32>)| patch.1.len() == piece.positions.len();
            let patch = self.patches.get(piece.patch).filter(fits);
            piece.share = patch.map(|patch| patch.1.clone());
            numbers.push(patch.map_or(piece.patch, |patch| patch.0));
        }
        numbers
    }
}

fn remainder<const D: usize>(
    layer: &Layer<D>,
    earlier: &[Cover<D>],
    later: &[Cover<D>],
) -> Vec<f32> {
    let share = |(&position, &role): (&Point<D>, &Role)| {
        let is_covered = || later.iter().any(|cover| cover.share_at(position).is_some());
        if role == Role::Hole || role == Role::Interpolated && is_covered() {
            return 0.0;
        }
        let taken: f64 = earlier.iter().filter_map(|cover| cover.share_at(position)).sum();
        (1.0 - taken).max(0.0) as f32
    };
    layer.positions().iter().zip(&layer.roles).map(share).collect()
}

impl<'a, const D: usize> Cover<'a, D> {
    fn new(layer: &'a Layer<D>, is_first: bool) -> Self {
        let range = |d: usize| {
            let along = || layer.positions().iter().map(|position| position[d]);
            let low = along().fold(f64::INFINITY, f64::min);
            let high = along().fold(f64::NEG_INFINITY, f64::max);
            [low - BULGE * (high - low), high + BULGE * (high - low)]
        };
        let bounds =
            if is_first { [[f64::NEG_INFINITY, f64::INFINITY]; D] } else { from_fn(range) };
        Self { layer, bounds, shares: None }
    }

    fn share(&self, place: usize) -> f32 {
        match &self.shares {
            Some(shares) => shares[place],
            None => f32::from(self.layer.roles[place] == Role::Solved),
        }
    }

    /// Nothing, unless the position lies in a cell that has no hole, or on its face.
    fn share_at(&self, position: Point<D>) -> Option<f64> {
        if !(0..D).all(|d| (self.bounds[d][0]..=self.bounds[d][1]).contains(&position[d])) {
            return None;
        }
        let (grid, strides) = (&self.layer.grid, self.layer.grid.strides());
        let coordinates = grid.coordinates(position)?;
        let cell: [usize; D] = from_fn(|d| grid.axes()[d].cell_of(coordinates[d]));
        let fractions: Point<D> = from_fn(|d| {
            let nodes = &grid.axes()[d].nodes()[cell[d]..];
            (coordinates[d] - nodes[0]) / (nodes[1] - nodes[0])
        });
        if !fractions.iter().all(|fraction| (-SLACK..=1.0 + SLACK).contains(fraction)) {
            return None;
        }
        let (fractions, mut share) = (fractions.map(|fraction| fraction.clamp(0.0, 1.0)), 0.0);
        for corner in indices([2; D]) {
            let place: usize = (0..D).map(|d| (cell[d] + corner[d]) * strides[d]).sum();
            let weight: f64 =
                (0..D).map(|d| [1.0 - fractions[d], fractions[d]][corner[d]]).product();
            if self.layer.roles[place] == Role::Hole && weight > SLACK {
                return None;
            }
            share += weight * f64::from(self.share(place));
        }
        Some(share)
    }

    /// The shares at the nodes of a field, if it lies on a part of this grid.
    fn part(&self, field: &Field<D>) -> Option<Vec<f32>> {
        let (whole, own) = (&self.layer.grid, field.grid());
        let first: [usize; D] = from_fn(|d| whole.axes()[d].nearest_node(own.axes()[d].low()));
        let (shape, strides) = (whole.shape(), whole.strides());
        let place = |index: [usize; D]| (0..D).map(|d| (first[d] + index[d]) * strides[d]).sum();
        let fits = (0..D).all(|d| first[d] + own.cells()[d] < shape[d]);
        fits.then(|| own.indices().map(|index| self.share(place(index))).collect())
    }
}
