//! Aerofoils that are given as an upper and a lower surface, which both run the same way.

use grid_core::Point;
use grid_core::vector::distance;

use super::entry::Entry;
use super::rows::Located;
use crate::OutlineFault;
use crate::shapes::notes::Notes;

/// The ends of two surfaces are within this share of the chord of each other.
const NEAR: f64 = 0.1;

/// One loop, from the tail over the first surface.
pub(super) fn joined(first: &[Point<2>], second: &[Point<2>]) -> Vec<Point<2>> {
    if advance(first) > 0.0 {
        first.iter().rev().chain(second).copied().collect()
    } else {
        first.iter().chain(second.iter().rev()).copied().collect()
    }
}

/// The points in order around the loop, and the entry at which a second surface starts.
pub(super) fn in_order(
    entries: &[Entry],
    notes: &mut Notes,
) -> Result<(Vec<Point<2>>, Option<usize>), Located> {
    let points: Vec<Point<2>> = entries.iter().map(|entry| entry.point).collect();
    let Some((&counts, rest)) = points.split_first() else { return Ok((points, None)) };
    let line = entries[0].line;
    if counts.iter().all(|count| *count >= 2.0 && count.fract() == 0.0) {
        // A Lednicer file gives two counts, then each surface from the nose to the tail.
        if let Some((upper, lower)) = halves(rest) {
            let [noses, tails] = end_gaps(upper, lower, |a, b| (a[0] - b[0]).abs());
            let result = Ok((joined(upper, lower), Some(1 + upper.len())));
            if counts == [upper.len() as f64, lower.len() as f64] && noses.min(tails) <= NEAR {
                return result;
            }
            if upper[0] == lower[0] || is_far(counts, rest) && noses <= NEAR {
                // A surface that stops short was cut off.
                if tails > 1e-3 && counts[0] + counts[1] != rest.len() as f64 {
                    return Err((line, OutlineFault::Counts(rest.len())));
                }
                let (above, below) = (upper.len(), lower.len());
                notes.passed_over(
                    line + 1,
                    &format!(
                        "a count that differs from the {above} and {below} points of the surfaces"
                    ),
                );
                return result;
            }
        }
        if is_far(counts, rest) && (counts[0] + counts[1] - rest.len() as f64).abs() <= 1.0 {
            notes.passed_over(line + 1, "a count of the points");
            return Ok((rest.to_vec(), None));
        }
    }
    if let Some((upper, lower)) =
        halves(&points).filter(|(upper, lower)| upper.len().min(lower.len()) >= 3)
    {
        let [starts, ends] = end_gaps(upper, lower, distance);
        let is_long = upper.len().min(lower.len()) >= 5;
        // Read as they stand, such points would touch or cross themselves.
        if starts.min(ends) == 0.0 && starts.max(ends) <= 3.0 * NEAR
            || is_long && starts.max(ends) <= NEAR
        {
            notes.add(
                entries[upper.len()].line + 1,
                [
                    "starts a second surface, which was joined to the first",
                    "each start a second surface, which was joined to the first",
                ],
            );
            return Ok((joined(upper, lower), Some(upper.len())));
        }
    }
    Ok((points, None))
}

/// Whether two pairs of columns are the surfaces of one body: they meet at the ends, and one stays above.
pub(super) fn are_side_by_side([first, second]: &[Vec<Point<2>>; 2]) -> bool {
    if first.len().min(second.len()) < 3 || !runs_one_way(first) || !runs_one_way(second) {
        return false;
    }
    let [starts, ends] = end_gaps(first, second, distance);
    // Rows are matched from the end, since the nose may lack an ordinate.
    let heights = first.iter().rev().zip(second.iter().rev()).map(|(a, b)| a[1] - b[1]);
    let [least, most] =
        heights.fold([0.0_f64; 2], |[least, most], height| [least.min(height), most.max(height)]);
    let thickness = most.max(-least) / advance(first).abs();
    most.min(-least) <= 0.1 * most.max(-least)
        && starts.max(ends) <= 0.6 * thickness
        && starts.min(ends) <= 0.3 * thickness
}

/// Whether x only rises or only falls, but for a little at a cambered nose.
pub(super) fn runs_one_way(points: &[Point<2>]) -> bool {
    let travel: f64 = points.array_windows().map(|[a, b]| (b[0] - a[0]).abs()).sum();
    travel <= (1.0 + NEAR) * advance(points).abs()
}

fn advance(points: &[Point<2>]) -> f64 {
    points.first().zip(points.last()).map_or(0.0, |(first, last)| last[0] - first[0])
}

/// The points before and after the jump back along x, if all else runs one way.
fn halves(points: &[Point<2>]) -> Option<(&[Point<2>], &[Point<2>])> {
    [1.0, -1.0].into_iter().find_map(|way: f64| {
        let back = |k: usize| way * (points[k - 1][0] - points[k][0]);
        let jump = (1..points.len()).max_by(|&a, &b| back(a).total_cmp(&back(b)))?;
        let (first, second) = points.split_at(jump);
        let is_surface =
            |half: &[Point<2>]| half.len() >= 2 && way * advance(half) >= 0.0 && runs_one_way(half);
        (back(jump) > 0.0 && is_surface(first) && is_surface(second)).then_some((first, second))
    })
}

/// Between the starts and between the ends, as shares of the chord.
fn end_gaps(
    first: &[Point<2>],
    second: &[Point<2>],
    gap: fn(Point<2>, Point<2>) -> f64,
) -> [f64; 2] {
    let gaps = [gap(first[0], second[0]), gap(first[first.len() - 1], second[second.len() - 1])];
    gaps.map(|gap| gap / advance(first).abs().max(f64::MIN_POSITIVE))
}

/// Whether a pair of numbers is much too far from many points to be one of them.
fn is_far(pair: Point<2>, points: &[Point<2>]) -> bool {
    let bounds = geometry::BoundingBox::of(points.iter().copied());
    points.len() >= 10 && !bounds.widened(2.0 * bounds.diagonal()).contains(pair)
}
