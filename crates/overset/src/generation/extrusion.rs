//! The mapping of the grid around an outline: algebraic extrusion along straight, smoothed normals.

use geometry::{BoundingBox, Outline};
use grid_core::vector::{axpy, cross, dot, dual_basis, norm, sub, unit};
use grid_core::{Mapping, Point};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::spline::Spline;

/// A cell at the outer face is at least this wide, as a fraction of its width at the wall.
const MIN_WIDTH_RATIO: f64 = 0.3;
/// The cosine of the greatest angle between a line and the wall's normal.
const MIN_COSINE: f64 = 0.45;
/// Lines are straightened out over so many cells on either side of a squeezed one.
const SPREAD: usize = 3;
const MAX_PASSES: usize = 4000;
/// Passes over all the lines, which blend the straightened ones in.
const SMOOTHING_PASSES: usize = 3;
/// The polygon that stands in for the wall has so many edges per cell.
const EDGES_PER_CELL: usize = 4;

/// x = wall(ξ) + n · direction(ξ), where ξ counts the cells around.
#[derive(Clone, Debug)]
pub(super) struct Extrusion {
    wall: Spline,
    direction: Spline,
    thickness: f64,
    /// A box around each column of cells, with its number.
    columns: RTree<GeomWithData<Rectangle<Point<2>>, usize>>,
}

impl Extrusion {
    /// Starts from the normals, and tilts those that would cross in a concave part away from each other.
    /// Fails with a place where that does not help.
    pub(super) fn around(nodes: &[Point<2>], thickness: f64) -> Result<Self, Point<2>> {
        let (wall, count) = (Spline::through(nodes), nodes.len());
        let normal = |k: usize| {
            let [x, y] = wall.at(k as f64)[1];
            unit([y, -x])
        };
        let normals: Vec<Point<2>> = (0..count).map(normal).collect();
        let mut lines = normals.clone();
        let squeezed = |lines: &[Point<2>], least: f64| -> Vec<usize> {
            let is_squeezed = |&k: &usize| {
                let (here, next) = (lines[k], lines[(k + 1) % count]);
                let (middle, cell) = (axpy(here, 1.0, next), sub(nodes[(k + 1) % count], nodes[k]));
                !(cross(middle, axpy(cell, thickness, sub(next, here)))
                    > least * cross(middle, cell))
            };
            (0..count).filter(is_squeezed).collect()
        };
        let leaning =
            |lines: &[Point<2>]| (0..count).find(|&k| !(dot(lines[k], normals[k]) > MIN_COSINE));
        for _ in 0..MAX_PASSES {
            let cells = squeezed(&lines, MIN_WIDTH_RATIO);
            if cells.is_empty() || leaning(&lines).is_some() {
                break;
            }
            let mut mixing = vec![false; count];
            for k in cells.into_iter().flat_map(|k| k + count - SPREAD..=k + count + SPREAD) {
                mixing[k % count] = true;
            }
            lines = smoothed(&lines, &mixing);
        }
        (0..SMOOTHING_PASSES).for_each(|_| lines = smoothed(&lines, &vec![true; count]));
        if let Some(k) =
            leaning(&lines).or(squeezed(&lines, 0.5 * MIN_WIDTH_RATIO).first().copied())
        {
            return Err(nodes[k]);
        }
        let outer: Vec<Point<2>> =
            (0..count).map(|k| axpy(nodes[k], thickness, lines[k])).collect();
        if let Some(place) =
            Outline::polygon(&outer).map_or(Some(nodes[0]), |face| face.self_crossing())
        {
            return Err(place);
        }
        let column = |k: usize| {
            let next = (k + 1) % count;
            let width = norm(sub(outer[next], outer[k])).max(norm(sub(nodes[next], nodes[k])));
            let bounds = BoundingBox::of([nodes[k], nodes[next], outer[k], outer[next]])
                .widened(0.2 * width);
            GeomWithData::new(Rectangle::from_corners(bounds.low, bounds.high), k)
        };
        let columns = RTree::bulk_load((0..count).map(column).collect());
        Ok(Self { wall, direction: Spline::through(&lines), thickness, columns })
    }

    /// The corners of a polygon that follows the wall closely.
    pub(super) fn wall(&self) -> Vec<Point<2>> {
        let edges = EDGES_PER_CELL * self.columns.size();
        let corner = |k: usize| self.wall.at(k as f64 / EDGES_PER_CELL as f64)[0];
        (0..edges).map(corner).collect()
    }

    /// The coordinates of a position that lies between the two lines of a column.
    fn in_column(&self, column: usize, position: Point<2>) -> Option<Point<2>> {
        // How far the position is to the left of the line at ξ, its rate of change, and n.
        let beside = |xi: f64| {
            let ([foot, tangent], [line, turning]) = (self.wall.at(xi), self.direction.at(xi));
            let offset = sub(position, foot);
            let rate = cross(turning, offset) - cross(line, tangent);
            (cross(line, offset), rate, dot(line, offset) / dot(line, line))
        };
        let (low, high) = (column as f64, column as f64 + 1.0);
        let (first, ..) = beside(low);
        let (second, ..) = if first >= 0.0 { beside(high) } else { return None };
        if !(second < 0.0) {
            return None;
        }
        let mut xi = low + first / (first - second);
        for _ in 0..8 {
            let (miss, rate, _) = beside(xi);
            xi = (xi - miss / rate).clamp(low, high);
            if (miss / rate).abs() < 1e-8 {
                break;
            }
        }
        Some([xi, beside(xi).2])
    }
}

impl Mapping<2> for Extrusion {
    fn position(&self, [xi, n]: Point<2>) -> Point<2> {
        axpy(self.wall.at(xi)[0], n, self.direction.at(xi)[0])
    }

    /// Behind a thin body lie the columns of its other side, with n < 0: those that hold the
    /// position come first.
    fn coordinates(&self, position: Point<2>) -> Option<Point<2>> {
        let beyond = |[_, n]: &Point<2>| (-n).max(n - self.thickness).max(0.0);
        let near = self.columns.locate_all_at_point(position);
        let found = near.filter_map(|column| self.in_column(column.data, position));
        found.min_by(|a, b| beyond(a).total_cmp(&beyond(b)))
    }

    fn coordinate_gradients(&self, [xi, n]: Point<2>) -> [Point<2>; 2] {
        let [line, turning] = self.direction.at(xi);
        dual_basis([axpy(self.wall.at(xi)[1], n, turning), line])
    }
}

/// One step of Laplacian smoothing of the directions, across the flagged cells.
fn smoothed(lines: &[Point<2>], mixing: &[bool]) -> Vec<Point<2>> {
    let count = lines.len();
    let flux = |k: usize| sub(lines[(k + 1) % count], lines[k]).map(|x| x * f64::from(mixing[k]));
    (0..count)
        .map(|k| unit(axpy(lines[k], 0.25, sub(flux(k), flux((k + count - 1) % count)))))
        .collect()
}
