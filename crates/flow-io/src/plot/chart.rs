//! Curves, such as the history of a force or a residual.

use std::f64::consts::LOG10_2;
use std::path::Path;

use grid_core::Point;

use super::canvas::{Bitmap, Canvas, Pen, Pixel, Svg};
use super::frame::{Frame, Key};
use super::ticks;
use crate::Error;

const PNG_SIZE: [usize; 2] = [900, 480];
/// Smaller, so that two stand side by side on a page.
const SVG_SIZE: [usize; 2] = [540, 440];
const RULE: Pen = Pen::thin([226, 229, 233, 255]);
/// The fraction of the height that is left free above and below the curves.
const MARGIN: f64 = 0.05;
/// A curve of up to so many points has them marked.
const MOST_DOTS: usize = 12;

/// How values are laid along the vertical axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Evenly.
    #[default]
    Linear,
    /// Evenly, over the range of all but the first twentieth: a sudden start may leave the picture.
    Settled,
    /// By their logarithms. Values that have none are left out.
    Logarithmic,
}

impl Scale {
    /// Logarithmic axes are drawn as linear ones in the exponent.
    fn position(self, value: f64) -> f64 {
        if self == Self::Logarithmic { value.log10() } else { value }
    }
}

/// Curves against one pair of axes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    /// Of the SVG. A PNG file gets its title when it is written.
    title: String,
    names: [String; 2],
    scales: [Scale; 2],
    curves: Vec<Curve>,
}

#[derive(Clone, Debug)]
struct Curve {
    name: String,
    /// Along the axes: on a logarithmic one, the exponent.
    positions: Vec<Point<2>>,
    pen: Pen,
}

impl Chart {
    /// A chart with these names on its axes.
    pub fn new(across: &str, up: &str, scale: Scale) -> Self {
        Self::titled("", [(across, Scale::Linear), (up, scale)])
    }

    /// Adds a curve, whose points run from left to right.
    pub fn with_curve(self, name: &str, points: impl IntoIterator<Item = Point<2>>) -> Self {
        let ([across, up], pen) = (self.scales, Pen::series(self.curves.len()));
        self.push(name, points.into_iter().map(|[x, y]| [across.position(x), up.position(y)]), pen)
    }

    /// Writes a PNG file.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write(&self, path: impl AsRef<Path>, title: &str) -> Result<(), Error> {
        self.draw::<Bitmap>(PNG_SIZE, title).write(path)
    }

    fn push(mut self, name: &str, positions: impl IntoIterator<Item = Point<2>>, pen: Pen) -> Self {
        let finite = positions.into_iter().filter(|[x, y]| x.is_finite() && y.is_finite());
        self.curves.push(Curve { name: name.to_owned(), positions: finite.collect(), pen });
        self
    }

    fn draw<C: Canvas>(&self, size: [usize; 2], title: &str) -> C {
        let ranges = self.ranges();
        let mut frame = Frame::new(size, ranges, self.names.each_ref().map(String::as_str));
        for d in (0..2).filter(|&d| self.scales[d] == Scale::Logarithmic) {
            frame.ticks[d] = ticks::powers(ranges[d], [7.0, 10.0][d]);
        }
        let (mut picture, [width, height]) = (C::white(size), size.map(|k| k as f32));
        let frame = &frame;
        let places =
            |d: usize| frame.ticks[d].iter().map(move |t| frame.pixel([t.0; 2])[d].round());
        picture.lines(places(0).map(|x| [[x + 0.5, 0.0], [x + 0.5, height]]), RULE);
        picture.lines(places(1).map(|y| [[0.0, y - 0.5], [width, y - 0.5]]), RULE);
        for Curve { positions, pen, .. } in &self.curves {
            let near = |[x, y]: Pixel| [x, y.clamp(-10.0 * height, 11.0 * height)];
            let pixels: Vec<Pixel> = positions.iter().map(|&at| near(frame.pixel(at))).collect();
            picture.lines([thinned(&pixels)], *pen);
            if pixels.len() <= MOST_DOTS && pen.dashes.is_empty() {
                pixels.iter().for_each(|&pixel| picture.dot(pixel, 4.0, pen.color));
            }
        }
        let names = self.curves.iter().map(|curve| (curve.name.as_str(), curve.pen));
        frame.page(&picture, title, &Key::Legend(names.filter(|_| self.curves.len() > 1).collect()))
    }

    /// Along direction `d`, of the points at or right of `from`.
    fn extent(&self, d: usize, from: f64) -> [f64; 2] {
        let positions = self.curves.iter().flat_map(|curve| &curve.positions);
        ticks::extent(positions.filter(|at| at[0] >= from).map(|at| at[d]))
    }

    fn ranges(&self) -> [[f64; 2]; 2] {
        let decades = |[low, high]: [f64; 2]| [low.floor(), high.ceil()];
        let [first, last] = match ticks::opened(self.extent(0, f64::NEG_INFINITY)) {
            range if self.scales[0] == Scale::Logarithmic => decades(range),
            // A history that begins just after zero is shown from zero.
            [first, last] if (0.0..0.02 * last).contains(&first) => [0.0, last],
            range => range,
        };
        let heights = |from| ticks::opened(self.extent(1, from));
        let up = match self.scales[1] {
            Scale::Linear => ticks::padded(heights(first), MARGIN),
            Scale::Settled => ticks::padded(heights(first + (last - first) / 20.0), MARGIN),
            Scale::Logarithmic => decades(heights(first)),
        };
        [[first, last], up]
    }
}

