//! Smoothing away ripples far below a cell: rounded digits, pixel stairs and kinks.
//!
//! A ripple is a lobe between two inflections that is low, but bends more sharply than the body as a
//! whole. Each side that has any is filtered as widely as keeps it within a tube about the ripples'
//! height. Corners stay where they are, and a side without ripples is not touched.

use std::f64::consts::TAU;
use std::ops::Range;

use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, norm, signed_angle, sub, unit};

use crate::curve::{End, spline};
use crate::{Curve, Segment};

/// In cells: the height of a ripple, at most. Stairs of a third of a cell have lobes of a sixth.
const RIPPLE: f64 = 0.2;
/// In cells: a smooth lobe that is longer than this is followed by the grid, unless it is very low.
const RESOLVED: f64 = 1.5;
/// The tube is so many times as wide as the ripples are high, within so many cells of them.
const TUBE: f64 = 2.0;
const REACH: f64 = 3.0;
/// In cells: the tube away from all ripples.
const NARROWEST_TUBE: f64 = 1e-3;
/// A side is sampled so many times in a cell.
const SAMPLES_PER_CELL: f64 = 16.0;
/// But a loop no more often than this, which bounds the work on a body of very many cells.
const MOST_SAMPLES: f64 = 2e5;
/// The filter's width rises from one sample by factors of √2, so many times: to two cells.
const WIDTHS: i32 = 10;
/// It changes by at most this much from one sample to the next.
const WIDTH_SLOPE: f64 = 0.25;

struct Ripple {
    span: Range<f64>,
    height: f64,
}

impl Curve {
    /// A loop without the ripples that are far smaller than a cell.
    pub(crate) fn denoised(&self, cell: f64) -> Self {
        let ripples = self.ripples(cell);
        if ripples.is_empty() {
            return self.clone();
        }
        let step = (cell / SAMPLES_PER_CELL).max(self.length() / MOST_SAMPLES);
        let tube = self.tube(&ripples, cell);
        let pins = self.pins(cell, &tube);
        let ends =
            pins.iter().skip(1).copied().chain(pins.first().map(|first| first + self.length()));
        let sides: Vec<Range<f64>> = pins.iter().zip(ends).map(|(&from, to)| from..to).collect();
        if sides.is_empty() {
            return self
                .replaced(Side::new(self, 0.0..self.length(), step, End::Periodic).faired(&tube));
        }
        let mut middles: Vec<f64> = ripples
            .iter()
            .map(|r| r.span.start.midpoint(r.span.end).rem_euclid(self.length()))
            .collect();
        middles.sort_by(f64::total_cmp);
        let is_rough = |side: &Range<f64>| {
            let first = middles.partition_point(|&middle| middle < side.start);
            let next = middles.get(first).copied().unwrap_or(middles[0] + self.length());
            next < side.end && side.end - side.start > 4.0 * step
        };
        let faired =
            |side: Range<f64>| (side.clone(), Side::new(self, side, step, End::Free).faired(&tube));
        self.spliced(&sides.into_iter().filter(is_rough).map(faired).collect::<Vec<_>>())
    }

