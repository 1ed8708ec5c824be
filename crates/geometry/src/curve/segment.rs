//! One smooth piece of a curve: a rational cubic in Bézier form, which is exact for lines, circular
//! and elliptic arcs, and the splines of drawing programs.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_4;

use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, dot, norm, signed_angle, sub, unit};

use crate::BoundingBox;

/// The positive nodes and the weights of Gauss-Legendre quadrature with eight points.
const GAUSS: [[f64; 2]; 4] = [
    [0.183_434_642_495_649_8, 0.362_683_783_378_362],
    [0.525_532_409_916_329, 0.313_706_645_877_887_3],
    [0.796_666_477_413_626_7, 0.222_381_034_453_374_5],
    [0.960_289_856_497_536_3, 0.101_228_536_290_376_3],
];
/// Roots are sought in so many equal intervals of the parameter.
const BRACKETS: u8 = 8;

/// A line, an arc or a Bézier curve, with a parameter that runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub(crate) points: [Point<2>; 4],
    pub(crate) weights: [f64; 4],
    is_line: bool,
    /// The [part](crate::Place::part) of an outline that it belongs to.
    pub(crate) part: usize,
}

/// A control point and its weight.
type Weighted = (Point<2>, f64);

fn between(&(a, a_weight): &Weighted, &(b, b_weight): &Weighted, t: f64) -> Weighted {
    let weight = a_weight + t * (b_weight - a_weight);
    (axpy(a, t * b_weight / weight, sub(b, a)), weight)
}

/// The unit normal on the right of a direction: out of a shape that lies on its left.
pub(crate) fn right_of([x, y]: Point<2>) -> Point<2> {
    unit([y, -x])
}

impl Segment {
    /// A straight line.
    pub fn line(from: Point<2>, to: Point<2>) -> Self {
        let third = |a, b| axpy(a, 1.0 / 3.0, sub(b, a));
        Self { is_line: true, ..Self::cubic([from, third(from, to), third(to, from), to]) }
    }

    /// A cubic Bézier curve.
    pub fn cubic(points: [Point<2>; 4]) -> Self {
        Self::rational_cubic(points, [1.0; 4])
    }

    /// A rational cubic Bézier curve. The weights must be positive.
    pub fn rational_cubic(points: [Point<2>; 4], weights: [f64; 4]) -> Self {
        Self { points, weights, is_line: false, part: 0 }
    }

    /// A rational quadratic Bézier curve, which is a parabola if the weights are equal.
    pub fn conic(points: [Point<2>; 3], weights: [f64; 3]) -> Self {
        let [a, b, c]: [Weighted; 3] = from_fn(|k| (points[k], weights[k]));
        let raised = [a, between(&a, &b, 2.0 / 3.0), between(&c, &b, 2.0 / 3.0), c];
        Self::rational_cubic(raised.map(|pair| pair.0), raised.map(|pair| pair.1))
    }

    /// The points `center + axes[0] cos θ + axes[1] sin θ`, for θ from one angle to the other, in
    /// radians and over one turn at most. The axes need not be at right angles.
    pub fn arc(center: Point<2>, axes: [Point<2>; 2], [from, to]: [f64; 2]) -> Vec<Self> {
        let count = ((to - from).abs() / FRAC_PI_4 - 1e-9).ceil().clamp(1.0, 8.0);
        let half = 0.5 * (to - from) / count;
        let at = |halves: u8, stretch: f64| {
            let (sin, cos) = (from + half * f64::from(halves)).sin_cos();
            axpy(center, stretch, axpy(axes[0].map(|x| x * cos), sin, axes[1]))
        };
        let piece = |k: u8| {
            let points = [at(2 * k, 1.0), at(2 * k + 1, half.cos().recip()), at(2 * k + 2, 1.0)];
            Self::conic(points, [1.0, half.cos(), 1.0])
        };
        (0..count as u8).map(piece).collect()
    }

    /// Its image under an affine map, such as a rotation, a scaling or a reflection.
    #[must_use]
    pub fn mapped(self, map: impl Fn(Point<2>) -> Point<2>) -> Self {
        Self { points: self.points.map(map), ..self }
    }

