//! Round caps on tips, which keep their length.
//!
//! A fillet in a narrow wedge lies far back from its point, and would shorten an aerofoil by several
//! per cent. So the cap is put at the point, and the sides are moved out to meet it, by its radius at
//! most. That also parts sides that cross at a cusp, and gives a plate a thickness.

use std::collections::BTreeMap;
use std::ops::Range;

use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, dot, sub, unit};

use super::bends::{self, Bend, Radii, Tip, blend};
use crate::curve::{right_of, root};
use crate::{Curve, Segment};

/// The sides are back in their places where they are so many radii apart.
const CLEAR_WIDTH: f64 = 3.0;
/// But no sooner than after so many of a fillet's setbacks, so that the hollow behind a cap is shallow.
const LEAST_FADE: f64 = 3.0;
/// A side is moved in at least so many pieces, each of which turns by so many radians at most.
const PIECES: u8 = 12;
const PIECE_TURN: f64 = 0.2;
/// The point of a tip is sought among so many samples.
const SAMPLES: u8 = 64;

struct Cap {
    /// The distances along the loop at which it joins the sides.
    feet: [f64; 2],
    /// How far the sides are moved out there.
    lift: f64,
    /// Over what distance that fades.
    fade: f64,
    direction: Point<2>,
    point: Point<2>,
}

