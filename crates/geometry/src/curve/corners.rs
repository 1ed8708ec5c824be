//! Telling the corners and straight edges of a polygon from points that sample a curve.
//!
//! Samples of a curve turn gently, or lead up to a sharper turn from both sides, as at the nose of an
//! aerofoil. Their spacing and their curvature change gradually. Whatever is abrupt is kept as drawn.

use std::ops::Range;

use grid_core::vector::{norm, signed_angle};

use super::{Curve, End, Segment, spline};
use crate::BoundingBox;

/// A turn of up to 26° is gentle. So a regular polygon of 14 sides or more is taken for a circle.
const GENTLE: f64 = 0.454;
/// Points that turn by fewer radians than this lie on a line.
const COLLINEAR: f64 = 1e-6;
/// A turn or a length is abrupt if it is so many times those beside it.
const ABRUPT: f64 = 4.0;
/// An edge is straight if it is so many times the median, and longer than those at a nose.
const LONG: f64 = 6.0;
/// Below 2°, an abrupt turn may come from rounded digits.
const LEAST_SPIKE: f64 = 0.035;
/// No curve is sampled with a turn of over 130°, or with more than so many in a row that are not gentle.
const SHARPEST: f64 = 2.27;
const LONGEST_BEND: usize = 7;
/// No curve is sampled so coarsely that it leaves an edge by more than this fraction of its size.
const GREATEST_SAG: f64 = 0.012;
/// The edges at a nose are shorter than this fraction of the perimeter.
const NOSE_EDGE: f64 = 0.025;
/// Fewer points than this between two corners do not sample a curve: if all are gentle, and if not.
const LEAST_SAMPLES: [usize; 2] = [3, 5];

/// How the points between straight segments are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// As a curve where they turn gradually, and elsewhere as corners and straight edges.
    #[default]
    Automatic,
    /// As a curve, but for a turn of over 50° that is four times the next, such as a trailing edge.
    Always,
    /// As corners.
    Never,
}

impl Curve {
    /// A loop with splines in place of the straight segments that sample a curve. They pass through
    /// the same points. Curved segments and open lines stay as they are.
    #[must_use]
    pub fn smoothed(&self, smoothing: Smoothing) -> Self {
        if smoothing == Smoothing::Never || !self.is_closed {
            return self.clone();
        }
        // A point that is repeated but for rounding has no direction.
        let distinct = self.segments.iter().filter(|edge| edge.bounds().diagonal() > self.hair());
        let distinct = Self::joined(distinct.copied().collect(), true);
        let mut reading = Reading::new(&distinct.segments);
        if smoothing == Smoothing::Always {
            reading.mark_cusps();
        } else {
            reading.mark_spikes();
            reading.mark_sharp_turns();
            reading.mark_straight_edges();
            reading.mark_coarse_edges();
            reading.mark_short_runs();
        }
        Self::joined(reading.segments(), true)
    }
}

/// The greatest power of ten, or half of one, that divides all coordinates, if it is far below their range.
fn quantum(edges: &[Segment]) -> f64 {
    let size = BoundingBox::of(edges.iter().map(Segment::start)).diagonal();
    let divides = |quantum: &f64| {
        let multiples = edges.iter().flat_map(Segment::start).map(|x| x / quantum);
        multiples
            .into_iter()
            .all(|multiple| (multiple - multiple.round()).abs() < 1e-4 && multiple.abs() < 1e11)
    };
    let coarsest = (0..9)
        .map(|k| 10_f64.powf(size.log10().floor() - f64::from(k)))
        .flat_map(|power| [power, 0.5 * power])
        .find(divides);
    coarsest.filter(|&quantum| quantum < 3e-4 * size).unwrap_or(0.0)
}

/// What is decided of a loop. Edge k runs from vertex k to the next, and indices wrap around.
struct Reading<'a> {
    edges: &'a [Segment],
    turns: Vec<f64>,
    lengths: Vec<f64>,
    /// The last decimal place of the coordinates, or zero if they do not seem to be rounded.
    quantum: f64,
    is_corner: Vec<bool>,
    /// Whether an edge stays as it is.
    is_kept: Vec<bool>,
}

impl<'a> Reading<'a> {
    fn new(edges: &'a [Segment]) -> Self {
        let before = |k: usize| &edges[(k + edges.len() - 1) % edges.len()];
        let turn = |k: usize| signed_angle(before(k).tangent(1.0), edges[k].tangent(0.0));
        Self {
            edges,
            quantum: quantum(edges),
            turns: (0..edges.len()).map(turn).collect(),
            lengths: edges.iter().map(|edge| norm(edge.chord())).collect(),
            is_corner: (0..edges.len())
                .map(|k| !before(k).is_line() || !edges[k].is_line())
                .collect(),
            is_kept: edges.iter().map(|edge| !edge.is_line()).collect(),
        }
    }

