//! Path data as strokes.

use std::f64::consts::TAU;

use geometry::Segment;
use grid_core::Point;
use grid_core::vector::{axpy, dot, norm, signed_angle, sub};
use svgtypes::{PathParser, PathSegment};

use crate::shapes::fault::Fault;
use crate::shapes::limits::SEGMENTS;
use crate::shapes::stroke::Stroke;

/// An arc whose chord is a smaller share of its radius is that chord.
const LEAST_CHORD: f64 = 1e-7;

pub(super) fn strokes(data: &str) -> Result<Vec<Stroke>, Fault> {
    let (mut strokes, mut stroke, mut count) = (Vec::new(), Stroke::new([0.0; 2]), 0);
    // The last handle, if the last command was a cubic or a quadratic.
    let (mut cubic, mut quadratic) = (None, None);
    for command in PathParser::from(data) {
        let command = command
            .map_err(|error| Fault::malformed(format!("the path's data are damaged ({error})")))?;
        let (pen, before) = (stroke.end(), stroke.segments.len());
        let at = |x: f64, y: f64| if command.is_abs() { [x, y] } else { [pen[0] + x, pen[1] + y] };
        let [after_cubic, after_quadratic] = [cubic.take(), quadratic.take()]
            .map(|handle| handle.map_or(pen, |handle| axpy(pen, 1.0, sub(pen, handle))));
        match command {
            PathSegment::MoveTo { x, y, .. } => {
                strokes.push(std::mem::replace(&mut stroke, Stroke::new(at(x, y))))
            }
            PathSegment::ClosePath { .. } => {
                let next = Stroke::new(stroke.points[0]);
                strokes.push(Stroke { is_closed: true, ..std::mem::replace(&mut stroke, next) });
            }
            PathSegment::LineTo { x, y, .. } => stroke.line_to(at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => stroke.line_to([at(x, 0.0)[0], pen[1]]),
            PathSegment::VerticalLineTo { y, .. } => stroke.line_to([pen[0], at(0.0, y)[1]]),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                stroke.extend([Segment::cubic([
                    pen,
                    at(x1, y1),
                    *cubic.insert(at(x2, y2)),
                    at(x, y),
                ])]);
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                stroke.extend([Segment::cubic([
                    pen,
                    after_cubic,
                    *cubic.insert(at(x2, y2)),
                    at(x, y),
                ])]);
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                stroke.extend([Segment::conic(
                    [pen, *quadratic.insert(at(x1, y1)), at(x, y)],
                    [1.0; 3],
                )]);
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                stroke.extend([Segment::conic(
                    [pen, *quadratic.insert(after_quadratic), at(x, y)],
                    [1.0; 3],
                )]);
            }
            PathSegment::EllipticalArc {
                rx, ry, x_axis_rotation, large_arc, sweep, x, y, ..
            } => {
                arc_to(
                    &mut stroke,
                    [rx.abs(), ry.abs()],
                    x_axis_rotation,
                    [large_arc, sweep],
                    at(x, y),
                );
            }
        }
        SEGMENTS.spend(&mut count, stroke.segments.len().saturating_sub(before).max(1))?;
    }
    strokes.push(stroke);
    strokes.retain(|stroke| !stroke.segments.is_empty());
    Ok(strokes)
}

/// By the notes on implementing arcs in SVG 1.1, appendix F.6, worked on the unit circle.
pub(super) fn arc_to(
    stroke: &mut Stroke,
    radii: Point<2>,
    degrees: f64,
    [is_large, is_rising]: [bool; 2],
    end: Point<2>,
) {
    let (start, (sin, cos)) = (stroke.end(), degrees.to_radians().sin_cos());
    let directions = [[cos, sin], [-sin, cos]];
    let half = [0, 1].map(|d| 0.5 * dot(sub(end, start), directions[d]) / radii[d]);
    if start == end || radii.contains(&0.0) || norm(half) < LEAST_CHORD && !is_large {
        return stroke.line_to(end);
    }
    // Radii that are too small grow until they reach. Within rounding of that, the root below is all error.
    let growth = if norm(half) > 1.0 - 4.0 * f64::EPSILON { norm(half) } else { 1.0 };
    let (half, chord) = (half.map(|x| x / growth), norm(half) / growth);
    let side = if is_large == is_rising { -1.0 } else { 1.0 };
    let offset = [-half[1], half[0]].map(|x| x * side * (1.0 - chord * chord).sqrt() / chord);
    let [from, to] = [-1.0, 1.0].map(|way| sub(half.map(|x| way * x), offset));
    let way = if is_rising { 1.0 } else { -1.0 };
    let sweep = way * (way * signed_angle(from, to)).rem_euclid(TAU);
    let axes = [0, 1].map(|d| directions[d].map(|x| x * radii[d] * growth));
    let center =
        axpy(axpy(axpy(start, 0.5, sub(end, start)), offset[0], axes[0]), offset[1], axes[1]);
    let first = from[1].atan2(from[0]);
    stroke.arc_to(Segment::arc(center, axes, [first, first + sweep]), end);
}
