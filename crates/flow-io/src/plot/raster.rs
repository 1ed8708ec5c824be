//! A flow at each pixel.

use std::array::from_fn;

use ranks::Ranks;

use super::canvas::Pixel;
use super::frame::Frame;
use super::section::{CHANNELS, PRESSURE, VORTICITY, Vertex, triangles};
use super::view::Window;
use crate::Snapshot;

/// Triangles are grown by this fraction, so that rounding leaves no pixel between two of them.
const OVERLAP: f64 = 1e-4;
/// The depth that counts at the very edge of a grid.
const FAINT: f32 = 0.1;
const PIXELS_PER_SUM: usize = 1 << 14;

/// The channels, and the sum of the weights of the grids. That is zero in a body.
pub(super) type Values = [f32; CHANNELS + 1];

#[derive(Clone, Debug)]
pub(super) struct Raster {
    pub(super) size: [usize; 2],
    /// Row after row.
    pixels: Vec<Values>,
    /// What 0 and 1 stand for in each channel, so that single precision serves any units.
    origins: [f64; CHANNELS],
    units: [f64; CHANNELS],
}

impl Raster {
    /// Overlapping grids are blended, so that no edge shows between them.
    pub(super) fn new<const D: usize>(
        snapshot: &Snapshot<D>,
        window: &Window,
        frame: &Frame,
        ranks: &Ranks,
    ) -> Self {
        let pieces = || snapshot.pieces.iter();
        let first = pieces().flat_map(|piece| &piece.pressure).copied().find(|p| p.is_finite());
        let mut origins = [0.0; CHANNELS];
        let [first] = ranks.greatest([first.unwrap_or(f64::NEG_INFINITY)]);
        origins[PRESSURE] = if first.is_finite() { first } else { 0.0 };
        let mut units = [reach(pieces().flat_map(|piece| &piece.velocity), 0.0); CHANNELS];
        units[PRESSURE] = reach(pieces().map(|piece| &piece.pressure), origins[PRESSURE]);
        units[VORTICITY] = reach(pieces().flat_map(|piece| &piece.vorticity), 0.0);
        let units = ranks.greatest(units);
        let pixels = vec![[0.0; CHANNELS + 1]; frame.size[0] * frame.size[1]];
        let mut raster = Self { size: frame.size, pixels, origins, units };
        for piece in pieces() {
            triangles(piece, window, |triangle| raster.paint(frame, &triangle));
        }
        if !ranks.is_alone() {
            raster.blend(ranks);
        }
        raster
    }

    /// Blends what all ranks have painted.
    fn blend(&mut self, ranks: &Ranks) {
        for pixels in self.pixels.chunks_mut(PIXELS_PER_SUM) {
            let weighted = |pixel: &Values| -> [f64; CHANNELS + 1] {
                from_fn(|m| f64::from(pixel[CHANNELS] * if m < CHANNELS { pixel[m] } else { 1.0 }))
            };
            let mut sums: Vec<_> = pixels.iter().map(weighted).collect();
            ranks.sum(sums.as_flattened_mut());
            for (pixel, sums) in pixels.iter_mut().zip(sums).filter(|pair| pair.1[CHANNELS] > 0.0) {
                *pixel = from_fn(
                    |m| if m < CHANNELS { sums[m] / sums[CHANNELS] } else { sums[m] } as f32,
                );
            }
        }
    }

    /// Row after row. Where no grid reaches, there is a body.
    pub(super) fn pixels(&self) -> impl Iterator<Item = Option<&Values>> + Clone {
        self.pixels.iter().map(in_fluid)
    }

    /// For each row, whether it crosses a body.
    pub(super) fn rows_with_bodies(&self) -> Vec<bool> {
        self.pixels
            .chunks(self.size[0])
            .map(|row| row.iter().any(|pixel| in_fluid(pixel).is_none()))
            .collect()
    }

    /// What a stored number stands for.
    pub(super) fn meaning(&self, channel: usize, stored: f32) -> f64 {
        self.origins[channel] + self.units[channel] * f64::from(stored)
    }

    /// The values at the pixel that holds a place.
    pub(super) fn at(&self, [x, y]: Pixel) -> Option<&Values> {
        let is_inside = x >= 0.0 && y >= 0.0 && (x as usize) < self.size[0];
        in_fluid(self.pixels.get(y as usize * self.size[0] + x as usize).filter(|_| is_inside)?)
    }

    /// The fraction of fluid around a pixel, which smooths the edges of bodies.
    pub(super) fn fluid_fraction(&self, [i, j]: [usize; 2]) -> f32 {
        let near = |k: usize, d: usize| {
            [(k.saturating_sub(1), 1.0), (k, 2.0), ((k + 1).min(self.size[d] - 1), 1.0)]
        };
        let row = |(j, weight): (usize, f32)| {
            let fluid = near(i, 0)
                .into_iter()
                .filter(|(i, _)| in_fluid(&self.pixels[j * self.size[0] + i]).is_some());
            weight * fluid.map(|(_, weight)| weight).sum::<f32>()
        };
        near(j, 1).into_iter().map(row).sum::<f32>() / 16.0
    }

    fn paint(&mut self, frame: &Frame, triangle: &[Vertex; 3]) {
        let [a, b, c] = triangle.map(|[x, y, ..]| frame.pixel([x, y]).map(f64::from));
        let span = |d: usize| {
            let first = (a[d].min(b[d]).min(c[d]) - 0.5 - OVERLAP).ceil() as usize;
            first..((a[d].max(b[d]).max(c[d]) + 0.5 + OVERLAP) as usize).min(self.size[d])
        };
        let ([columns, rows], [ab, ac]) =
            ([0, 1].map(span), [b, c].map(|p| [p[0] - a[0], p[1] - a[1]]));
        let per_area = 1.0 / (ab[0] * ac[1] - ab[1] * ac[0]);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let [first, second, third] = triangle.map(|vertex| self.stored(&vertex));
        for j in rows {
            for i in columns.clone() {
                let (x, y) = (i as f64 + 0.5 - a[0], j as f64 + 0.5 - a[1]);
                let (s, t) =
                    ((x * ac[1] - y * ac[0]) * per_area, (y * ab[0] - x * ab[1]) * per_area);
                if s >= -OVERLAP && t >= -OVERLAP && s + t <= 1.0 + OVERLAP {
                    let (pixel, s, t) =
                        (&mut self.pixels[j * self.size[0] + i], s as f32, t as f32);
                    let value = |m: usize| {
                        first[m] + s * (second[m] - first[m]) + t * (third[m] - first[m])
                    };
                    let weight = (value(CHANNELS) + FAINT).powi(2);
                    pixel[CHANNELS] += weight;
                    let fraction = weight / pixel[CHANNELS];
                    (0..CHANNELS).for_each(|m| pixel[m] += fraction * (value(m) - pixel[m]));
                }
            }
        }
    }

    /// The channels of a vertex, and then its depth.
    fn stored(&self, vertex: &Vertex) -> Values {
        from_fn(|m| if m < CHANNELS { (vertex[3 + m] - self.origins[m]) / self.units[m] } else { vertex[2] } as f32)
    }
}

fn in_fluid(pixel: &Values) -> Option<&Values> {
    (pixel[CHANNELS] > 0.0).then_some(pixel)
}

/// How far finite values lie from an origin. It is never zero.
fn reach<'a>(arrays: impl Iterator<Item = &'a Vec<f64>>, origin: f64) -> f64 {
    let distances = arrays.flatten().map(|value| (value - origin).abs());
    distances.filter(|distance| distance.is_finite()).fold(f64::MIN_POSITIVE, f64::max)
}