/// Caps the tips, and adds the place and the radius of each to `corners`.
pub(super) fn blunt(
    curve: &Curve,
    tips: &[Tip],
    radii: &Radii,
    corners: &mut Vec<(Point<2>, f64)>,
) -> Curve {
    // Fillets have changed the distances along the loop since the tips were found.
    let bends = if tips.is_empty() { Vec::new() } else { bends::find(curve, radii) };
    let places: Vec<Point<2>> = bends.iter().map(|bend| bend.position(curve)).collect();
    let nearest = |tip: &Tip| {
        let gap = |k: usize| distance(places[k], tip.position);
        Some(((0..bends.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?, *tip))
    };
    let mut caps = Vec::new();
    for (k, tip) in tips.iter().filter_map(nearest).collect::<BTreeMap<_, _>>() {
        caps.push(Cap::new(curve, &bends[k], tip.direction, tip.radius, radii.setback));
        corners.push((tip.position, tip.radius));
    }
    let mut segments = Vec::new();
    for (k, cap) in caps.iter().enumerate() {
        let (next, lap) = caps.get(k + 1).map_or((&caps[0], curve.length()), |next| (next, 0.0));
        let (from, to) = (cap.feet[1], next.feet[0] + lap);
        // Between two tips the fades may overlap, so that a plate is as thick all along.
        let longest = (to - from) / if caps.len() == 1 { 2.0 } else { 1.0 };
        let [first, last] = [cap, next].map(|cap| cap.fade.min(longest));
        let lift = |arc: f64| {
            let ([a, a_rate], [b, b_rate]) = (fade((arc - from) / first), fade((to - arc) / last));
            [cap.lift * a + next.lift * b, cap.lift * a_rate / first - next.lift * b_rate / last]
        };
        segments.extend(cap.segments(curve));
        let (faded, rising) = (from + first, to - last);
        segments.extend(offset(curve, from..faded.min(rising), &lift));
        segments.extend(if faded < rising {
            curve.portion(faded..rising)
        } else {
            offset(curve, rising..faded, &lift)
        });
        segments.extend(offset(curve, faded.max(rising)..to, &lift));
    }
    curve.replaced(segments)
}

impl Cap {
    fn new(curve: &Curve, bend: &Bend, direction: Point<2>, radius: f64, setback: f64) -> Self {
        let [from, to] = bend.widened(radius);
        let near = (0..=SAMPLES).map(|k| from + (to - from) * f64::from(k) / f64::from(SAMPLES));
        let points = near.chain(bend.widened(0.0)).map(|arc| curve.at(arc));
        let point =
            points.max_by(|a, b| dot(sub(*a, *b), direction).total_cmp(&0.0)).unwrap_or_default();
        // The perpendicular from the cap's centre meets a side at the angle β to the tip r cos²β back.
        let feet = [0, 1].map(|side| {
            let arc = |setback: f64| bend.widened(setback)[side];
            let excess = |setback: f64| {
                let cosine = dot(curve.tangent(arc(setback)), direction);
                dot(sub(point, curve.at(arc(setback))), direction) - radius * cosine * cosine
            };
            let range =
                [curve.hair(), (2.0 * radius).min(0.45 * bend.room[side]).max(curve.hair())];
            arc(match range.map(excess) {
                [near, _] if near >= 0.0 => range[0],
                [_, far] if far <= 0.0 => range[1],
                values => root(excess, range, values),
            })
        });
        let [before, after] = feet.map(|arc| curve.tangent(arc));
        let half_width = 0.5 * cross(direction, sub(curve.at(feet[1]), curve.at(feet[0])));
        let lift =
            (radius - half_width / (0.5 * dot(sub(before, after), direction)).max(0.1)).max(0.0);
        let setbacks =
            std::iter::successors(Some(LEAST_FADE * setback), |setback| Some(1.2 * setback));
        let is_clear =
            |&setback: &f64| bend.width(curve, setback, direction) >= CLEAR_WIDTH * radius;
        let fade = setbacks.take_while(|&setback| setback < 0.5 * curve.length()).find(is_clear);
        Self { feet, lift, fade: fade.unwrap_or(f64::INFINITY), direction, point }
    }

    fn segments(&self, curve: &Curve) -> [Segment; 2] {
        let [before, after] = self.feet.map(|arc| curve.tangent(arc));
        let [from, to] =
            self.feet.map(|arc| axpy(curve.at(arc), self.lift, right_of(curve.tangent(arc))));
        let middle = axpy(from, 0.5, sub(to, from));
        let depth = dot(sub(self.point, middle), self.direction).max(0.05 * distance(from, to));
        let (apex, across) =
            (axpy(middle, depth, self.direction), [-self.direction[1], self.direction[0]]);
        [blend([from, apex], [before, across]), blend([apex, to], [across, after])]
    }
}

/// A cubic that falls from 1 to 0 with level ends, and its derivative.
fn fade(x: f64) -> [f64; 2] {
    let x = x.clamp(0.0, 1.0);
    [1.0 - x * x * (3.0 - 2.0 * x), 6.0 * x * (x - 1.0)]
}

/// A stretch of a loop, moved out by a distance that is given with its derivative.
fn offset(curve: &Curve, stretch: Range<f64>, lift: &dyn Fn(f64) -> [f64; 2]) -> Vec<Segment> {
    let Range { start, end } = stretch;
    if end - start <= curve.hair() {
        return Vec::new();
    }
    let mut knots: Vec<f64> =
        (0..PIECES).map(|k| start + (end - start) * f64::from(k) / f64::from(PIECES)).collect();
    let mut arc = start;
    for segment in curve.portion(stretch) {
        let (count, length) =
            ((segment.turning() / PIECE_TURN).ceil().max(1.0), segment.length_to(1.0));
        knots.extend((0..count as u32).map(|m| arc + length * f64::from(m) / count));
        arc += length;
    }
    // Between knots that are far closer than the lift, the least kink would fold the side.
    let least = (0.05 * lift(start)[0].max(lift(end)[0])).max(curve.hair());
    knots.sort_by(f64::total_cmp);
    knots.dedup_by(|later, earlier| *later - *earlier < least || end - *later < least);
    knots.push(end);
    let moved = |arc: f64| {
        let ([lift, rate], tangent) = (lift(arc), curve.tangent(arc));
        (axpy(curve.at(arc), lift, right_of(tangent)), unit(axpy(tangent, rate, right_of(tangent))))
    };
    let piece = |&[from, to]: &[f64; 2]| {
        let (first, last) = (moved(from), moved(to));
        let mut piece = blend([first.0, last.0], [first.1, last.1]);
        piece.part =
            curve.segments()[curve.segment_at(from.midpoint(to).rem_euclid(curve.length()))].part;
        piece
    };
    knots.array_windows().map(piece).collect()
}