    /// The same, from its end to its start.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self.weights.reverse();
        self
    }

    /// Its first point.
    pub fn start(&self) -> Point<2> {
        self.points[0]
    }

    /// Its last point.
    pub fn end(&self) -> Point<2> {
        self.points[3]
    }

    /// Whether it was made as a straight line.
    pub fn is_line(&self) -> bool {
        self.is_line
    }

    /// The point at a parameter.
    pub fn at(&self, t: f64) -> Point<2> {
        match t {
            1.0 => self.end(),
            _ if self.is_line => axpy(self.start(), t, self.chord()),
            _ => self.construction(t).2.0,
        }
    }

    /// The three stages of de Casteljau's construction.
    fn construction(&self, t: f64) -> ([Weighted; 3], [Weighted; 2], Weighted) {
        let controls: [Weighted; 4] = from_fn(|k| (self.points[k], self.weights[k]));
        let first: [Weighted; 3] = from_fn(|k| between(&controls[k], &controls[k + 1], t));
        let second: [Weighted; 2] = from_fn(|k| between(&first[k], &first[k + 1], t));
        (first, second, between(&second[0], &second[1], t))
    }

    /// The parts before and after a parameter.
    pub(crate) fn split(&self, t: f64) -> [Self; 2] {
        if self.is_line {
            let middle = self.at(t);
            return [self.between(self.start(), middle), self.between(middle, self.end())];
        }
        let ([a, _, e], [b, d], c) = self.construction(t);
        let [first, last] = [0, 3].map(|k| (self.points[k], self.weights[k]));
        [[first, a, b, c], [c, d, e, last]].map(|controls| Self {
            points: controls.map(|pair| pair.0),
            weights: controls.map(|pair| pair.1),
            ..*self
        })
    }

    /// The part between two parameters.
    pub(crate) fn portion(&self, from: f64, to: f64) -> Self {
        let head = if to < 1.0 { self.split(to)[0] } else { *self };
        if from > 0.0 { head.split(from / to)[1] } else { head }
    }

    /// With its ends moved a little, and its handles with them.
    pub(crate) fn between(&self, start: Point<2>, end: Point<2>) -> Self {
        if self.is_line {
            return Self { part: self.part, ..Self::line(start, end) };
        }
        let [a, b, c, d] = self.points;
        let handles = [axpy(b, 1.0, sub(start, a)), axpy(c, 1.0, sub(end, d))];
        Self { points: [start, handles[0], handles[1], end], ..*self }
    }

    pub(crate) fn chord(&self) -> Point<2> {
        sub(self.end(), self.start())
    }

    /// The same about its start, where differences lose no digits to a far origin.
    fn centered(&self) -> Self {
        self.mapped(|point| sub(point, self.start()))
    }

    fn derivative(&self, t: f64) -> Point<2> {
        if self.is_line {
            return self.chord();
        }
        let (_, [(a, a_weight), (b, b_weight)], (_, weight)) = self.centered().construction(t);
        sub(b, a).map(|x| 3.0 * a_weight * b_weight / (weight * weight) * x)
    }

    /// The unit tangent. Where a handle has no length, it is the limit from inside.
    pub(crate) fn tangent(&self, t: f64) -> Point<2> {
        let near = [t, t.clamp(1e-6, 1.0 - 1e-6), 0.499].map(|t| move || self.derivative(t));
        let least = 1e-9 * norm(self.chord());
        unit(near.iter().map(|at| at()).find(|&d| norm(d) > least).unwrap_or(self.chord()))
    }

    /// Positive where it turns left (Floater, Comput. Aided Geom. Des. 9, 1992).
    pub(crate) fn curvature(&self, t: f64) -> f64 {
        if self.is_line {
            return 0.0;
        }
        let ([a, b, c], [d, e], f) = self.centered().construction(t.clamp(1e-4, 1.0 - 1e-4));
        let weights = a.1 * b.1 * c.1 * (f.1 / (d.1 * e.1)).powi(3);
        let scale = distance(d.0, e.0).max(f64::MIN_POSITIVE);
        let leg = |from: Weighted, to: Weighted| sub(to.0, from.0).map(|x| x / scale);
        2.0 / 3.0 * weights * cross(leg(a, b), leg(b, c)) / scale
    }

    /// The angles of the control polygon, which bound how far it turns.
    pub(crate) fn turning(&self) -> f64 {
        if self.is_line {
            return 0.0;
        }
        let [a, b, c] = from_fn(|k| sub(self.points[k + 1], self.points[k]));
        let angle = |u, v| if norm(u) * norm(v) > 0.0 { signed_angle(u, v).abs() } else { 0.0 };
        (angle(a, b) + angle(b, c)).max(angle(a, c))
    }

    /// The length from its start to a parameter.
    pub(crate) fn length_to(&self, t: f64) -> f64 {
        if self.is_line {
            return t * norm(self.chord());
        }
        let speed = |x: f64| norm(self.derivative(0.5 * t * (1.0 + x)));
        0.5 * t * GAUSS.iter().map(|&[x, weight]| weight * (speed(x) + speed(-x))).sum::<f64>()
    }

    /// The parameter at a distance from its start, given its whole length.
    pub(crate) fn parameter_at(&self, arc: f64, length: f64) -> f64 {
        match arc / length {
            fraction if self.is_line || !(0.0 < fraction && fraction < 1.0) => {
                fraction.clamp(0.0, 1.0)
            }
            _ => root(|t| self.length_to(t) - arc, [0.0, 1.0], [-arc, length - arc]),
        }
    }

    /// The box around its control points, which holds it.
    pub(crate) fn bounds(&self) -> BoundingBox<2> {
        BoundingBox::of(self.points)
    }

    /// The parameters between 0 and 1 at which a function changes sign.
    pub(crate) fn roots(f: impl Fn(f64) -> f64) -> impl Iterator<Item = f64> {
        let mut last = (0.0, f(0.0));
        (1..=BRACKETS).filter_map(move |k| {
            let t = f64::from(k) / f64::from(BRACKETS);
            let (from, at_from) = std::mem::replace(&mut last, (t, f(t)));
            ((at_from < 0.0) != (last.1 < 0.0)).then(|| root(&f, [from, t], [at_from, last.1]))
        })
    }

    /// The parameter of the point nearest to another.
    pub(crate) fn nearest(&self, point: Point<2>) -> f64 {
        let (own, point) = (self.centered(), sub(point, self.start()));
        if self.is_line {
            return (dot(point, own.end()) / dot(own.end(), own.end())).clamp(0.0, 1.0);
        }
        let feet = Self::roots(|t| dot(sub(own.at(t), point), own.tangent(t)));
        let candidates =
            [0.0, 1.0].into_iter().chain(feet).map(|t| (t, distance(own.at(t), point)));
        candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |nearest| nearest.0)
    }

    /// Its ends, and the points between them where a coordinate is least or greatest.
    pub(crate) fn extremes(&self, direction: usize) -> impl Iterator<Item = f64> {
        let turns = (!self.is_line).then(|| Self::roots(move |t| self.tangent(t)[direction]));
        [0.0, 1.0].into_iter().chain(turns.into_iter().flatten())
    }

    /// The signed area that it sweeps as seen from a point.
    pub(crate) fn area_about(&self, origin: Point<2>) -> f64 {
        let own = self.mapped(|point| sub(point, origin));
        let rate = |x: f64| cross(own.at(0.5 + 0.5 * x), own.derivative(0.5 + 0.5 * x));
        0.25 * GAUSS.iter().map(|&[x, weight]| weight * (rate(x) + rate(-x))).sum::<f64>()
    }
}

/// A root between two ends at which a function has opposite signs, by the Illinois method.
pub(crate) fn root(f: impl Fn(f64) -> f64, [mut a, mut b]: [f64; 2], values: [f64; 2]) -> f64 {
    let ([mut at_a, mut at_b], tolerance) = (values, 4.0 * f64::EPSILON * a.abs().max(b.abs()));
    for _ in 0..100 {
        if at_b == 0.0 || !((b - a).abs() > tolerance) {
            break;
        }
        let x = b - at_b * (b - a) / (at_b - at_a);
        let at_x = f(x);
        (a, at_a) = if (at_x < 0.0) == (at_b < 0.0) { (a, 0.5 * at_a) } else { (b, at_b) };
        let has_settled = (x - b).abs() <= tolerance;
        (b, at_b) = (x, at_x);
        if has_settled {
            break;
        }
    }
    b
}
