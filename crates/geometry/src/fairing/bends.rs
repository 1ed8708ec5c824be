//! The places where a loop turns too sharply for a grid: corners, and clusters of them.

use std::ops::Range;

use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, dot, signed_angle, sub, unit};

use crate::{Curve, Segment};

/// A convex turn of over 100° is a tip, which a fillet would shorten by more than a quarter of a cell.
const TIP_TURN: f64 = 1.745;
/// Beyond 150° the sign of a turn cannot be trusted, as the sides of a cusp may cross. Such a tip
/// keeps its length even if the user chooses its radius.
pub(super) const CUSP_TURN: f64 = 2.618;
/// A loop is slender if its second moments differ by this fraction of their sum, as those of an ellipse
/// twice as long as it is thick do. A fillet may then take only so much of its length at each end.
const SLENDER: f64 = 0.5;
const CHORD_LOSS: f64 = 5e-4;
/// Curvature is judged over steps that turn by so many radians at most.
const STEP_TURN: f64 = 0.05;
/// The segments that round a corner are marked as this part.
pub(super) const ROUNDED: usize = 1;

pub(super) struct Radii {
    /// By the user, for every corner.
    pub(super) chosen: Option<f64>,
    /// The least of a convex part.
    pub(super) tip: f64,
    /// The least of a concave part.
    pub(super) hollow: f64,
    /// From a corner to the ends of its fillet, if no radius is chosen.
    pub(super) setback: f64,
}

/// A stretch of a loop, which has no length if it is one corner.
#[derive(Clone, Debug)]
pub(super) struct Bend {
    pub(super) span: Range<f64>,
    pub(super) turn: f64,
    /// The distances to the bends before and after it.
    pub(super) room: [f64; 2],
    pub(super) tip: Option<Tip>,
}

/// A bend that gets a cap at its point, and not a fillet behind it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tip {
    pub(super) position: Point<2>,
    pub(super) direction: Point<2>,
    pub(super) radius: f64,
}

/// The long axis of a slender loop, and how far the loop reaches along it each way.
struct Chord {
    axis: Point<2>,
    ends: [f64; 2],
}

impl Chord {
    fn of(curve: &Curve) -> Option<Self> {
        let origin = curve.at(0.0);
        let points: Vec<Point<2>> = (0..256)
            .map(|k| sub(curve.at(f64::from(k) / 256.0 * curve.length()), origin))
            .collect();
        let mean = points.iter().fold([0.0; 2], |sum, &point| axpy(sum, 1.0 / 256.0, point));
        let moment = |a: usize, b: usize| {
            points.iter().map(|x| (x[a] - mean[a]) * (x[b] - mean[b])).sum::<f64>()
        };
        let (difference, mixed) = (moment(0, 0) - moment(1, 1), 2.0 * moment(0, 1));
        let (sin, cos) = (0.5 * mixed.atan2(difference)).sin_cos();
        let reaches = curve.points(f64::INFINITY).into_iter().map(|point| dot(point, [cos, sin]));
        let ends = reaches
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]);
        (difference.hypot(mixed) > SLENDER * (moment(0, 0) + moment(1, 1)))
            .then_some(Self { axis: [cos, sin], ends })
    }

    /// Whether the arc between two points, in place of a corner that turns so far, would shorten it.
    fn is_cut(&self, corner: Point<2>, feet: [Point<2>; 2], turn: f64) -> bool {
        let most = CHORD_LOSS * (self.ends[1] - self.ends[0]);
        let loss = 0.5 * distance(feet[0], feet[1]) * (0.25 * turn).tan() / (0.5 * turn).cos();
        self.ends.iter().any(|end| {
            let depth = |point: Point<2>| (dot(point, self.axis) - end).abs();
            loss > most && depth(corner) < most && feet.into_iter().all(|foot| depth(foot) > most)
        })
    }
}

impl Bend {
    /// The distances along the loop of the points so far before and after it.
    pub(super) fn widened(&self, setback: f64) -> [f64; 2] {
        [self.span.start - setback, self.span.end + setback]
    }

    pub(super) fn position(&self, curve: &Curve) -> Point<2> {
        curve.at(self.span.start.midpoint(self.span.end))
    }

    /// The distance between its sides at a setback, which is negative if they are the wrong way round.
    pub(super) fn width(&self, curve: &Curve, setback: f64, direction: Point<2>) -> f64 {
        let [before, after] = self.widened(setback).map(|arc| curve.at(arc));
        let gap = sub(after, before);
        // Unless it is a right angle to the bend, a gap along it is the bend's own curvature.
        cross(direction, gap).signum()
            * distance(before, after).min(2.0 * cross(direction, gap).abs())
    }

