//! Chains of segments, measured by arc length.

use std::ops::Range;

use grid_core::Point;
use grid_core::vector::{distance, norm, signed_angle};

use super::Segment;
use crate::BoundingBox;
use crate::error::{Error, check_points, check_size, require};

/// Lengths below this fraction of a curve's size are rounding.
const NEGLIGIBLE: f64 = 1e-9;
/// Segments are halved until they turn by this many radians at most, so that a few samples of one
/// bracket its roots.
const MAX_TURN: f64 = 1.0;
const MAX_HALVINGS: u8 = 5;
/// Between samples a curve turns by about this many radians at most.
const SAMPLE_TURN: f64 = 0.03;
/// Tangents that differ by fewer radians than this, a tenth of a degree, meet smoothly.
const LEAST_CORNER: f64 = 2e-3;

/// Segments, each of which starts where the last ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(super) segments: Vec<Segment>,
    /// The distance along it of each segment's start, and last its whole length.
    arcs: Vec<f64>,
    pub(super) is_closed: bool,
}

/// One of many close points along a curve.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    /// Whatever the curve is a function of.
    pub parameter: f64,
    /// Where it is.
    pub position: Point<2>,
    /// Positive where the curve turns left.
    pub curvature: f64,
}

/// A joint at which the tangent jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub(crate) arc: f64,
    pub(crate) position: Point<2>,
    /// Positive to the left.
    pub(crate) turn: f64,
}

impl Curve {
    /// A loop. Gaps between the segments, and from the last to the first, are bridged by lines.
    ///
    /// # Errors
    /// If a point is not finite, a weight is not positive, or it has no length.
    pub fn closed(segments: impl IntoIterator<Item = Segment>) -> Result<Self, Error> {
        Self::checked(segments.into_iter().collect(), true)
    }

    /// A line with two ends. Gaps between the segments are bridged by lines.
    ///
    /// # Errors
    /// As for [`Self::closed`].
    pub fn open(segments: impl IntoIterator<Item = Segment>) -> Result<Self, Error> {
        Self::checked(segments.into_iter().collect(), false)
    }

    /// The loop of straight edges through some points. The first may be repeated at the end.
    ///
    /// # Errors
    /// If a point is not finite, or fewer than three are distinct.
    pub fn polygon(points: &[Point<2>]) -> Result<Self, Error> {
        check_points(points)?;
        let mut points = points.to_vec();
        points.dedup();
        let count = points.len() - usize::from(points.len() > 1 && points.first() == points.last());
        require(count >= 3, "number of distinct points", count as f64, "3 or more")?;
        Self::closed((0..count).map(|k| Segment::line(points[k], points[(k + 1) % count])))
    }

    /// The open line of straight edges through some points.
    ///
    /// # Errors
    /// If a point is not finite, or fewer than two are distinct.
    pub fn polyline(points: &[Point<2>]) -> Result<Self, Error> {
        check_points(points)?;
        let count = points.len().min(1) + points.array_windows().filter(|[a, b]| a != b).count();
        require(count >= 2, "number of distinct points", count as f64, "2 or more")?;
        Self::open(points.array_windows().map(|&[a, b]| Segment::line(a, b)))
    }

    fn checked(segments: Vec<Segment>, is_closed: bool) -> Result<Self, Error> {
        for segment in &segments {
            check_points(&segment.points)?;
            segment.weights.iter().try_for_each(|&weight| check_size("weight", weight))?;
        }
        let curve = Self::joined(segments, is_closed);
        check_size("length", curve.length()).map(|()| curve)
    }

