//! Evenly spaced streamlines, after Jobard and Lefer (1997): each runs until it nears another.

use super::canvas::{Bitmap, Canvas, Pen, Pixel, WHITE};
use super::raster::Raster;
use super::section::SPEED;

/// In pixels: how near a line may come to another, and how near it may start.
const CLEARANCE: f32 = 7.0;
const SEED_CLEARANCE: f32 = 20.0;
const STEP: f32 = 2.0;
/// Seeds are tried so many pixels apart.
const SEED_STRIDE: usize = 6;
/// Shorter lines, in steps, are clutter.
const LEAST_STEPS: usize = 20;
/// A line cannot meet the points that it made within so many steps.
const OWN_STEPS: isize = 12;
/// Fluid that is slower than this fraction of the fastest has no direction to show.
const LEAST_SPEED: f32 = 1e-7;
/// The side of the squares into which points are sorted.
const BIN: f32 = 10.0;

/// The lines in opaque white on a clear layer, each with an arrow at its middle.
pub(super) fn layer(raster: &Raster, scales: [f64; 2]) -> Bitmap {
    let mut canvas = Bitmap::new(raster.size, []);
    let lines = Tracer::new(raster, scales).all();
    canvas.lines(&lines, Pen::thin(WHITE));
    for line in &lines {
        let ([x, y], [x1, y1]) = (line[line.len() / 2], line[line.len() / 2 + 1]);
        let [dx, dy] = [(x1 - x) / STEP, (y1 - y) / STEP];
        let at =
            |along: f32, aside: f32| [x + along * dx - aside * dy, y + along * dy + aside * dx];
        canvas.polygon(&[at(5.0, 0.0), at(-4.0, 3.5), at(-4.0, -3.5)], WHITE);
    }
    canvas
}

/// A point of a line, so many steps downstream of its seed.
#[derive(Clone, Copy)]
struct Mark {
    place: Pixel,
    line: usize,
    step: isize,
}

struct Tracer<'a> {
    raster: &'a Raster,
    /// In proportion to the pixels per unit.
    scales: [f32; 2],
    least_speed: f32,
    columns: usize,
    bins: Vec<Vec<Mark>>,
}

impl<'a> Tracer<'a> {
    fn new(raster: &'a Raster, scales: [f64; 2]) -> Self {
        let fastest = raster.pixels().flatten().map(|values| values[SPEED]).fold(0.0, f32::max);
        let [columns, rows] = raster.size.map(|pixels| pixels / BIN as usize + 1);
        Self {
            raster,
            scales: scales.map(|scale| (scale / scales[0]) as f32),
            least_speed: LEAST_SPEED * fastest,
            columns,
            bins: vec![Vec::new(); columns * rows],
        }
    }

    fn all(mut self) -> Vec<Vec<Pixel>> {
        let ([width, height], mut lines) = (self.raster.size, Vec::new());
        // From the middle outward, so that a symmetric flow looks symmetric.
        let outward = |count: usize| {
            let mut places: Vec<_> =
                (count / 2 % SEED_STRIDE..count).step_by(SEED_STRIDE).collect();
            places.sort_by_key(|k| k.abs_diff(count / 2));
            places
        };
        let (columns, rows) = (outward(width), outward(height));
        let seeds = columns.iter().flat_map(|&i| rows.iter().map(move |&j| [i as f32, j as f32]));
        for (line, place) in seeds.enumerate() {
            let seed = Mark { place, line, step: 0 };
            if self.nearest(seed, SEED_CLEARANCE).is_none() && self.direction(place).is_some() {
                lines.extend(self.line_through(seed));
            }
        }
        lines
    }

    fn line_through(&mut self, seed: Mark) -> Option<Vec<Pixel>> {
        let mut line = self.follow(seed, 1);
        let start = line.first().copied().filter(|_| line.len() > LEAST_STEPS);
        if start
            .zip(line.last())
            .is_some_and(|(start, &end)| distance(start, end) < CLEARANCE + STEP)
        {
            line.extend(start);
        } else {
            line = self.follow(seed, -1).into_iter().skip(1).rev().chain(line).collect();
        }
        if line.len() >= LEAST_STEPS {
            return Some(line);
        }
        for place in line {
            let bin = self.bin(place);
            self.bins[bin].retain(|mark| mark.line != seed.line);
        }
        None
    }

    /// The points downstream or upstream of a seed, by the midpoint rule.
    fn follow(&mut self, mut mark: Mark, sense: isize) -> Vec<Pixel> {
        let (mut points, mut heading) = (Vec::new(), [0.0; 2]);
        while let Some(first) =
            self.direction(mark.place).filter(|_| self.nearest(mark, CLEARANCE).is_none())
        {
            let bin = self.bin(mark.place);
            self.bins[bin].push(mark);
            points.push(mark.place);
            let moved =
                |by: f32, [dx, dy]: Pixel| [mark.place[0] + by * dx, mark.place[1] + by * dy];
            let length = sense as f32 * STEP;
            let goes_on = |next: &Pixel| next[0] * heading[0] + next[1] * heading[1] >= 0.0;
            let Some(next) = self.direction(moved(0.5 * length, first)).filter(goes_on) else {
                break;
            };
            (mark, heading) =
                (Mark { place: moved(length, next), step: mark.step + sense, ..mark }, next);
        }
        points
    }

    /// The unit vector of the flow among the pixels, interpolated between four of them.
    fn direction(&self, [x, y]: Pixel) -> Option<Pixel> {
        self.raster.at([x, y])?;
        let ([x0, y0], mut sum) = ([x - 0.5, y - 0.5], [0.0; 2]);
        let ([s, t], corners) =
            ([x0 - x0.floor(), y0 - y0.floor()], [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]);
        for [i, j] in corners {
            let weight = (1.0 - i - s).abs() * (1.0 - j - t).abs();
            if let Some(values) = self.raster.at([x0 + i, y0 + j]) {
                sum = [0, 1].map(|d| sum[d] + weight * values[d]);
            }
        }
        let [u, v] = [0, 1].map(|d| sum[d] * self.scales[d]);
        let speed = (u * u + v * v).sqrt();
        let is_moving = sum[0].abs().max(sum[1].abs()) > self.least_speed && speed.is_normal();
        is_moving.then(|| [u / speed, v / speed])
    }

    fn bin(&self, [x, y]: Pixel) -> usize {
        (y / BIN) as usize * self.columns + (x / BIN) as usize
    }

    /// A mark within reach, other than those that the same line has just made.
    fn nearest(&self, mark: Mark, reach: f32) -> Option<&Mark> {
        let span = |d: usize| {
            let last = (self.raster.size[d] - 1) as f32;
            ((mark.place[d] - reach) / BIN) as usize
                ..=((mark.place[d] + reach).min(last) / BIN) as usize
        };
        let bins = span(1).flat_map(|j| span(0).map(move |i| j * self.columns + i));
        let is_own =
            |other: &Mark| other.line == mark.line && (other.step - mark.step).abs() <= OWN_STEPS;
        bins.flat_map(|bin| &self.bins[bin])
            .find(|other| !is_own(other) && distance(other.place, mark.place) < reach)
    }
}

fn distance(a: Pixel, b: Pixel) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}
