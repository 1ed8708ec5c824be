//! The cubic spline through an outline's points, and the rounding of its corners.

use geometry::fitting::CurvePoint;
use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, norm, signed_angle, sub, unit};

/// A turn of more than this, 50°, is a corner unless the turns beside it lead up to it.
const CORNER_TURN: f64 = 0.873;
/// Each sweep at least halves the error in the tangents.
const TANGENT_SWEEPS: usize = 56;
/// Between samples the curve turns by about this many radians at most.
const SAMPLE_TURN: f64 = 0.03;
/// Unless a radius is asked for, a tip loses at most this fraction of the perimeter each way.
const MAX_SETBACK: f64 = 0.03;

/// How much to round corners.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rounding {
    Radius(f64),
    /// As little as a grid of this spacing allows: a tip moves by less than a cell.
    Spacing(f64),
}

/// A cubic in Bézier form.
#[derive(Clone, Copy, Debug)]
struct Bezier([Point<2>; 4]);

/// A closed curve that runs anticlockwise.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    pieces: Vec<Bezier>,
    /// The pieces that start at a corner.
    corners: Vec<usize>,
    /// The pieces that replace corners.
    arcs: Vec<usize>,
}

impl Bezier {
    /// De Casteljau's construction: the parts before and after `t`.
    fn split(&self, t: f64) -> [Self; 2] {
        let between = |a: Point<2>, b: Point<2>| axpy(a, t, sub(b, a));
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (between(a, b), between(b, c), between(c, d));
        let (abc, bcd) = (between(ab, bc), between(bc, cd));
        let middle = between(abc, bcd);
        [Self([a, ab, abc, middle]), Self([middle, bcd, cd, d])]
    }

    fn at(&self, t: f64) -> Point<2> {
        self.split(t)[1].0[0]
    }

    fn legs(&self) -> [Point<2>; 3] {
        std::array::from_fn(|k| sub(self.0[k + 1], self.0[k]))
    }

    fn curvature(&self, t: f64) -> f64 {
        let [a, b, c] = self.legs();
        let (early, late) = (axpy(a, t, sub(b, a)), axpy(b, t, sub(c, b)));
        let velocity = axpy(early, t, sub(late, early));
        2.0 / 3.0 * cross(unit(velocity), sub(late, early)) / norm(velocity).powi(2)
    }

    fn chord(&self) -> f64 {
        distance(self.0[0], self.0[3])
    }

    fn reversed(&self) -> Self {
        Self([3, 2, 1, 0].map(|k| self.0[k]))
    }
}

impl Curve {
    /// The spline by chord length, with natural ends at the corners.
    pub(super) fn through(points: &[Point<2>]) -> Self {
        let count = points.len();
        let (before, after) = (|k: usize| (k + count - 1) % count, |k: usize| (k + 1) % count);
        let chords: Vec<Point<2>> = (0..count).map(|k| sub(points[after(k)], points[k])).collect();
        let turn_at = |k: usize| signed_angle(chords[before(k)], chords[k]);
        let is_corner = |k: usize| {
            let leads_up = |other: f64| other.abs() <= CORNER_TURN && other / turn_at(k) > 0.25;
            turn_at(k).abs() > CORNER_TURN
                && !(leads_up(turn_at(before(k))) && leads_up(turn_at(after(k))))
        };
        let sharp: Vec<bool> = (0..count).map(is_corner).collect();
        // The unit tangents at the start and at the end of each piece.
        let mut tangents: Vec<[Point<2>; 2]> =
            chords.iter().map(|&chord| [unit(chord); 2]).collect();
        for k in (0..TANGENT_SWEEPS * count).map(|k| k % count) {
            let natural =
                |piece: usize, far: Point<2>| axpy(unit(chords[piece]).map(|x| 1.5 * x), -0.5, far);
            let (arriving, leaving) =
                (natural(before(k), tangents[before(k)][0]), natural(k, tangents[k][1]));
            let fraction = norm(chords[before(k)]) / (norm(chords[before(k)]) + norm(chords[k]));
            let smooth = axpy(arriving, fraction, sub(leaving, arriving));
            (tangents[before(k)][1], tangents[k][0]) =
                if sharp[k] { (arriving, leaving) } else { (smooth, smooth) };
        }
        let piece = |k: usize| {
            let (from, to, third) = (points[k], points[after(k)], norm(chords[k]) / 3.0);
            Bezier([from, axpy(from, third, tangents[k][0]), axpy(to, -third, tangents[k][1]), to])
        };
        Self {
            pieces: (0..count).map(piece).collect(),
            corners: (0..count).filter(|&k| sharp[k]).collect(),
            arcs: Vec::new(),
        }
    }