    fn ripples(&self, cell: f64) -> Vec<Ripple> {
        let samples = self.samples(f64::INFINITY);
        let count = samples.len() - 1;
        let turn = |k: usize| {
            let [a, b, c] = [k + count - 1, k, k + 1].map(|k| samples[k % count].position);
            signed_angle(sub(b, a), sub(c, b))
        };
        let mut vertices: Vec<_> =
            (0..count).map(|k| (samples[k].parameter, samples[k].position, turn(k))).collect();
        vertices.retain(|vertex| vertex.2.abs() > 1e-7);
        let Some(first) = vertices.array_windows().position(|[a, b]| a.2 * b.2 < 0.0) else {
            return Vec::new();
        };
        vertices[..=first].iter_mut().for_each(|vertex| vertex.0 += self.length());
        vertices.rotate_left(first + 1);
        let lobes: Vec<_> = vertices.chunk_by(|a, b| a.2 * b.2 > 0.0).collect();
        let inflection = |k: usize| {
            let (before, after) =
                (lobes[(k + lobes.len() - 1) % lobes.len()], lobes[k % lobes.len()]);
            let laps = f64::from(k == lobes.len()) - f64::from(k == 0);
            before[before.len() - 1].0.midpoint(after[0].0 + laps * self.length())
        };
        let lobe = |(k, lobe): (usize, &&[(f64, Point<2>, f64)])| {
            let span = inflection(k)..inflection(k + 1);
            let base = Segment::line(self.at(span.start), self.at(span.end));
            let heights =
                lobe.iter().map(|vertex| distance(base.at(base.nearest(vertex.1)), vertex.1));
            let (height, length) = (heights.fold(0.0, f64::max), span.end - span.start);
            let turns = lobe.iter().map(|vertex| vertex.2.abs());
            let is_sharp = turns.clone().sum::<f64>() / length > TAU / self.length();
            let is_end = turns.clone().sum::<f64>() > 2.0 && norm(base.chord()) > 0.5 * cell;
            let is_resolved = length > RESOLVED * cell
                && height > 0.25 * RIPPLE * cell
                && turns.fold(0.0, f64::max) < 0.5;
            (
                Ripple { span, height },
                height <= RIPPLE * cell && is_sharp && !is_resolved && !is_end,
            )
        };
        let lobes: Vec<(Ripple, bool)> = lobes.iter().enumerate().map(lobe).collect();
        // A low lobe between two that are far lower, such as a nose, is no ripple of its own height.
        let ripple = |k: usize| {
            let [before, own, after] =
                [k + lobes.len() - 1, k, k + 1].map(|k| &lobes[k % lobes.len()].0);
            Ripple {
                span: own.span.clone(),
                height: own.height.min(before.height.max(after.height)),
            }
        };
        (0..lobes.len()).filter(|&k| lobes[k].1).map(ripple).collect()
    }

    /// How far the point at a distance along the loop may move.
    fn tube(&self, ripples: &[Ripple], cell: f64) -> impl Fn(f64) -> f64 + use<> {
        let count = (self.length() / cell).ceil().min(MOST_SAMPLES);
        let (length, mut widths) = (self.length(), vec![NARROWEST_TUBE * cell; count as usize]);
        let bin = move |arc: f64| (arc / length * count).floor() as isize;
        for Ripple { span, height } in ripples {
            for k in bin(span.start - REACH * cell)..=bin(span.end + REACH * cell) {
                let width = &mut widths[k.rem_euclid(count as isize) as usize];
                *width = width.max(TUBE * height);
            }
        }
        move |arc| widths[bin(arc).rem_euclid(count as isize) as usize]
    }

    /// The corners that show across a whole cell, by more than ripples could explain.
    fn pins(&self, cell: f64, tube: &impl Fn(f64) -> f64) -> Vec<f64> {
        let mut pins: Vec<(f64, f64)> = Vec::new();
        for corner in self.turns() {
            let across = |reach: f64| {
                let [before, after] = [-reach, reach].map(|away| self.at(corner.arc + away));
                signed_angle(sub(corner.position, before), sub(after, corner.position)).abs()
            };
            // What a smooth bend adds is in proportion to the reach, and cancels.
            let turn = (2.0 * across(0.5 * cell) - across(cell)).min(across(cell));
            if turn > 0.05 + 4.0 * tube(corner.arc) / cell && corner.turn.abs() > 0.4 * turn {
                // Of two corners within a ripple's height, the sharper is the true one.
                match pins.last_mut().filter(|last| corner.arc - last.0 < 3.0 * tube(corner.arc)) {
                    Some(last) if turn > last.1 => *last = (corner.arc, turn),
                    Some(_) => {}
                    None => pins.push((corner.arc, turn)),
                }
            }
        }
        pins.into_iter().map(|pin| pin.0).collect()
    }
}

/// Evenly spaced points from one corner to the next, or all round a loop.
struct Side {
    points: Vec<Point<2>>,
    start: f64,
    step: f64,
    ends: End,
}

impl Side {
    fn new(curve: &Curve, Range { start, end }: Range<f64>, step: f64, ends: End) -> Self {
        let count = ((end - start) / step).ceil().max(4.0);
        let step = (end - start) / count;
        let points = (0..=count as usize).map(|k| curve.at(start + k as f64 * step)).collect();
        Self { points, start, step, ends }
    }

