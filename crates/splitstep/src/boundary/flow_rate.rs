//! The flow rate of an inlet whose nodes hold means over their cells.
//!
//! The trapezoidal rule gives their true integral, but beside a wall the scheme conserves the sum with
//! the weights v of [`quadratures`]. So the means nearest to a wall are changed until the two agree.
//! On unequal cells the weights differ all along a line, so all its means are.

use grid_core::{Point, Side};
use overset::{Block, Face as BlockFace};

use super::conditions::Conditions;
use super::point::BoundaryPoint;
use crate::grid::{line_quadratures, quadratures};

/// The points of a face that lie in one line, from a wall on.
#[derive(Debug)]
pub(super) struct LineEnd {
    normal_axis: usize,
    /// Each point's place in its face, with its weights in the trapezoidal rule and in the scheme.
    terms: Vec<(usize, [f64; 2])>,
}

/// Those of one side of a block, direction after direction.
pub(super) fn line_ends<const D: usize>(
    block: &Block<D>,
    side: Side,
    points: &[BoundaryPoint<D>],
    conditions: &Conditions<D>,
) -> Vec<LineEnd> {
    let ([_, v], shape, mut ends) =
        (quadratures(block.order()), block.layout().shape(), Vec::new());
    for wall in Side::all::<D>().filter(|wall| wall.direction() != side.direction()) {
        let a = wall.direction();
        let is_wall = |end: Side, point: &BoundaryPoint<D>| matches!(block.face(end), BlockFace::Boundary(surface) if conditions.gives_velocity(surface, point.position));
        let is_whole = [wall, wall.opposite()]
            .iter()
            .all(|&end| matches!(block.face(end), BlockFace::Boundary(_)));
        let stride: usize = (0..a).filter(|&b| b != side.direction()).map(|b| shape[b]).product();
        let (line, inward) = (&block.lines()[a], wall.end().pick(1, -1));
        for (first, point) in points.iter().enumerate() {
            if point.node[a] != wall.end().pick(0, shape[a] as isize - 1) {
                continue;
            }
            let place = |k: isize| first.wrapping_add_signed(k * inward * stride as isize);
            let far = &points[place(shape[a] as isize - 1)];
            let [here, there] = [is_wall(wall, point), is_wall(wall.opposite(), far)];
            let walls = wall.end().pick([here, there], [there, here]);
            if let Some([_, own]) = line_quadratures(block, a, walls).filter(|_| is_whole) {
                let term = |(k, own): (isize, f64)| {
                    let [low, high] =
                        [k - 1, k + 1].map(|k| line.node(k.clamp(0, shape[a] as isize - 1)));
                    (place(k), [0.5 * (high - low), own])
                };
                // Once for both ends.
                if inward > 0 {
                    let terms = (0..).zip(own).map(term).collect();
                    ends.push(LineEnd { normal_axis: side.direction(), terms });
                }
            } else if here {
                let term = |(k, v): (isize, &f64)| {
                    let node = point.node[a] + k * inward;
                    let [outer, inner] = [-inward, inward]
                        .map(|step| (line.node(node + step) - line.node(node)).abs());
                    let weights = if k == 0 {
                        [0.5 * inner, v * inner]
                    } else {
                        [1.0, *v].map(|w| w * outer.midpoint(inner))
                    };
                    (place(k), weights)
                };
                let terms = (0..shape[a] as isize).zip(&v).map(term).collect();
                ends.push(LineEnd { normal_axis: side.direction(), terms });
            }
        }
    }
    ends
}

impl LineEnd {
    /// Changes the normal velocities in proportion to their size, so that a wall stays a wall.
    pub(super) fn correct<const D: usize>(&self, values: &mut [Point<D>]) {
        let (mut defect, mut size) = (0.0, 0.0);
        for &(point, [trapezoidal, own]) in &self.terms {
            let normal = values[point][self.normal_axis];
            (defect, size) = (defect + (trapezoidal - own) * normal, size + own * normal.abs());
        }
        for &(point, _) in self.terms.iter().filter(|_| size > 0.0) {
            let normal = &mut values[point][self.normal_axis];
            *normal += defect * (normal.abs() / size);
        }
    }
}
