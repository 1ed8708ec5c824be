//! Lines that are drawn twice, in either direction.

use geometry::Curve;
use grid_core::vector::sub;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

/// Curves are the same if they agree to this share of their size.
const SAME: f64 = 1e-6;

/// For each curve, whether it repeats an earlier one.
pub(super) fn repeats(curves: &[&Curve]) -> Vec<bool> {
    let signatures: Vec<_> = curves.iter().copied().map(signature).collect();
    let entries = signatures.iter().zip(0..).map(|(own, k)| GeomWithData::new(projected(own.0), k));
    let (tree, mut repeats) = (RTree::bulk_load(entries.collect()), vec![false; curves.len()]);
    for (k, (own, size)) in signatures.iter().enumerate() {
        // Only the first of each kind searches, however many there are.
        if repeats[k] {
            continue;
        }
        let [low, high] = [-SAME, SAME].map(|share| projected(own.map(|x| x + share * size)));
        for other in tree
            .locate_in_envelope_intersecting(AABB::from_corners(low, high))
            .map(|entry| entry.data)
        {
            let is_same =
                own.iter().zip(signatures[other].0).all(|(a, b)| (a - b).abs() <= SAME * size);
            repeats[other] |= other > k && is_same;
        }
    }
    repeats
}

/// A tree is slow in eight dimensions. With these unrelated weights, few signatures meet in two.
fn projected([left, low, right, high, length, x, y, xy]: [f64; 8]) -> [f64; 2] {
    [left + 0.73 * right + 0.31 * x + 0.17 * length, low + 0.61 * high + 0.37 * y + 0.23 * xy]
}

/// Lengths that depend on neither the start nor the direction: its box, its own length and the moments of
/// its segments. Then its size.
fn signature(curve: &Curve) -> ([f64; 8], f64) {
    let bounds = curve.bounds();
    let (size, count) =
        (bounds.diagonal().max(f64::MIN_POSITIVE), 2.0 * curve.segments().len() as f64);
    let mut moments = [0.0; 3];
    for segment in curve.segments() {
        for [x, y] in [0.25, 0.75].map(|t| sub(segment.at(t), bounds.center())) {
            moments =
                [moments[0] + x / count, moments[1] + y / count, moments[2] + x / size * y / count];
        }
    }
    let ([left, low], [right, high], [x, y, xy]) = (bounds.low, bounds.high, moments);
    ([left, low, right, high, curve.length(), x, y, xy], size)
}