    /// It has no segments if they have no length.
    pub(crate) fn joined(mut given: Vec<Segment>, is_closed: bool) -> Self {
        let has_length = |segment: &Segment| segment.bounds().diagonal() > 0.0;
        given.retain(has_length);
        let bounds = BoundingBox::of(given.iter().flat_map(|segment| segment.points));
        let negligible = NEGLIGIBLE * bounds.diagonal() + 4.0 * bounds.rounding();
        let mut segments = Vec::with_capacity(given.len());
        for (k, segment) in given.iter().enumerate() {
            let next = given.get(k + 1).or(given.first().filter(|_| is_closed));
            let joint = next.map_or(segment.end(), Segment::start);
            match distance(segment.end(), joint) {
                0.0 => push_halved(&mut segments, *segment, MAX_HALVINGS),
                gap if gap <= negligible => push_halved(
                    &mut segments,
                    segment.between(segment.start(), joint),
                    MAX_HALVINGS,
                ),
                _ => {
                    push_halved(&mut segments, *segment, MAX_HALVINGS);
                    let mut bridge = Segment::line(segment.end(), joint);
                    bridge.part = segment.part;
                    segments.push(bridge);
                }
            }
        }
        segments.retain(has_length);
        let mut arcs = vec![0.0];
        segments
            .iter()
            .for_each(|segment| arcs.push(arcs[arcs.len() - 1] + segment.length_to(1.0)));
        Self { segments, arcs, is_closed }
    }

    /// Its segments, of which those that turned far have been halved.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Whether it is a loop.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Its length.
    pub fn length(&self) -> f64 {
        self.arcs[self.segments.len()]
    }