    fn last(&self) -> isize {
        self.points.len() as isize - 1
    }

    /// Beyond a corner the side is reflected through it, so that filtering leaves the corner in place.
    fn point(&self, k: isize) -> Point<2> {
        let (last, at) = (self.last(), |k: isize| self.points[k as usize]);
        let reflected = |end: isize| axpy(at(end), -1.0, sub(self.point(2 * end - k), at(end)));
        match k {
            _ if (0..=last).contains(&k) => at(k),
            _ if self.ends == End::Periodic => at(k.rem_euclid(last)),
            _ => reflected(k.clamp(0, last)),
        }
    }

    fn filtered(&self, k: isize, weights: &[f64]) -> Point<2> {
        let center = self.point(k);
        let pair =
            |m: isize| axpy(sub(self.point(k - m), center), 1.0, sub(self.point(k + m), center));
        let shift =
            weights.iter().zip(1..).fold([0.0; 2], |sum, (&weight, m)| axpy(sum, weight, pair(m)));
        axpy(center, 1.0, shift)
    }

    /// For each point, the widest filter that keeps it in its tube, in samples.
    fn widths(&self, tube: &impl Fn(f64) -> f64) -> Vec<f64> {
        let count = self.points.len();
        let (mut widths, mut is_growing) = (vec![1.0; count], vec![true; count]);
        for width in (1..=WIDTHS).map(|k| 2_f64.sqrt().powi(k)) {
            let weights = kernel(width);
            let filtered: Vec<Point<2>> =
                (-1..=self.last() + 1).map(|k| self.filtered(k, &weights)).collect();
            for k in 0..count {
                let along = unit(sub(filtered[k + 2], filtered[k]));
                let moved = cross(along, sub(filtered[k + 1], self.points[k])).abs();
                is_growing[k] &= moved <= tube(self.start + k as f64 * self.step);
                widths[k] = if is_growing[k] { width } else { widths[k] };
            }
        }
        let wraps = self.ends == End::Periodic;
        let neighbours =
            (0..2 * count).map(|k| (k % count, (k + 1) % count)).filter(|pair| wraps || pair.1 > 0);
        for (near, far) in neighbours.clone().chain(neighbours.rev().map(|(a, b)| (b, a))) {
            widths[far] = widths[far].min(widths[near] + WIDTH_SLOPE);
        }
        // A kink in the width would be one in the curve.
        let mean = |k: usize| {
            let reach = widths[k] as isize;
            let index =
                |m: isize| if wraps { m.rem_euclid(self.last()) } else { m.clamp(0, self.last()) };
            let around =
                (k as isize - reach..=k as isize + reach).map(|m| widths[index(m) as usize]);
            around.sum::<f64>() / (2 * reach + 1) as f64
        };
        (0..count).map(mean).collect()
    }

    fn faired(&self, tube: &impl Fn(f64) -> f64) -> Vec<Segment> {
        let (widths, last) = (self.widths(tube), self.last());
        let stride = |k: isize| (0.5 * widths[k as usize]).max(1.0) as isize;
        let knots = std::iter::successors(Some(0), |&k| {
            Some(k + stride(k)).filter(|&next| next + stride(k) / 2 < last)
        });
        let mut points: Vec<Point<2>> =
            knots.map(|k| self.filtered(k, &kernel(widths[k as usize]))).collect();
        points.push(if self.ends == End::Periodic { points[0] } else { self.point(last) });
        points.dedup_by(|a, b| norm(sub(*a, *b)) == 0.0);
        if points.len() < 2 { Vec::new() } else { spline(&points, [self.ends; 2]) }
    }
}

/// The weights of the points 1, 2, … samples away in a Gaussian kernel of fourth order. Unlike the
/// plain one, it does not shrink a circle.
fn kernel(width: f64) -> Vec<f64> {
    let shape = |m: u32| {
        let square = (f64::from(m) / width).powi(2);
        (3.0 - square) * (-0.5 * square).exp()
    };
    let weights: Vec<f64> = (1..=(5.0 * width).ceil() as u32).map(shape).collect();
    let total = shape(0) + 2.0 * weights.iter().sum::<f64>();
    weights.into_iter().map(|weight| weight / total).collect()
}
