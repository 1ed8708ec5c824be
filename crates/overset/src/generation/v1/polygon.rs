//! Closed polygons, for the questions that need no more than straight edges.

use geometry::Solid;
use grid_core::Point;
use grid_core::vector::{axpy, cross, norm, sub};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, PointDistance, RTree};

/// An edge, with its number.
type Edge = GeomWithData<Line<Point<2>>, usize>;

#[derive(Debug)]
pub(super) struct Polygon {
    edges: RTree<Edge>,
}

impl Polygon {
    pub(super) fn new(corners: &[Point<2>]) -> Self {
        let edge = |k: usize| Edge::new(Line::new(corners[k], corners[(k + 1) % corners.len()]), k);
        Self { edges: RTree::bulk_load((0..corners.len()).map(edge).collect()) }
    }

    /// A point where two edges that are not neighbours meet.
    pub(super) fn self_crossing(&self) -> Option<Point<2>> {
        let last = self.edges.size() - 1;
        let pairs = self.edges.intersection_candidates_with_other_tree(&self.edges);
        let apart = |(a, b): &(&Edge, &Edge)| a.data + 1 < b.data && (a.data, b.data) != (0, last);
        pairs.filter(apart).find_map(|(a, b)| meeting(a.geom(), b.geom()))
    }

    /// The distance of a point from the polygon, or zero if it is inside.
    pub(super) fn clearance(&self, point: Point<2>) -> f64 {
        let nearest = self.edges.nearest_neighbor(point).filter(|_| !self.contains(point));
        nearest.map_or(0.0, |edge| edge.distance_2(&point).sqrt())
    }
}

impl Solid<2> for Polygon {
    /// A ray from a point inside crosses an odd number of edges.
    fn contains(&self, [x, y]: Point<2>) -> bool {
        let crosses = |edge: &&Edge| {
            let (from, to) = (edge.geom().from, edge.geom().to);
            (from[0] <= x) != (to[0] <= x)
                && (cross(sub(to, from), sub([x, y], from)) < 0.0) == (from[0] < to[0])
        };
        let ray = AABB::from_corners([x, y], [x, f64::MAX]);
        self.edges.locate_in_envelope_intersecting(ray).filter(crosses).count() % 2 == 1
    }
}

fn meeting(a: &Line<Point<2>>, b: &Line<Point<2>>) -> Option<Point<2>> {
    let (along_a, along_b, between) = (sub(a.to, a.from), sub(b.to, b.from), sub(b.from, a.from));
    let sine = cross(along_a, along_b);
    // Edges on one straight side are parallel but for rounding, which would decide where they meet.
    let parallel = sine.abs() <= 1e-9 * norm(along_a) * norm(along_b);
    let (s, t) = (cross(between, along_b) / sine, cross(between, along_a) / sine);
    (!parallel && (0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t))
        .then(|| axpy(a.from, s, along_a))
}
