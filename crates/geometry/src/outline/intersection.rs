//! Where segments meet.

use grid_core::Point;
use grid_core::vector::{cross, distance, dot, norm, sub};

use super::predicates::Probe;
use super::tree::Tree;
use crate::curve::root;
use crate::{Curve, Segment};

/// Faces coincide if they are within so many roundings of the greatest coordinate: 6e-14 of it.
pub(super) const COINCIDENT: f64 = 256.0;
/// The distance between two curved segments is sampled at so many intervals.
const INTERVALS: u8 = 8;

/// Adds the parameters at which a segment crosses another, touches it, or begins or ends to run along
/// it, within a tolerance. Between them it keeps to one side of the other, or on it.
pub(super) fn add_cuts(own: &Segment, other: &Segment, tolerance: f64, cuts: &mut Vec<f64>) {
    let feet = [other.start(), other.end()].map(|end| (own.nearest(end), end));
    cuts.extend(
        feet.iter().filter(|&&(t, end)| distance(own.at(t), end) <= tolerance).map(|foot| foot.0),
    );
    // The distance to the left of the other, which is continued along its tangents, and its rate.
    let beside = |t: f64| {
        let (point, u) = (own.at(t), other.nearest(own.at(t)));
        let tangent = other.tangent(u);
        (cross(tangent, sub(point, other.at(u))), cross(tangent, own.tangent(t)))
    };
    let meets = |&t: &f64| distance(own.at(t), other.at(other.nearest(own.at(t)))) <= tolerance;
    let intervals = if own.is_line() && other.is_line() { 1 } else { INTERVALS };
    let mut stations: Vec<f64> =
        (0..=intervals).map(|k| f64::from(k) / f64::from(intervals)).collect();
    if intervals > 1 {
        stations.extend(feet.map(|foot| foot.0));
        stations.sort_by(f64::total_cmp);
        let values: Vec<_> = stations.iter().map(|&t| (t, beside(t))).collect();
        // Where the two run parallel, the distance turns back: a shallow overlap shows there.
        for &[(a, at_a), (b, at_b)] in values.array_windows() {
            if (at_a.1 < 0.0) != (at_b.1 < 0.0) && at_a.0.abs().max(at_b.0.abs()) > tolerance {
                let closest = root(|t| beside(t).1, [a, b], [at_a.1, at_b.1]);
                stations.push(closest);
                cuts.extend(Some(closest).filter(meets));
            }
        }
        stations.sort_by(f64::total_cmp);
    }
    let values: Vec<_> = stations.into_iter().map(|t| (t, beside(t).0)).collect();
    for &[(a, at_a), (b, at_b)] in values.array_windows() {
        if at_a.abs().min(at_b.abs()) <= tolerance && at_a.abs().max(at_b.abs()) > tolerance {
            cuts.extend(Some(if at_a.abs() < at_b.abs() { a } else { b }).filter(meets));
        } else if (at_a < 0.0) != (at_b < 0.0) && at_a.abs() > tolerance {
            cuts.extend(Some(root(|t| beside(t).0, [a, b], [at_a, at_b])).filter(meets));
        }
    }
}

/// A point where two straight edges cross that are not neighbours.
pub(super) fn self_crossing(curves: &[Curve], tree: &Tree) -> Option<Point<2>> {
    let mut edges = curves.iter().enumerate().flat_map(|(number, curve)| {
        curve.segments().iter().enumerate().map(move |(k, segment)| ((number, k), segment))
    });
    edges.find_map(|(edge, own)| {
        let (probe, mut found) = (Probe::new(own.start(), own.end()), None);
        let last = curves[edge.0].segments().len() - 1;
        tree.for_each(
            |bounds| probe.may_meet_box(bounds),
            |(curve, k)| {
                let other = &curves[curve].segments()[k];
                let is_next =
                    k == edge.1 + 1 || (edge.1, k) == (0, last) && curves[curve].is_closed();
                // Edges along one line would cross or not by rounding.
                let (a, b) = (own.chord(), other.chord());
                let is_along = cross(a, b).abs() <= 1e-9 * norm(a) * norm(b) && dot(a, b) > 0.0;
                if (curve, k) > edge && !(curve == edge.0 && is_next) && !is_along {
                    found = found.or(probe.hit(other.start(), other.end(), [0.0, 1.0]));
                }
            },
        );
        found.map(|hit| hit.position)
    })
}
