//! A sponge layer in the far field of a grid around bodies, where the cells are long on purpose.
//!
//! Cells as long as a body cannot carry its wake. Central differences turn what reaches them into
//! waves two cells long, which travel upstream with next to no viscosity to stop them.

use std::array::from_fn;
use std::ops::Range;

use overset::{Composite, Geometry, Run, Surface};

/// Damping begins in cells longer than this fraction of the largest body, and beyond the near field.
const THRESHOLD: f64 = 0.5;
/// In far longer cells it is this much of |u|/h, which upwinding gives on the shortest wave.
const STRENGTH: f64 = 0.5;
/// The near field ends with the last cell that is at most so many times the shortest.
const NEAR: f64 = 1.5;

#[derive(Debug)]
pub(crate) struct FarField<const D: usize> {
    /// For each direction of the background and each node along it: the rate of damping at unit
    /// speed. A direction with no long cells has an empty list.
    rates: [Vec<f64>; D],
    /// The nodes of the background that are not far.
    near: [Range<isize>; D],
}

impl<const D: usize> FarField<D> {
    pub(crate) fn new(grid: &Composite<D>) -> Self {
        let background = &grid.blocks()[0];
        let largest = body_sizes(grid).reduce(f64::max);
        let Some(largest) = largest.filter(|_| background.geometry() == Geometry::Cartesian) else {
            return Self { rates: from_fn(|_| Vec::new()), near: from_fn(|_| 0..isize::MAX) };
        };
        let widths = background.lines().each_ref().map(|line| {
            let width = |k: isize| line.cell_width(k - 1).midpoint(line.cell_width(k));
            (0..line.count() as isize).map(width).collect::<Vec<_>>()
        });
        let longest_near =
            |widths: &[f64]| NEAR * widths.iter().copied().fold(f64::INFINITY, f64::min);
        let rates = |widths: &Vec<f64>| {
            let onset = (THRESHOLD * largest).max(longest_near(widths));
            let rate = |width: &f64| STRENGTH * (1.0 - onset / width).max(0.0) / width;
            let rates: Vec<_> = widths.iter().map(rate).collect();
            if rates.iter().any(|&rate| rate > 0.0) { rates } else { Vec::new() }
        };
        let near = |widths: &Vec<f64>| {
            let limit = longest_near(widths);
            let first = widths.iter().position(|&width| width <= limit).unwrap_or(0);
            let last = widths.iter().rposition(|&width| width <= limit).unwrap_or(0);
            first as isize..last as isize + 1
        };
        Self { rates: widths.each_ref().map(rates), near: widths.each_ref().map(near) }
    }

    /// The rates along a direction, from the first node of a piece onward, if there are any.
    #[inline(always)]
    pub(crate) fn rates(&self, piece: &Run<D>, a: usize) -> Option<&[f64]> {
        let rates = &self.rates[a];
        (piece.block == 0 && !rates.is_empty()).then(|| &rates[piece.first[a] as usize..])
    }

    /// The places of a piece that are not far.
    pub(crate) fn near_places(&self, piece: &Run<D>) -> Range<usize> {
        let place = |node: isize| (node - piece.first[0]).clamp(0, piece.len as isize) as usize;
        match (piece.block, (1..D).all(|a| self.near[a].contains(&piece.first[a]))) {
            (0, true) => place(self.near[0].start)..place(self.near[0].end),
            (0, false) => 0..0,
            _ => 0..piece.len,
        }
    }
}

/// The extent in x or y of each wall of a body.
pub(crate) fn body_sizes<const D: usize>(grid: &Composite<D>) -> impl Iterator<Item = f64> {
    grid.blocks().iter().flat_map(|block| {
        let walls = block.boundaries().filter(|face| matches!(face.1, Surface::Body(_)));
        walls.map(move |(side, _)| {
            let along = |d: usize| block.side_nodes(side).iter().map(move |n| block.position(n)[d]);
            let span = |d| along(d).fold(f64::MIN, f64::max) - along(d).fold(f64::MAX, f64::min);
            span(0).max(span(1))
        })
    })
}