    fn all(&self) -> Range<isize> {
        0..self.edges.len() as isize
    }

    fn index(&self, k: isize) -> usize {
        k.rem_euclid(self.edges.len() as isize) as usize
    }

    fn turn(&self, k: isize) -> f64 {
        self.turns[self.index(k)]
    }

    fn length(&self, k: isize) -> f64 {
        self.lengths[self.index(k)]
    }

    /// That of the circle through a vertex and its neighbours, however they are spaced.
    fn curvature(&self, k: isize) -> f64 {
        2.0 * self.turn(k).abs() / (self.length(k - 1) + self.length(k))
    }

    /// Whether the points turn here, but by no more than their rounded digits explain.
    fn is_rounding(&self, k: isize) -> bool {
        let most = 1.5 * self.quantum * (self.length(k - 1).recip() + self.length(k).recip());
        (COLLINEAR..most.min(GENTLE)).contains(&self.turn(k).abs())
    }

    fn is_corner(&self, k: isize) -> bool {
        self.is_corner[self.index(k)]
    }

    fn is_kept(&self, k: isize) -> bool {
        self.is_kept[self.index(k)]
    }

    fn mark(&mut self, corners: Vec<isize>) {
        for k in corners {
            let index = self.index(k);
            self.is_corner[index] = true;
        }
    }

    /// The maximal runs of vertices that each `continue` from the one before.
    fn runs(&self, continues: impl Fn(isize) -> bool) -> Vec<Range<isize>> {
        let starts: Vec<isize> = self.all().filter(|&k| !continues(k)).collect();
        let ends = starts.iter().skip(1).copied().chain(starts.first().map(|k| k + self.all().end));
        starts.iter().zip(ends).map(|(&start, end)| start..end).collect()
    }

    fn mark_cusps(&mut self) {
        let is_cusp = |&k: &isize| {
            let least = self.turn(k - 1).abs().min(self.turn(k + 1).abs());
            self.turn(k).abs() > (ABRUPT * least).max(50_f64.to_radians())
        };
        self.mark(self.all().filter(is_cusp).collect());
    }

    /// One or two gentle turns that stand out from those around them.
    fn mark_spikes(&mut self) {
        let is_spike = |&(first, last): &(isize, isize)| {
            let turn = self.turn(first).abs().min(self.turn(last).abs());
            let beside = self.turn(first - 1).abs().max(self.turn(last + 1).abs());
            let curvature = self.curvature(first).min(self.curvature(last));
            let around = self.curvature(first - 1).max(self.curvature(last + 1));
            let least = if beside <= COLLINEAR { COLLINEAR } else { LEAST_SPIKE };
            !self.is_rounding(first)
                && !self.is_rounding(last)
                && turn <= GENTLE
                && turn > least.max(ABRUPT * beside)
                && curvature > 0.5 * ABRUPT * around
        };
        let spikes = self.all().flat_map(|k| [(k, k), (k, k + 1)]).filter(is_spike);
        self.mark(spikes.flat_map(<[isize; 2]>::from).collect());
    }

    /// Turns that are not gentle, unless the gentle ones on both sides lead up to them.
    fn mark_sharp_turns(&mut self) {
        let is_sharp = |k: isize| self.turn(k).abs() > GENTLE;
        let perimeter: f64 = self.lengths.iter().sum();
        let leads_up = |k: isize, away: isize| {
            let share = self.turn(k + away) / self.turn(k);
            let is_rising = self.curvature(k + away) > 1.5 * self.curvature(k + 2 * away);
            !self.is_corner(k + away) && share >= if is_rising { 0.125 } else { 0.49 }
        };
        // A coarse table crowds its points at a nose, but not enough to follow it. Unlike at a corner
        // or a blunt edge, the turn then spills over to the points around.
        let is_nose = |run: &Range<isize>| {
            let peak = run.clone().map(|k| self.turn(k).abs()).fold(0.0, f64::max);
            let beside =
                [run.start - 1, run.end].map(|k| self.turn(k) * self.turn(run.start).signum());
            let spill = if run.len() == 1 {
                beside[0].max(0.0) + beside[1].max(0.0)
            } else {
                3.0 * beside[0].max(beside[1])
            };
            let edges = (run.start - 1..run.end).map(|k| self.length(k));
            let is_crowded = edges.clone().all(|length| length < NOSE_EDGE * perimeter)
                && self.length(run.start - 4).max(self.length(run.end + 2))
                    > 1.5 * edges.fold(f64::INFINITY, f64::min);
            is_crowded && spill > 0.25 * peak
        };
        let is_bend = |run: &Range<isize>| {
            let is_regular = |k: isize| {
                self.turn(k).abs() < SHARPEST && self.turn(k) * self.turn(run.start) > 0.0
            };
            run.len() <= LONGEST_BEND
                && run.clone().all(is_regular)
                && (leads_up(run.start, -1) && leads_up(run.end - 1, 1) || is_nose(run))
        };
        let runs = self.runs(|k| is_sharp(k) && is_sharp(k - 1));
        let sharp = runs.iter().filter(|run| is_sharp(run.start) && !is_bend(run));
        self.mark(if runs.is_empty() {
            self.all().collect()
        } else {
            sharp.cloned().flatten().collect()
        });
    }