    fn as_tip(&self, curve: &Curve, radii: &Radii, chord: Option<&Chord>) -> Option<Tip> {
        let setback = radii.setback.min(0.5 * self.room[0].min(self.room[1])).max(curve.hair());
        let [before, after] = self.widened(setback).map(|arc| curve.tangent(arc));
        let (turn, direction) = (signed_angle(before, after), unit(sub(before, after)));
        // The sides of a cap are moved out by its radius times 1 − cos(turn/2).
        let radius =
            radii.chosen.unwrap_or(radii.setback.min(radii.tip / (1.0 - (0.5 * turn).cos())));
        let radius = radius.min(0.3 * self.room[0].min(self.room[1])).max(radii.tip);
        let tip = Tip { position: self.position(curve), direction, radius };
        if turn.abs() <= CUSP_TURN {
            let feet = self.widened(setback).map(|arc| curve.at(arc));
            let is_end =
                turn > 0.0 && chord.is_some_and(|chord| chord.is_cut(tip.position, feet, turn));
            return ((turn > TIP_TURN || is_end) && radii.chosen.is_none()).then_some(tip);
        }
        let setbacks = std::iter::successors(Some(radii.tip), |setback| Some(2.0 * setback));
        let within = setbacks.take_while(|&setback| setback < 0.25 * curve.length());
        let mut widths = within.map(|setback| self.width(curve, setback, direction));
        let is_slit = widths.find(|width| width.abs() > radii.tip).is_some_and(|width| width < 0.0);
        (!is_slit).then_some(tip)
    }
}

/// The bends of a loop, in order. Those with no room between them for the least radius are one.
pub(super) fn find(curve: &Curve, radii: &Radii) -> Vec<Bend> {
    let reach = |bend: &Bend| {
        let radius = if bend.turn > 0.0 { radii.tip } else { radii.tip.max(0.5 * radii.hollow) };
        radius * (0.5 * bend.turn.abs()).min(std::f64::consts::FRAC_PI_4).tan()
    };
    let mut bends: Vec<Bend> = Vec::new();
    for mut bend in sharp_steps(curve, radii) {
        while let Some(last) =
            bends.pop_if(|last| bend.span.start - last.span.end <= reach(last) + reach(&bend))
        {
            (bend.span.start, bend.turn) = (last.span.start, last.turn + bend.turn);
        }
        bends.push(bend);
    }
    while let [first, .., last] = &mut bends[..]
        && first.span.start + curve.length() - last.span.end <= reach(first) + reach(last)
    {
        (first.span.start, first.turn) = (last.span.start - curve.length(), first.turn + last.turn);
        bends.pop();
    }
    for k in 0..bends.len() {
        let next = (k + 1) % bends.len();
        let lap = if next == 0 { curve.length() } else { 0.0 };
        let gap = bends[next].span.start + lap - bends[k].span.end;
        (bends[k].room[1], bends[next].room[0]) = (gap, gap);
    }
    let chord = Chord::of(curve);
    bends.iter_mut().for_each(|bend| bend.tip = bend.as_tip(curve, radii, chord.as_ref()));
    bends
}

/// The corners, and the short steps along curved segments whose radius is too small.
fn sharp_steps(curve: &Curve, radii: &Radii) -> Vec<Bend> {
    let bend = |span, turn| Bend { span, turn, room: [0.0; 2], tip: None };
    let mut steps: Vec<Bend> =
        curve.turns().map(|corner| bend(corner.arc..corner.arc, corner.turn)).collect();
    for (k, segment) in curve.segments().iter().enumerate() {
        let count = (segment.turning() / STEP_TURN).ceil();
        for [from, to] in (0..count as u32).map(|m| [m, m + 1].map(|m| f64::from(m) / count)) {
            let turn = signed_angle(segment.tangent(from), segment.tangent(to));
            let radius = distance(segment.at(from), segment.at(to)) / turn.abs();
            if radius < 0.99 * if turn > 0.0 { radii.tip } else { radii.hollow } {
                steps.push(bend(curve.arc_of(k, from)..curve.arc_of(k, to), turn));
            }
        }
    }
    steps.sort_by(|a, b| {
        a.span.start.total_cmp(&b.span.start).then(a.span.end.total_cmp(&b.span.end))
    });
    steps
}

/// The segment between two points with these unit tangents: a circular arc where they allow one.
pub(super) fn blend([from, to]: [Point<2>; 2], [leaving, arriving]: [Point<2>; 2]) -> Segment {
    let chord = sub(to, from);
    let [first, last] = [signed_angle(leaving, chord), signed_angle(chord, arriving)];
    let half = 0.5 * (first + last);
    let mut segment = if (0.5..2.0).contains(&(first / last)) && (1e-3..1.4).contains(&half.abs()) {
        let apex = axpy(from, cross(chord, arriving) / cross(leaving, arriving), leaving);
        Segment::conic([from, apex, to], [1.0, half.cos(), 1.0])
    } else {
        let handle = dot(chord, chord).sqrt() / (3.0 * (0.5 * half).cos().powi(2).max(0.5));
        Segment::cubic([from, axpy(from, handle, leaving), axpy(to, -handle, arriving), to])
    };
    segment.part = ROUNDED;
    segment
}
