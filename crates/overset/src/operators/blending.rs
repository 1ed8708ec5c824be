//! A smooth partition of unity over the fluid, which blends the background and the grids of bodies.
//!
//! Grid k has the weight w_k = b_k/Σ b_j. Its bump function b_k falls smoothly to zero at its overlap
//! faces, and at every surface that is not its own: wherever its cells stop following the fluid.

use grid_core::{Point, Side};

use crate::composite::Composite;
use crate::grid::{Block, Face, Location, Surface};

/// A bump function fades over so many cells of the background toward a side of the domain,
const SIDE_FADE: f64 = 5.0;
/// and over this fraction of a grid toward its edges along a wall.
const EDGE_FADE: f64 = 0.35;
/// Far from the origin, rounding may put a point of a wall so many cells behind it.
const SLACK: f64 = 0.01;

impl<const D: usize> Composite<D> {
    /// The blocks that have a weight, with their numbers. Patches have none: they are only sampled.
    pub(crate) fn blended_blocks(&self) -> impl Iterator<Item = (usize, &Block<D>)> {
        self.blocks
            .iter()
            .enumerate()
            .filter(|(number, block)| *number == 0 || block.wall().is_some())
    }

    /// The weight of a block at a position. It is zero outside the fluid.
    pub(crate) fn blending_weight(&self, number: usize, position: Point<D>) -> f64 {
        let Some(background) = self.blocks[0].locate_within(position, SLACK) else { return 0.0 };
        let locations: Vec<(usize, &Block<D>, Location<D>)> = (self.blended_blocks().skip(1))
            .filter_map(|(k, block)| Some((k, block, block.locate_within(position, SLACK)?)))
            .collect();
        let height_above = |body: usize| {
            let own = locations.iter().find(|(_, block, _)| block.touches(Surface::Body(body)));
            let unlocated = || f64::from(!self.obstacles[body].solid.contains(position));
            own.map_or_else(unlocated, |(_, block, location)| smooth_step(height(block, location)))
        };
        let clear_of_bodies = |except: Option<usize>| -> f64 {
            (0..self.obstacles.len())
                .filter(|&body| Some(body) != except)
                .map(height_above)
                .product()
        };
        let bump = |block: &Block<D>, location: &Location<D>| {
            let wall = block.wall();
            let is_edge = |&side: &Side| {
                block.face(side) == Face::Overlap
                    && wall.is_none_or(|wall| wall.0 != side.opposite())
            };
            let edges = Side::all::<D>().filter(is_edge).map(|side| {
                cells_from(block, location, side)
                    / (EDGE_FADE * block.grid().cells()[side.direction()] as f64)
            });
            let spans = |side: Side| {
                self.blocks[0].face(side) == Face::Periodic
                    && side.direction() == 2
                    && block.face(side) == Face::Periodic
            };
            let foreign =
                Side::all::<D>().filter(|&side| !block.touches(side.into()) && !spans(side));
            let sides =
                foreign.map(|side| cells_from(&self.blocks[0], &background, side) / SIDE_FADE);
            let fades = edges.chain(sides).chain([1.0 - height(block, location)]).map(smooth_step);
            fades.product::<f64>() * clear_of_bodies(wall.map(|wall| wall.1))
        };
        let bumps = locations.iter().map(|(k, block, location)| (*k, bump(block, location)));
        let (own, total) =
            bumps.chain([(0, clear_of_bodies(None))]).fold((0.0, 0.0), |sums, (k, bump)| {
                (if k == number { bump } else { sums.0 }, sums.1 + bump)
            });
        if own > 0.0 { own / total } else { 0.0 }
    }
}

fn cells_from<const D: usize>(block: &Block<D>, location: &Location<D>, side: Side) -> f64 {
    let (axis, x) = (block.lines()[side.direction()].axis(), location[side.direction()].coordinate);
    // By the coordinate, since the index is not smooth on a stretched axis.
    side.end().pick(x - axis.low(), axis.high() - x) / axis.length() * axis.cells() as f64
}

/// From 0 on the wall of a body's grid to 1 on its outer face.
fn height<const D: usize>(block: &Block<D>, location: &Location<D>) -> f64 {
    block.wall().map_or(1.0, |(side, _)| {
        cells_from(block, location, side) / block.grid().cells()[side.direction()] as f64
    })
}

/// Rises from 0 to 1 between 0 and 1, with four continuous derivatives.
fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t.powi(5) * (126.0 + t * (-420.0 + t * (540.0 + t * (-315.0 + 70.0 * t))))
}