    /// The area inside a loop: positive if it runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        let origin = self.segments.first().map_or([0.0; 2], Segment::start);
        let swept = self.segments.iter().map(|segment| segment.area_about(origin));
        if self.is_closed { swept.sum() } else { 0.0 }
    }

    /// The least box that holds it.
    pub fn bounds(&self) -> BoundingBox<2> {
        BoundingBox::of(self.segments.iter().flat_map(|segment| {
            segment.extremes(0).chain(segment.extremes(1)).map(|t| segment.at(t))
        }))
    }

    /// Its image under an affine map.
    ///
    /// # Errors
    /// If that is not finite, or has no length.
    pub fn mapped(&self, map: impl Fn(Point<2>) -> Point<2>) -> Result<Self, Error> {
        let segments = self.segments.iter().map(|segment| segment.mapped(&map));
        Self::checked(segments.collect(), self.is_closed)
    }

    /// The same, run the other way.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self::joined(self.segments.iter().rev().map(|s| s.reversed()).collect(), self.is_closed)
    }

    /// The point at a distance along it. A loop is gone round as often as that takes.
    pub fn at(&self, arc: f64) -> Point<2> {
        let (k, t) = self.locate(arc);
        self.segments[k].at(t)
    }

    /// The points at which its tangent jumps.
    pub fn corners(&self) -> Vec<Point<2>> {
        self.turns().map(|corner| corner.position).collect()
    }

    /// Points along it, at most about `spacing` apart, and closer where it bends. They include the
    /// corners. The last of a loop repeats the first.
    pub fn points(&self, spacing: f64) -> Vec<Point<2>> {
        self.parameters(spacing).map(|(k, t)| self.segments[k].at(t)).collect()
    }

    /// Those [points](Self::points), with their distances along it as parameters.
    #[doc(hidden)]
    pub fn samples(&self, spacing: f64) -> Vec<CurvePoint> {
        let sample = |(k, t): (usize, f64)| CurvePoint {
            parameter: self.arc_of(k, t),
            position: self.segments[k].at(t),
            curvature: self.segments[k].curvature(t),
        };
        self.parameters(spacing).map(sample).collect()
    }

    fn parameters(&self, spacing: f64) -> impl Iterator<Item = (usize, f64)> {
        // So that a spacing of zero cannot fill the memory.
        let spacing = spacing.max(1e-7 * self.length());
        let of_segment = move |(k, segment): (usize, &Segment)| {
            let by_length = (self.arcs[k + 1] - self.arcs[k]) / spacing;
            let count = (segment.turning() / SAMPLE_TURN).max(by_length).ceil().max(1.0);
            (0..count as usize).map(move |m| (k, m as f64 / count))
        };
        self.segments
            .iter()
            .enumerate()
            .flat_map(of_segment)
            .chain([(self.segments.len() - 1, 1.0)])
    }

    pub(crate) fn turns(&self) -> impl Iterator<Item = Corner> {
        let count = self.segments.len();
        let joint = move |k: usize| {
            let (before, after) = (&self.segments[(k + count - 1) % count], &self.segments[k]);
            let turn = signed_angle(before.tangent(1.0), after.tangent(0.0));
            Corner { arc: self.arcs[k], position: after.start(), turn }
        };
        let joints = (usize::from(!self.is_closed)..count).map(joint);
        joints.filter(|corner| corner.turn.abs() > LEAST_CORNER)
    }

    /// The distance along it of a parameter of one segment.
    pub(crate) fn arc_of(&self, segment: usize, t: f64) -> f64 {
        self.arcs[segment] + if t > 0.0 { self.segments[segment].length_to(t) } else { 0.0 }
    }

    /// The number of the segment at a distance from its start, within its length.
    pub(crate) fn segment_at(&self, arc: f64) -> usize {
        self.arcs[1..self.segments.len()].partition_point(|&start| start <= arc)
    }

    fn locate(&self, arc: f64) -> (usize, f64) {
        let arc = if self.is_closed { arc.rem_euclid(self.length()) } else { arc };
        let k = self.segment_at(arc);
        (k, self.segments[k].parameter_at(arc - self.arcs[k], self.arcs[k + 1] - self.arcs[k]))
    }

    /// A length along it that is too small to matter, and too large to be rounding.
    pub(crate) fn hair(&self) -> f64 {
        NEGLIGIBLE * self.length()
    }

    pub(crate) fn tangent(&self, arc: f64) -> Point<2> {
        let (k, t) = self.locate(arc);
        self.segments[k].tangent(t)
    }

    /// The segments between two distances along it.
    pub(crate) fn portion(&self, Range { start, end }: Range<f64>) -> Vec<Segment> {
        let laps = if self.is_closed { (start / self.length()).floor() } else { 0.0 };
        let [start, end] = [start, end].map(|arc| arc - laps * self.length());
        let (count, first) = (self.segments.len(), self.segment_at(start));
        let mut portion = Vec::new();
        for k in first..if self.is_closed { first + count + 1 } else { count } {
            let (segment, lap) = (&self.segments[k % count], (k / count) as f64 * self.length());
            let [low, high] = [k % count, k % count + 1].map(|k| self.arcs[k] + lap);
            if low >= end {
                break;
            }
            let [from, to] = [start, end].map(|arc| segment.parameter_at(arc - low, high - low));
            if (from, to) == (0.0, 1.0) || end.min(high) - start.max(low) > 0.25 * self.hair() {
                portion.push(segment.portion(from, to));
            }
        }
        portion
    }

    /// A loop with some stretches replaced. They are in order, and do not overlap.
    pub(crate) fn spliced(&self, patches: &[(Range<f64>, Vec<Segment>)]) -> Self {
        let Some((first, _)) = patches.first() else { return self.clone() };
        let mut segments = Vec::new();
        for (k, (stretch, patch)) in patches.iter().enumerate() {
            let next = patches.get(k + 1).map_or(first.start + self.length(), |next| next.0.start);
            segments.extend(patch);
            segments.extend(self.portion(stretch.end..next));
        }
        // Slivers between patches that abut have tangents of rounding.
        segments.retain(|segment| norm(segment.chord()) > 0.1 * self.hair());
        self.replaced(segments)
    }

    /// The loop of these segments, or this one if a repair has left nothing of it.
    pub(crate) fn replaced(&self, segments: Vec<Segment>) -> Self {
        let curve = Self::joined(segments, true);
        if curve.length().is_normal() && curve.segments.len() > 1 { curve } else { self.clone() }
    }
}

fn push_halved(segments: &mut Vec<Segment>, segment: Segment, halvings: u8) {
    if halvings > 0 && segment.turning() > MAX_TURN {
        segment.split(0.5).into_iter().for_each(|half| push_halved(segments, half, halvings - 1));
    } else {
        segments.push(segment);
    }
}
