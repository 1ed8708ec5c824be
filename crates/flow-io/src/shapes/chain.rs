//! Joining loose lines, in any order and direction, into loops.

use geometry::{BoundingBox, Curve, Segment};
use grid_core::Point;
use grid_core::vector::distance;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::duplicates::repeats;
use super::fault::Fault;
use super::limits::LOOPS;
use super::notes::Notes;
use super::stroke::{Drawn, ROUNDING, is_flat, with_start};
use crate::ShapeFault;

/// Gaps are closed up to this share of the diagonal of the box around all loose lines.
const TOLERANCE: f64 = 1e-4;
/// Ends are paired within each of these shares of that in turn, so that lines shorter than it keep
/// their own neighbours.
const REACHES: [f64; 5] = [1e-5, 1e-3, 1e-2, 1e-1, 1.0];

/// The loops, in the order of their first lines.
pub(super) fn loops(curves: Vec<Drawn>, notes: &mut Notes) -> Result<Vec<Drawn>, Fault> {
    let numbered = distinct(curves, notes).into_iter().enumerate();
    let (mut loops, mut loose): (Vec<_>, Vec<_>) =
        numbered.partition(|(_, drawn)| drawn.curve.is_closed());
    let bounds =
        loose.iter().fold(BoundingBox::of([]), |all, (_, drawn)| all.joined(&drawn.curve.bounds()));
    let tolerance = TOLERANCE * bounds.diagonal();
    let partners = Ends::new(&loose).partners(tolerance).or_else(|_| {
        // A slip of the mouse leaves a stub at a joint.
        for (_, stub) in loose.extract_if(.., |(_, drawn)| drawn.curve.length() <= tolerance) {
            notes.passed_over(stub.line, "a line too short to matter");
        }
        Ends::new(&loose).partners(tolerance)
    })?;
    let mut is_used = vec![false; loose.len()];
    for (first, (place, drawn)) in loose.iter().enumerate() {
        let (mut segments, mut end) = (Vec::new(), 2 * first);
        while !std::mem::replace(&mut is_used[end / 2], true) {
            let (Drawn { curve, line }, start) = (&loose[end / 2].1, segments.len());
            if end % 2 == 0 {
                segments.extend(curve.segments());
            } else {
                segments.extend(curve.segments().iter().rev().map(|segment| segment.reversed()));
            }
            let joint = position(&loose, partners[end]);
            if distance(joint, position(&loose, end)) > ROUNDING / TOLERANCE * tolerance {
                notes.holds(
                    *line,
                    &format!("an end within {tolerance:.1e} of another"),
                    "was moved to meet it",
                );
            }
            // Each joint is made at the end of the line before it, and lines too short for that are bridged.
            let own: Segment = segments[start];
            if distance(joint, own.start()) < 0.25 * distance(own.start(), own.end()) {
                segments[start] = with_start(own, joint);
            }
            end = partners[end ^ 1];
        }
        if !segments.is_empty() {
            let curve =
                Curve::closed(segments).map_err(|error| Fault::from(error).at(drawn.line))?;
            loops.push((*place, Drawn { curve, line: drawn.line }));
        }
    }
    for (_, flat) in loops.extract_if(.., |(_, drawn)| is_flat(&drawn.curve)) {
        notes.passed_over(flat.line, "a loop without area");
    }
    LOOPS.check(loops.len())?;
    loops.sort_by_key(|pair| pair.0);
    // A polyline may also be there in pieces.
    Ok(distinct(loops.into_iter().map(|pair| pair.1).collect(), notes))
}

fn distinct(mut curves: Vec<Drawn>, notes: &mut Notes) -> Vec<Drawn> {
    let mut repeats = repeats(&Vec::from_iter(curves.iter().map(|drawn| &drawn.curve))).into_iter();
    for repeat in curves.extract_if(.., |_| repeats.next() == Some(true)) {
        notes.passed_over(repeat.line, "a duplicate");
    }
    curves
}

/// End 2k is the start of line k, and 2k + 1 its end.
fn position(loose: &[(usize, Drawn)], end: usize) -> Point<2> {
    let segments = loose[end / 2].1.curve.segments();
    if end.is_multiple_of(2) { segments[0].start() } else { segments[segments.len() - 1].end() }
}

/// The ends that have no partner yet.
struct Ends<'a> {
    loose: &'a [(usize, Drawn)],
    free: Vec<usize>,
    tree: RTree<GeomWithData<Point<2>, usize>>,
}

impl<'a> Ends<'a> {
    fn new(loose: &'a [(usize, Drawn)]) -> Self {
        Self::among(loose, (0..2 * loose.len()).collect())
    }

    fn among(loose: &'a [(usize, Drawn)], free: Vec<usize>) -> Self {
        let tree = RTree::bulk_load(
            free.iter().map(|&end| GeomWithData::new(position(loose, end), end)).collect(),
        );
        Self { loose, free, tree }
    }

    fn near(&self, end: usize, reach: f64) -> impl Iterator<Item = usize> {
        let found = self.tree.locate_within_distance(position(self.loose, end), reach * reach);
        found.map(|entry| entry.data).filter(move |&other| other != end)
    }

    fn only_neighbour(&self, end: usize, reach: f64) -> Option<usize> {
        let mut near = self.near(end, reach);
        near.next().filter(|_| near.next().is_none())
    }

    /// The end that each end meets.
    fn partners(mut self, tolerance: f64) -> Result<Vec<usize>, Fault> {
        let mut partners = vec![None; self.free.len()];
        for reach in REACHES.map(|share| share * tolerance) {
            for &end in &self.free {
                let is_mutual = |&other: &usize| self.only_neighbour(other, reach) == Some(end);
                partners[end] = self.only_neighbour(end, reach).filter(is_mutual);
            }
            self.free.retain(|&end| partners[end].is_none());
            self = Self::among(self.loose, self.free);
        }
        partners.into_iter().collect::<Option<_>>().ok_or_else(|| self.fault(tolerance))
    }

    /// Of the ends that are left, one with no neighbour says most: it is a gap, or the tip of a stray line.
    fn fault(&self, tolerance: f64) -> Fault {
        let with = |is_meant: fn(usize) -> bool| {
            self.free
                .iter()
                .copied()
                .find(|&end| is_meant(self.near(end, tolerance).take(2).count()))
        };
        let end = with(|others| others == 0)
            .or_else(|| with(|others| others == 2))
            .unwrap_or(self.free[0]);
        let at = position(self.loose, end);
        let fault = match self.near(end, tolerance).count() {
            0 => {
                let others = self.free.iter().filter(|&&other| other != end);
                let gap = others
                    .map(|&other| distance(at, position(self.loose, other)))
                    .fold(f64::INFINITY, f64::min);
                ShapeFault::Open { position: at, gap, tolerance }
            }
            others => ShapeFault::Branch { position: at, ends: others + 1 },
        };
        Fault::from(fault).at(self.loose[end / 2].1.line)
    }
}
