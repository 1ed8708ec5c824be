//! The narrow places between bodies, and between a body and a side.

use grid_core::vector::{axpy, dot, norm, sub, unit};
use grid_core::{Point, Side};
use overset::{Composite, Geometry};

use super::hull::Hull;

/// Two walls face each other where their normals are at least so nearly opposed.
const FACING: f64 = -0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Neighbour {
    Body(usize),
    Side(Side),
}

/// The gap at one point of a body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap<const D: usize> {
    pub(super) body: usize,
    pub(super) neighbour: Neighbour,
    pub(super) position: Point<D>,
    /// The direction in which the body would widen it.
    pub(super) normal: Point<D>,
    pub(super) width: f64,
}

/// The cells of the background that a gap needs, at second and at fourth order: the stencil of one
/// wall must fit in it, beside the donors from the other.
const LEAST_CELLS: [f64; 2] = [3.0, 6.0];

/// The narrowest gap that is allowed at a place.
pub(super) fn least_width<const D: usize>(grid: &Composite<D>, gap: &Gap<D>) -> f64 {
    let across = axpy(gap.position, -0.5 * gap.width, gap.normal);
    LEAST_CELLS[grid.order().reach() - 1]
        * spacing(grid, gap.position, gap.normal).max(spacing(grid, across, gap.normal))
}

/// The width of the background's cells at a place, along a direction.
pub(super) fn spacing<const D: usize>(
    grid: &Composite<D>,
    position: Point<D>,
    direction: Point<D>,
) -> f64 {
    let width = |d: usize| {
        let line = &grid.blocks()[0].lines()[d];
        direction[d] * line.cell_width(line.axis().cell_of(position[d]) as isize)
    };
    norm::<D>(std::array::from_fn(width))
}

/// The gaps of one body that are narrower than `range`, to the sides and to the `others`.
pub(super) fn around<const D: usize>(
    grid: &Composite<D>,
    hulls: &[Hull<D>],
    body: usize,
    others: impl Iterator<Item = usize>,
    range: f64,
) -> Vec<Gap<D>> {
    let (background, own, mut gaps) = (&grid.blocks()[0], &hulls[body], Vec::new());
    let is_box = background.geometry() == Geometry::Cartesian;
    let directions = if spans(grid, body) { 2 } else { D };
    for side in Side::all::<D>().filter(|side| is_box && side.direction() < directions) {
        let (d, outward) = (side.direction(), side.end().outward());
        let axis = background.lines()[d].axis();
        let width = |x: Point<D>| outward * (side.end().pick(axis.low(), axis.high()) - x[d]);
        let near =
            own.points.iter().filter(|&&[x, n]| width(x) < range && -outward * n[d] < FACING);
        gaps.extend(near.map(|&[position, _]| Gap {
            body,
            neighbour: Neighbour::Side(side),
            position,
            normal: std::array::from_fn(|a| -outward * f64::from(a == d)),
            width: width(position),
        }));
    }
    for other in others {
        let theirs = hulls[other].near(own, range);
        for [position, normal] in own.near(&hulls[other], range) {
            let offset = |&[x, _]: &[Point<D>; 2]| sub(position, x);
            let squares = theirs.iter().map(|point| (dot(offset(point), offset(point)), point));
            let Some((square, nearest)) = squares.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            if square < range * range && dot(normal, nearest[1]) < FACING {
                let apart = sub(nearest[1], normal);
                let (normal, neighbour) = (unit(apart), Neighbour::Body(other));
                let width = square.sqrt().copysign(dot(offset(nearest), normal));
                gaps.push(Gap { body, neighbour, position, normal, width });
            }
        }
    }
    gaps
}

/// Whether a body is a cylinder from one end of z to the other.
pub(super) fn spans<const D: usize>(grid: &Composite<D>, body: usize) -> bool {
    let name = grid.bodies().nth(body).unwrap_or_default();
    D == 3
        && grid
            .blocks_named(name)
            .all(|k| grid.blocks()[k].face(Side::Back) != overset::Face::Overlap)
}
