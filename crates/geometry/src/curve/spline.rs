//! The cubic spline through points, by chord length.

use grid_core::Point;
use grid_core::vector::{axpy, norm, sub, unit};

use super::Segment;

/// Each Gauss-Seidel sweep at least halves the error in the tangents.
const SWEEPS: usize = 56;

/// How a spline ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// As a parabola, which carries the curvature on to the end.
    Free,
    /// With this unit tangent.
    Along(Point<2>),
    /// Smoothly into its other end, whose point it repeats.
    Periodic,
}

/// A segment from each point to the next. The curvature is continuous between them.
pub(crate) fn spline(points: &[Point<2>], [first, last]: [End; 2]) -> Vec<Segment> {
    if let (&[from, to], End::Free, End::Free) = (points, first, last) {
        return vec![Segment::line(from, to)];
    }
    let chords: Vec<Point<2>> = points.array_windows().map(|&[a, b]| sub(b, a)).collect();
    let (count, lengths): (_, Vec<f64>) = (chords.len(), chords.iter().map(|&c| norm(c)).collect());
    let slopes: Vec<Point<2>> = chords.into_iter().map(unit).collect();
    let mut tangents: Vec<Point<2>> = (0..=count).map(|k| slopes[k.min(count - 1)]).collect();
    for k in (0..SWEEPS).flat_map(|_| 0..=count) {
        let (before, after) = ((k + count - 1) % count, k % count);
        // That which leaves a segment without curvature at this end, given the tangent at the other.
        let natural = |segment: usize, far| axpy(slopes[segment].map(|x| 1.5 * x), -0.5, far);
        let parabolic = |segment: usize, far| sub(slopes[segment].map(|x| 2.0 * x), far);
        tangents[k] = match (k == 0, k == count, first, last) {
            (true, _, End::Along(tangent), _) | (_, true, _, End::Along(tangent)) => tangent,
            (true, _, End::Free, _) => parabolic(0, tangents[1]),
            (_, true, _, End::Free) => parabolic(before, tangents[before]),
            _ => {
                let arriving = natural(before, tangents[before]);
                let leaving = natural(after, tangents[after + 1]);
                let share = lengths[before] / (lengths[before] + lengths[after]);
                axpy(arriving, share, sub(leaving, arriving))
            }
        };
    }
    let segment = |k: usize| {
        let (from, to, third) = (points[k], points[k + 1], lengths[k] / 3.0);
        Segment::cubic([
            from,
            axpy(from, third, tangents[k]),
            axpy(to, -third, tangents[k + 1]),
            to,
        ])
    };
    (0..count).map(segment).collect()
}