    /// The ends of edges that a curve would leave far, or that zigzag.
    fn mark_coarse_edges(&mut self) {
        let size = BoundingBox::of(self.edges.iter().map(Segment::start)).diagonal();
        let turn = |k: isize| if self.is_corner(k) { 0.0 } else { self.turn(k) };
        // The turn at each end of an edge is shared with the next, by their lengths.
        let angle = |k: isize, next: isize| {
            turn(k.max(next)).abs() * self.length(k) / (self.length(k) + self.length(next))
        };
        let is_coarse = |&k: &isize| {
            let is_zigzag =
                (k - 1..=k + 1).all(|k| turn(k) * turn(k + 1) < -(0.3 * GENTLE).powi(2));
            let sag = 0.25 * self.length(k) * angle(k, k - 1).max(angle(k, k + 1));
            is_zigzag || sag > GREATEST_SAG * size && !self.is_kept(k)
        };
        self.mark(self.all().filter(is_coarse).flat_map(|k| [k, k + 1]).collect());
    }

    /// Edges that are in line with the next, or that no curve leads into at either end. A curve
    /// leaves one along its tangent if its first turn is no more than its second.
    fn mark_straight_edges(&mut self) {
        let is_abrupt = |edge: isize, away: isize| {
            let end = edge + away.max(0);
            // Samples at random may leave one short edge beside a long one, but seldom two.
            let reach = if self.turn(end).abs() > 0.4 * GENTLE { 1 } else { 2 };
            let ratio =
                self.length(edge) / self.length(edge + away).max(self.length(edge + reach * away));
            let flattens = 0.5 * ABRUPT * self.curvature(end) < self.curvature(end + away);
            self.is_corner(end) || ratio > ABRUPT || ratio > 0.5 * ABRUPT && flattens
        };
        // Rounded samples of a curve fall on a line by chance.
        let is_rounded =
            10 * self.all().filter(|&k| self.is_rounding(k)).count() > self.edges.len();
        let is_collinear = |k: isize| self.turn(k).abs() <= COLLINEAR && !is_rounded;
        let mut sorted = self.lengths.clone();
        sorted.sort_by(f64::total_cmp);
        let longest = (LONG * sorted[sorted.len() / 2]).max(NOSE_EDGE * sorted.iter().sum::<f64>());
        let is_long = |k: isize| self.length(k) > longest;
        let is_straight = |k: isize| {
            is_long(k)
                || is_collinear(k)
                || is_collinear(k + 1)
                || is_abrupt(k, -1) && is_abrupt(k, 1)
        };
        self.is_kept = self.all().map(|k| self.is_kept(k) || is_straight(k)).collect();
        let is_tangent = |k: isize, next: isize| {
            !self.is_corner(next) && (0.0..0.9).contains(&(self.turn(k) / self.turn(next)))
        };
        let is_corner = |&k: &isize| match (self.is_kept(k - 1), self.is_kept(k)) {
            (true, true) => true,
            (true, false) => !is_tangent(k, k + 1),
            (false, true) => !is_tangent(k, k - 1),
            (false, false) => false,
        };
        self.mark(self.all().filter(is_corner).collect());
    }

    fn mark_short_runs(&mut self) {
        let runs =
            self.runs(|k| !self.is_corner(k) && !self.is_corner(k - 1) && !self.is_kept(k - 1));
        let is_short = |run: &Range<isize>| {
            run.len() < LEAST_SAMPLES[usize::from(run.clone().any(|k| self.turn(k).abs() > GENTLE))]
        };
        self.mark(runs.into_iter().filter(is_short).flatten().collect());
    }

    fn segments(&self) -> Vec<Segment> {
        let edge = |k: isize| self.edges[self.index(k)];
        let through = |run: &Range<isize>, ends: [End; 2]| {
            spline(&(run.start..=run.end).map(|k| edge(k).start()).collect::<Vec<_>>(), ends)
        };
        let end = |k: isize, straight: isize| match self.is_corner(k) {
            true => End::Free,
            false => End::Along(edge(straight).tangent(0.0)),
        };
        let runs = self.runs(|k| !self.is_corner(k) && !self.is_kept(k - 1) && !self.is_kept(k));
        let of_run = |run: &Range<isize>| match self.is_kept(run.start) {
            true => vec![edge(run.start)],
            false => through(run, [end(run.start, run.start - 1), end(run.end, run.end)]),
        };
        match runs.is_empty() {
            true => through(&self.all(), [End::Periodic; 2]),
            false => runs.iter().flat_map(of_run).collect(),
        }
    }
}