// For the reports of `xtask`. These may change in any release.
#[doc(hidden)]
impl Chart {
    /// A chart with the name and the scale of each axis, the horizontal one first.
    pub fn titled(title: impl Into<String>, axes: [(&str, Scale); 2]) -> Self {
        let (names, scales) = (axes.map(|axis| axis.0.to_owned()), axes.map(|axis| axis.1));
        Self { title: title.into(), names, scales, curves: Vec::new() }
    }

    /// A chart with two logarithmic axes.
    pub fn log_log(title: impl Into<String>, across: &str, up: &str) -> Self {
        Self::titled(title, [across, up].map(|name| (name, Scale::Logarithmic)))
    }

    /// [`Chart::with_curve`], from pairs.
    pub fn with(self, name: impl AsRef<str>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with_curve(name.as_ref(), points.into_iter().map(Into::into))
    }

    /// Adds a dashed line at this height, as wide as the curves.
    pub fn with_level(self, name: &str, height: f64) -> Self {
        let ends = self.extent(0, f64::NEG_INFINITY).map(|x| [x, self.scales[1].position(height)]);
        self.push(name, ends, Pen::GUIDE)
    }

    /// On logarithmic axes, adds a dashed line of this order, from twice the first curve's start.
    pub fn with_slope(self, order: i32) -> Self {
        let first = self.curves.first().map(|curve| curve.positions.clone()).unwrap_or_default();
        let height = |x: f64| first[0][1] + LOG10_2 + f64::from(order) * (x - first[0][0]);
        self.push(&format!("order {order}"), first.iter().map(|&[x, _]| [x, height(x)]), Pen::GUIDE)
    }

    /// The chart as an `svg` element.
    pub fn svg(&self) -> String {
        self.draw::<Svg>(SVG_SIZE, &self.title).finish(&self.title)
    }
}

/// The highest and the lowest point in each column of pixels, which look the same as all of them.
fn thinned(pixels: &[Pixel]) -> Vec<Pixel> {
    let extremes = |column: &[Pixel]| {
        let by_height = |a: &&Pixel, b: &&Pixel| a[1].total_cmp(&b[1]);
        let mut ends = [column.iter().min_by(by_height), column.iter().max_by(by_height)]
            .map(|end| end.copied());
        ends.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        ends
    };
    pixels.chunk_by(|a, b| a[0].floor() == b[0].floor()).flat_map(extremes).flatten().collect()
}
