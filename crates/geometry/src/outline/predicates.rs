//! Exact tests of points and segments against the edges of a curve.
//!
//! Signs come from Shewchuk's adaptive arithmetic (Discrete Comput. Geom. 18, 1997). Ties are broken
//! as if every point that is asked about lay (ε, ε²) further on (Edelsbrunner and Mücke, ACM Trans.
//! Graph. 9, 1990). A curved segment stands for the polygon that halving it down to rounding would give,
//! of which a test makes only the edges that it needs. So all tests see one polygon, and agree.

use grid_core::Point;
use grid_core::vector::{axpy, distance, sub};
use robust::{Coord, orient2d};

use crate::{BoundingBox, Passage, Segment};

/// The vertices of that polygon stray from a segment's hull by fewer roundings than this.
const STRAY: f64 = 64.0;

/// Twice the signed area of a triangle, with the exact sign.
fn area(a: Point<2>, b: Point<2>, c: Point<2>) -> f64 {
    let [a, b, c] = [a, b, c].map(|[x, y]| Coord { x, y });
    orient2d(b, c, a)
}

/// Whether a shift of (ε, ε²) leads to the left of a direction.
fn shifts_left([x, y]: Point<2>) -> bool {
    if y == 0.0 { x > 0.0 } else { y < 0.0 }
}

fn is_left(area: f64, tie: bool) -> bool {
    if area == 0.0 { tie } else { area > 0.0 }
}

/// Whether the ray from a point toward +x crosses a straight edge.
pub(super) fn ray_crosses_edge(point: Point<2>, from: Point<2>, to: Point<2>) -> bool {
    let rises = to[1] > point[1];
    (from[1] > point[1]) != rises
        && is_left(area(from, to, point), shifts_left(sub(to, from))) == rises
}

/// How often a segment must be halved before it is straight to rounding.
fn depth(segment: &Segment) -> u32 {
    if segment.is_line() {
        return 0;
    }
    let chord = Segment::line(segment.start(), segment.end());
    let [a, b] = [1, 2].map(|k| segment.points[k]).map(|x| distance(x, chord.at(chord.nearest(x))));
    // Each halving leaves a quarter of the bulge.
    (0.5 * (a.max(b) / segment.bounds().rounding()).log2()).ceil().min(27.0) as u32
}

/// Whether the ray from a point toward +x crosses a segment an odd number of times.
pub(super) fn ray_crosses(point: Point<2>, segment: &Segment) -> bool {
    fn crosses(point: Point<2>, piece: &Segment, depth: u32) -> bool {
        // A piece and its chord enclose no point outside its box.
        if depth == 0 || !piece.bounds().contains(point) {
            return ray_crosses_edge(point, piece.start(), piece.end());
        }
        let [first, second] = piece.split(0.5);
        crosses(point, &first, depth - 1) != crosses(point, &second, depth - 1)
    }
    crosses(point, segment, depth(segment))
}

/// A segment that is tested against a curve.
pub(super) struct Probe {
    from: Point<2>,
    to: Point<2>,
    bounds: BoundingBox<2>,
    length: f64,
}

/// Where a probe crosses a segment of a curve, whose inside is on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub(super) fraction: f64,
    pub(super) parameter: f64,
    pub(super) position: Point<2>,
    pub(super) passage: Passage,
}

impl Probe {
    pub(super) fn new(from: Point<2>, to: Point<2>) -> Self {
        Self { from, to, bounds: BoundingBox::of([from, to]), length: distance(from, to) }
    }

    /// Whether it may meet something within a box and the hull of some points.
    fn may_meet(&self, bounds: &BoundingBox<2>, hull: [Point<2>; 4]) -> bool {
        self.bounds.intersects(bounds) && {
            let margin = STRAY * bounds.rounding() * self.length;
            let sides = hull.map(|point| area(self.from, self.to, point));
            sides.iter().any(|&side| side <= margin) && sides.iter().any(|&side| side >= -margin)
        }
    }

    pub(super) fn may_meet_box(&self, bounds: &BoundingBox<2>) -> bool {
        let BoundingBox { low, high } = *bounds;
        self.may_meet(bounds, [low, [low[0], high[1]], [high[0], low[1]], high])
    }

    pub(super) fn for_each_hit(&self, segment: &Segment, visit: &mut impl FnMut(Hit)) {
        self.search(segment, [0.0, 1.0], depth(segment), visit);
    }

    fn search(&self, piece: &Segment, span: [f64; 2], depth: u32, visit: &mut impl FnMut(Hit)) {
        if depth == 0 {
            self.hit(piece.start(), piece.end(), span).into_iter().for_each(visit);
        } else if self.may_meet(&piece.bounds(), piece.points) {
            let ([first, second], middle) = (piece.split(0.5), span[0].midpoint(span[1]));
            self.search(&first, [span[0], middle], depth - 1, visit);
            self.search(&second, [middle, span[1]], depth - 1, visit);
        }
    }

    /// With a straight edge, over which the parameter has this span.
    pub(super) fn hit(&self, start: Point<2>, end: Point<2>, span: [f64; 2]) -> Option<Hit> {
        let [before, after] = [start, end].map(|vertex| area(self.from, self.to, vertex));
        let tie = !shifts_left(sub(self.to, self.from));
        if is_left(before, tie) == is_left(after, tie) {
            return None;
        }
        let [first, last] = [self.from, self.to].map(|point| area(start, end, point));
        let [starts_left, ends_left] =
            [first, last].map(|x| is_left(x, shifts_left(sub(end, start))));
        let share = before / (before - after);
        (starts_left != ends_left).then(|| Hit {
            fraction: (first / (first - last)).abs(),
            parameter: span[0] + share * (span[1] - span[0]),
            position: axpy(start, share, sub(end, start)),
            passage: if ends_left { Passage::Entry } else { Passage::Exit },
        })
    }
}
