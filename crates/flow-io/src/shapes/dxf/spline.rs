//! NURBS as Bézier segments, and curves through fit points.

use geometry::{BoundingBox, Segment};
use grid_core::Point;
use grid_core::vector::{axpy, distance, norm, sub, unit};

use super::record::Record;
use crate::shapes::fault::Fault;
use crate::shapes::limits::{DEGREE, SEGMENTS};
use crate::shapes::notes::Notes;
use crate::shapes::stroke::Stroke;

/// Cubics follow a spline of higher degree to this share of its size.
const CLOSENESS: f64 = 1e-7;
const MAX_HALVINGS: u8 = 12;
/// Each sweep over the slopes at least halves their error.
const SWEEPS: usize = 56;

/// A control point and its weight.
type Weighted = (Point<2>, f64);

pub(super) fn stroke(entity: &Record, notes: &mut Notes) -> Result<Stroke, Fault> {
    let points = entity.points(10)?;
    if points.is_empty() {
        notes.holds(
            entity.line,
            "a spline of fit points alone",
            "was read as the cubic spline through them",
        );
        let tangents = [entity.point_or_origin(12)?, entity.point_or_origin(13)?];
        let tangents = tangents.map(|tangent| (norm(tangent) > 0.0).then(|| unit(tangent)));
        return through(entity.points(11)?, tangents, entity.integer(70)? & 1 != 0);
    }
    let (degree, knots, mut weights) =
        (entity.number(71)? as usize, entity.numbers(40)?, entity.numbers(41)?);
    DEGREE.check(degree)?;
    if weights.is_empty() {
        weights = vec![1.0; points.len()];
    }
    if degree == 0
        || points.len() <= degree
        || knots.len() != points.len() + degree + 1
        || !knots.is_sorted()
    {
        let (points, knots) = (points.len(), knots.len());
        return Err(Fault::malformed(format!(
            "a spline of degree {degree} cannot have {points} control points and these {knots} knots"
        )));
    }
    if weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(Fault::malformed("the spline lacks a positive weight for each control point"));
    }
    let tolerance = CLOSENESS * BoundingBox::of(points.iter().copied()).diagonal();
    let controls: Vec<Weighted> = points.into_iter().zip(weights).collect();
    let mut spans = (degree..controls.len())
        .filter(|&k| knots[k] < knots[k + 1])
        .map(|k| bezier(&controls[k - degree..=k], &knots[k + 1 - degree..=k + degree]))
        .peekable();
    let mut stroke = Stroke::new(
        spans.peek().ok_or_else(|| Fault::malformed("the spline's knots are all alike"))?[0].0,
    );
    for span in spans {
        let mut pieces = Vec::new();
        push_cubics(&span, tolerance, MAX_HALVINGS, &mut pieces);
        stroke.extend(pieces);
        SEGMENTS.check(stroke.segments.len())?;
    }
    Ok(stroke)
}

fn between((a, a_weight): Weighted, (b, b_weight): Weighted, t: f64) -> Weighted {
    let weight = a_weight + t * (b_weight - a_weight);
    (if t == 1.0 { b } else { axpy(a, t * b_weight / weight, sub(b, a)) }, weight)
}

/// The Bézier points of one span are its blossom at the span's ends, by de Boor's algorithm.
fn bezier(controls: &[Weighted], knots: &[f64]) -> Vec<Weighted> {
    let degree = controls.len() - 1;
    let blossom = |highs: usize| {
        let mut stage = controls.to_vec();
        for level in 1..=degree {
            let u = knots[if level <= highs { degree } else { degree - 1 }];
            for k in (level..=degree).rev() {
                let (low, high) = (knots[k - 1], knots[k + degree - level]);
                stage[k] = between(stage[k - 1], stage[k], (u - low) / (high - low));
            }
        }
        stage[degree]
    };
    (0..=degree).map(blossom).collect()
}

/// The Bézier curves before and after a parameter.
fn split(span: &[Weighted], t: f64) -> [Vec<Weighted>; 2] {
    let (mut before, mut after) = (Vec::new(), span.to_vec());
    for last in (0..span.len()).rev() {
        before.push(after[0]);
        (0..last).for_each(|k| after[k] = between(after[k], after[k + 1], t));
    }
    [before, after]
}

fn push_cubics(span: &[Weighted], tolerance: f64, halvings: u8, pieces: &mut Vec<Segment>) {
    match *span {
        [a, b] => pieces.push(Segment::line(a.0, b.0)),
        [a, b, c] => pieces.push(Segment::conic([a.0, b.0, c.0], [a.1, b.1, c.1])),
        [a, b, c, d] => {
            pieces.push(Segment::rational_cubic([a.0, b.0, c.0, d.0], [a.1, b.1, c.1, d.1]))
        }
        [a, b, .., c, d] => {
            // The cubic with the same ends and derivatives there.
            let share = (span.len() - 1) as f64 / 3.0;
            let handle = |end: Weighted, next: Weighted| {
                axpy(end.0, share * next.1 / end.1, sub(next.0, end.0))
            };
            let cubic = Segment::cubic([a.0, handle(a, b), handle(d, c), d.0]);
            let strays = |t: f64| distance(cubic.at(t), split(span, t)[1][0].0) > 0.5 * tolerance;
            if halvings > 0 && [0.5, 0.25, 0.75].into_iter().any(strays) {
                split(span, 0.5)
                    .iter()
                    .for_each(|half| push_cubics(half, tolerance, halvings - 1, pieces));
            } else {
                pieces.push(cubic);
            }
        }
        _ => {}
    }
}

/// The C² cubic in chord length, as AutoCAD fits it: without curvature at an end that has no tangent.
fn through(
    mut points: Vec<Point<2>>,
    tangents: [Option<Point<2>>; 2],
    is_closed: bool,
) -> Result<Stroke, Fault> {
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    if points.len() < 2 {
        return Err(Fault::malformed("the spline has neither control points nor two fit points"));
    }
    let chords: Vec<_> =
        points.array_windows().map(|&[a, b]| (unit(sub(b, a)), distance(a, b))).collect();
    let (last, mut slopes) = (chords.len(), vec![[0.0; 2]; points.len()]);
    for k in (0..SWEEPS).flat_map(|_| 0..=last) {
        // The chord on each side, and the point beyond it.
        let before =
            if k > 0 { Some((k - 1, k - 1)) } else { is_closed.then_some((last - 1, last - 1)) };
        let after = if k < last { Some((k, k + 1)) } else { is_closed.then_some((0, 1)) };
        let (mut sum, mut weight) = ([0.0; 2], 0.0);
        for (chord, beyond) in before.into_iter().chain(after) {
            let (direction, length) = chords[chord];
            sum = axpy(sum, -length.recip(), axpy(slopes[beyond], -3.0, direction));
            weight += 2.0 / length;
        }
        let given = [0, last].iter().position(|&end| end == k).and_then(|end| tangents[end]);
        slopes[k] = given.unwrap_or(sum.map(|x| x / weight));
    }
    let mut stroke = Stroke::new(points[0]);
    for (k, &(_, length)) in chords.iter().enumerate() {
        let handles = [
            axpy(points[k], length / 3.0, slopes[k]),
            axpy(points[k + 1], -length / 3.0, slopes[k + 1]),
        ];
        stroke.extend([Segment::cubic([points[k], handles[0], handles[1], points[k + 1]])]);
    }
    Ok(stroke)
}
