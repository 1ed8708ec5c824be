//! Loops from pieces, and pieces of a loop that crosses itself.

use grid_core::Point;
use grid_core::vector::{distance, norm};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::intersection::COINCIDENT;
use crate::{Curve, Segment};

/// The loops that a closed chain of pieces makes, if it is cut wherever it crosses itself. Their winding
/// numbers add up to its own.
pub(super) fn peeled(pieces: Vec<Segment>, tolerance: f64) -> Vec<Curve> {
    let (mut open, mut starts, mut loops) = (Vec::<Segment>::new(), RTree::new(), Vec::new());
    for piece in pieces {
        starts.insert(GeomWithData::new(piece.start(), open.len()));
        open.push(piece);
        let nearest = starts
            .nearest_neighbor(piece.end())
            .filter(|start| distance(*start.geom(), piece.end()) <= tolerance);
        if let Some(first) = nearest.map(|start| start.data) {
            (first..open.len())
                .for_each(|k| _ = starts.remove(&GeomWithData::new(open[k].start(), k)));
            loops.push(Curve::joined(open.split_off(first), true));
        }
    }
    loops.push(Curve::joined(open, true));
    loops.retain(|curve| !curve.segments().is_empty());
    loops
}

/// Loops in which each run of segments is followed by the one that starts nearest to its end.
pub(super) fn chained(runs: &[Vec<Segment>]) -> Vec<Curve> {
    let start = |k: usize| GeomWithData::new(runs[k][0].start(), k);
    let mut starts = RTree::bulk_load((0..runs.len()).map(start).collect());
    let mut loops = Vec::new();
    for first in 0..runs.len() {
        if starts.remove(&start(first)).is_none() {
            continue;
        }
        let mut segments = runs[first].clone();
        loop {
            let (last, end) = (segments.len() - 1, segments[segments.len() - 1].end());
            let is_nearer = |next: &&GeomWithData<Point<2>, usize>| {
                distance(*next.geom(), end) < distance(segments[0].start(), end)
            };
            let next = starts.nearest_neighbor(end).filter(is_nearer).map(|next| next.data);
            if let Some(next) = next {
                starts.remove(&start(next));
                segments.extend(&runs[next]);
            }
            let following = (last + 1) % segments.len();
            weld(&mut segments, last, following);
            if next.is_none() {
                break;
            }
        }
        loops.push(Curve::joined(segments, true));
    }
    loops
}

/// Closes a gap of rounding between two segments, so that a level or upright line stays so.
fn weld(segments: &mut [Segment], before: usize, after: usize) {
    let (first, second) = (segments[before], segments[after]);
    let reach = 4.0 * COINCIDENT * first.bounds().joined(&second.bounds()).rounding();
    if before != after
        && distance(first.end(), second.start()) <= reach.min(0.5 * norm(first.chord()))
    {
        let is_fixed = |d: usize| first.is_line() && first.chord()[d] == 0.0;
        let joint = [0, 1].map(|d| if is_fixed(d) { first.end()[d] } else { second.start()[d] });
        segments[before] = first.between(first.start(), joint);
        segments[after] = second.between(joint, second.end());
    }
}