    /// The curve with an arc in place of each corner, and each corner's position and radius.
    pub(super) fn rounded(&self, rounding: Rounding) -> (Self, Vec<(Point<2>, f64)>) {
        let (count, total) = (self.corners.len(), self.pieces.len());
        if count == 0 {
            return (self.clone(), Vec::new());
        }
        let side = |k: usize| {
            let (from, to) = (self.corners[k], self.corners[(k + 1) % count]);
            let pieces = (to + total - from - 1) % total + 1;
            self.pieces.iter().cycle().skip(from).take(pieces).copied().collect::<Vec<Bezier>>()
        };
        let sides: Vec<Vec<Bezier>> = (0..count).map(side).collect();
        let length = |k: usize| sides[k % count].iter().map(Bezier::chord).sum::<f64>();
        let most = MAX_SETBACK * self.perimeter();
        let setback = |k: usize| {
            let corner = self.corners[k % count];
            let arriving = self.pieces[(corner + total - 1) % total].legs()[2];
            let angle = signed_angle(arriving, self.pieces[corner].legs()[0]);
            let per_radius = (0.5 * angle.abs()).tan();
            let wanted = match rounding {
                Rounding::Radius(radius) => radius * per_radius,
                Rounding::Spacing(h) if angle > 0.0 => {
                    (0.5 * h * per_radius).clamp(0.1 * h, h).min(most)
                }
                Rounding::Spacing(h) => 2.0 * h * per_radius.max(0.1),
            };
            wanted.min(0.45 * length(k).min(length(k + count - 1)))
        };
        let shortened = |k: usize| {
            let backward =
                |pieces: Vec<Bezier>| pieces.iter().rev().map(Bezier::reversed).collect::<Vec<_>>();
            backward(cut_off(&backward(cut_off(&sides[k], setback(k))), setback(k + 1)))
        };
        let kept: Vec<Vec<Bezier>> = (0..count).map(shortened).collect();
        let (mut pieces, mut arcs, mut report) = (Vec::new(), Vec::new(), Vec::new());
        for k in 0..count {
            let previous = &kept[(k + count - 1) % count];
            let (arc, radius) = arc_between(&previous[previous.len() - 1], &kept[k][0]);
            arcs.push(pieces.len());
            pieces.extend([arc].iter().chain(&kept[k]));
            report.push((sides[k][0].0[0], radius));
        }
        (Self { pieces, corners: Vec::new(), arcs }, report)
    }

    /// Whether a parameter lies on a rounded corner.
    pub(super) fn is_on_arc(&self, parameter: f64) -> bool {
        self.arcs.binary_search(&(parameter as usize % self.pieces.len())).is_ok()
    }

    pub(super) fn perimeter(&self) -> f64 {
        self.pieces.iter().map(Bezier::chord).sum()
    }

    /// The point whose parameter is the number of its piece, plus the fraction of that piece.
    pub(super) fn at(&self, parameter: f64) -> Point<2> {
        let piece = (parameter as usize).min(self.pieces.len() - 1);
        self.pieces[piece].at(parameter - piece as f64)
    }

    /// Samples at most about `spacing` apart, and closer where the curvature is high.
    pub(super) fn samples(&self, spacing: f64) -> Vec<CurvePoint> {
        let sample = |piece: usize, t: f64| CurvePoint {
            parameter: piece as f64 + t,
            position: self.pieces[piece].at(t),
            curvature: self.pieces[piece].curvature(t),
        };
        let of_piece = |(k, piece): (usize, &Bezier)| {
            let [a, b, c] = piece.legs();
            let by_angle = (signed_angle(a, b).abs() + signed_angle(b, c).abs()) / SAMPLE_TURN;
            let count = by_angle.max(piece.chord() / spacing).ceil().max(1.0);
            (0..count as usize).map(move |m| sample(k, m as f64 / count))
        };
        let last = sample(self.pieces.len() - 1, 1.0);
        self.pieces.iter().enumerate().flat_map(of_piece).chain([last]).collect()
    }

    /// The positions of the [samples](Self::samples), without repeating the first.
    pub(super) fn points(&self, spacing: f64) -> Vec<Point<2>> {
        let samples = self.samples(spacing);
        samples[..samples.len() - 1].iter().map(|sample| sample.position).collect()
    }
}

/// The pieces without their first stretch of this length.
fn cut_off(pieces: &[Bezier], mut length: f64) -> Vec<Bezier> {
    let mut first = 0;
    // A piece that would be left as a sliver goes whole.
    while first + 1 < pieces.len() && 0.999 * pieces[first].chord() <= length {
        length = (length - pieces[first].chord()).max(0.0);
        first += 1;
    }
    let rest = pieces[first].split(length / pieces[first].chord())[1];
    [rest].iter().chain(&pieces[first + 1..]).copied().collect()
}

/// The cubic nearest to a circular arc from the end of one piece to the start of another, and the
/// radius of that arc.
fn arc_between(before: &Bezier, after: &Bezier) -> (Bezier, f64) {
    let (from, to) = (before.0[3], after.0[0]);
    let (leaving, arriving) = (unit(before.legs()[2]), unit(after.legs()[0]));
    let angle = signed_angle(leaving, arriving).abs().max(1e-9);
    let radius = distance(from, to) / (2.0 * (0.5 * angle).sin());
    let handle = 4.0 / 3.0 * (0.25 * angle).tan() * radius;
    (Bezier([from, axpy(from, handle, leaving), axpy(to, -handle, arriving), to]), radius)
}
