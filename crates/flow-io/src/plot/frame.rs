//! The axes, the title and the key around a picture.

use grid_core::Point;

use super::canvas::{Anchor, Canvas, Pen, Pixel, TEXT_SIZE, text_width};
use super::ticks;
use super::view::Window;

/// The most pixels of a picture of space, across, down and in all.
const MOST_SIZE: [f64; 2] = [1500.0, 1000.0];
const MOST_AREA: f64 = 640_000.0;
/// A thinner domain is drawn out of scale.
const LEAST_SIZE: f64 = 150.0;
const TOP: usize = 52;
const BOTTOM: usize = 72;
const GAP: f32 = 8.0;
const TICK: f32 = 6.0;
pub(super) const BAR_WIDTH: usize = 22;
const LINE_HEIGHT: f32 = 1.4 * TEXT_SIZE;

type Ticks = Vec<(f64, String)>;

/// A rectangle of pixels that shows two ranges.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub(super) size: [usize; 2],
    ranges: [[f64; 2]; 2],
    pub(super) ticks: [Ticks; 2],
    names: [String; 2],
}

/// What explains the colours.
pub(super) enum Key<'a, C> {
    /// A strip of colours as high as the frame, with the low end of their range at the bottom.
    Bar {
        strip: C,
        range: [f64; 2],
        name: &'a str,
    },
    Legend(Vec<(&'a str, Pen)>),
}

impl Frame {
    pub(super) fn new(size: [usize; 2], ranges: [[f64; 2]; 2], names: [&str; 2]) -> Self {
        let ranges = ranges.map(ticks::opened);
        let widest = widest(&ticks::linear(ranges[0], 10.0));
        let room = [f64::from(widest) + 40.0, 50.0];
        let ticks = [0, 1].map(|d| ticks::linear(ranges[d], (size[d] as f64 / room[d]).min(12.0)));
        Self { size, ranges, ticks, names: names.map(str::to_owned) }
    }

    /// A frame of up to `area` pixels, with the same scale in both directions.
    pub(super) fn to_scale(ranges: [[f64; 2]; 2], names: [&str; 2], area: f64) -> Self {
        let lengths = ranges.map(ticks::opened).map(|[low, high]| high - low);
        let by_area = (area / lengths[0]).sqrt() / lengths[1].sqrt();
        let scale = by_area.min(MOST_SIZE[0] / lengths[0]).min(MOST_SIZE[1] / lengths[1]);
        let size = lengths.map(|length| (scale * length).max(LEAST_SIZE).round() as usize);
        Self::new(size, ranges, names)
    }

    pub(super) fn of(window: &Window) -> Self {
        Self::to_scale(window.ranges, window.directions.map(|d| Window::LETTERS[d]), MOST_AREA)
    }

    /// Pixels per unit, across and down.
    pub(super) fn scales(&self) -> [f64; 2] {
        let scale = |d: usize| self.size[d] as f64 / (self.ranges[d][1] - self.ranges[d][0]);
        [scale(0), -scale(1)]
    }

    /// Where a point lies in the rectangle.
    pub(super) fn pixel(&self, [x, y]: Point<2>) -> Pixel {
        let [across, down] = self.scales();
        [((x - self.ranges[0][0]) * across) as f32, ((y - self.ranges[1][1]) * down) as f32]
    }

    /// Whether any part of the box around some pixels is in the rectangle.
    pub(super) fn meets(&self, pixels: &[Pixel]) -> bool {
        (0..2).all(|d| {
            pixels.iter().any(|p| p[d] >= 0.0) && pixels.iter().any(|p| p[d] <= self.size[d] as f32)
        })
    }

    /// The whole page, around a picture of the size of the frame.
    pub(super) fn page<C: Canvas>(&self, picture: &C, title: &str, key: &Key<C>) -> C {
        let [width, height] = self.size;
        let key_width = match key {
            Key::Bar { range, .. } => {
                BAR_WIDTH as f32 + widest(&self.bar_ticks(*range)) + 2.0 * LINE_HEIGHT
            }
            Key::Legend(entries) => {
                entries.iter().map(|entry| text_width(entry.0) + 44.0).fold(8.0, f32::max)
            }
        };
        let margins = [widest(&self.ticks[1]) + LINE_HEIGHT + 4.0 * GAP, key_width + 3.0 * GAP];
        let overhang = 0.5 * (text_width(title) - width as f32) + GAP;
        let [left, right] = margins.map(|margin| margin.max(overhang).ceil() as usize);
        let mut page = C::white([left + width + right, TOP + height + BOTTOM]);
        page.paste([left, TOP], picture);
        let ([x0, y0], [x1, y1]) = boxed(&mut page, [left, TOP], self.size);
        for (value, label) in &self.ticks[0] {
            let x = (x0 + self.pixel([*value, 0.0])[0]).round().clamp(x0, x1) + 0.5;
            page.lines([[[x, y1], [x, y1 + TICK]]], Pen::AXIS);
            page.text(label, [x, y1 + TICK + 0.5 * LINE_HEIGHT], Anchor::Middle);
        }
        for (value, label) in &self.ticks[1] {
            let y = (y0 + self.pixel([0.0, *value])[1]).round().clamp(y0, y1) - 0.5;
            page.lines([[[x0 - TICK, y], [x0, y]]], Pen::AXIS);
            page.text(label, [x0 - TICK - 4.0, y], Anchor::End);
        }
        page.text(&self.names[0], [x0.midpoint(x1), y1 + TICK + 1.6 * LINE_HEIGHT], Anchor::Middle);
        let name_x = x0 - widest(&self.ticks[1]) - 2.0 * GAP - 0.5 * LINE_HEIGHT;
        page.text(&self.names[1], [name_x, y0.midpoint(y1)], Anchor::Upright);
        page.text(title, [x0.midpoint(x1), 0.5 * y0], Anchor::Middle);
        self.draw_key(&mut page, left + width + 3 * GAP as usize, key);
        page
    }

    fn bar_ticks(&self, range: [f64; 2]) -> Ticks {
        ticks::linear(range, (self.size[1] as f64 / 40.0).min(10.0))
    }

    fn draw_key<C: Canvas>(&self, page: &mut C, left: usize, key: &Key<C>) {
        let height = self.size[1];
        match key {
            Key::Bar { strip, range, name } => {
                page.paste([left, TOP], strip);
                let ([_, y0], [x1, y1]) = boxed(page, [left, TOP], [BAR_WIDTH, height]);
                let ticks = self.bar_ticks(*range);
                for (value, label) in &ticks {
                    let y = (y1 - ((value - range[0]) / (range[1] - range[0])) as f32 * (y1 - y0))
                        .round()
                        - 0.5;
                    page.lines([[[x1, y], [x1 + TICK, y]]], Pen::AXIS);
                    page.text(label, [x1 + TICK + 4.0, y], Anchor::Start);
                }
                page.text(
                    name,
                    [x1 + widest(&ticks) + 1.2 * LINE_HEIGHT, y0.midpoint(y1)],
                    Anchor::Upright,
                );
            }
            Key::Legend(entries) => {
                for (k, &(label, pen)) in entries.iter().enumerate() {
                    let [x, y] = [left as f32, TOP as f32 + (k as f32 + 0.5) * LINE_HEIGHT];
                    page.lines([[[x, y], [x + 22.0, y]]], Pen { width: 1.5 * pen.width, ..pen });
                    page.text(label, [x + 22.0 + GAP, y], Anchor::Start);
                }
            }
        }
    }
}

fn widest(ticks: &Ticks) -> f32 {
    ticks.iter().map(|tick| text_width(&tick.1)).fold(0.0, f32::max)
}

/// Draws a line around a rectangle, and returns its corners.
fn boxed(page: &mut impl Canvas, corner: [usize; 2], size: [usize; 2]) -> (Pixel, Pixel) {
    let (low, high) = (corner.map(|k| k as f32), [0, 1].map(|d| (corner[d] + size[d]) as f32));
    let ([x0, y0], [x1, y1]) = (low.map(|x| x - 0.5), high.map(|x| x + 0.5));
    page.lines([[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]], Pen::AXIS);
    (low, high)
}
