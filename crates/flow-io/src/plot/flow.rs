//! A quantity in colour, under the streamlines and the bodies.

use std::array::from_fn;
use std::path::Path;

use grid_core::indices;
use ranks::Ranks;

use super::canvas::{Bitmap, Color, INK, WHITE};
use super::frame::{BAR_WIDTH, Frame, Key};
use super::raster::Raster;
use super::section::{PRESSURE, SPEED, VORTICITY};
use super::view::{View, Window};
use super::{streamlines, ticks};
use crate::{Error, Snapshot};

const BODY: Color = [176, 180, 186, 255];
const SHADES: usize = 256;
/// The range of the colours is judged from one pixel in so many.
const SAMPLE_STRIDE: usize = 13;
/// A range is cut short only if that makes it this many times narrower.
const WORTH_CUTTING: f64 = 3.0;

/// What the colours show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The size of the velocity.
    Speed,
    /// The pressure.
    Pressure,
    /// The component of the vorticity that is normal to the plane.
    Vorticity,
}

/// A view of a flow, ready to be drawn in any quantity. The pressure and the vorticity are
/// unbounded at sharp corners, so their colours may leave out the extremes; the bar then says so.
#[derive(Clone, Debug)]
pub struct FlowPlot {
    window: Window,
    frame: Frame,
    raster: Raster,
    streamlines: Bitmap,
    /// The pixels in or beside a body, with their fraction of fluid.
    body_edges: Vec<(usize, f32)>,
}

impl FlowPlot {
    /// Cuts the grids and traces the streamlines. In 3D these follow the velocity within the plane.
    pub fn new<const D: usize>(snapshot: &Snapshot<D>, view: View<D>) -> Self {
        Self::among(&Ranks::default(), snapshot, view)
    }

    /// The same of a flow of which each rank has some pieces. All get the whole picture. Collective.
    pub fn among<const D: usize>(ranks: &Ranks, snapshot: &Snapshot<D>, view: View<D>) -> Self {
        let nodes =
            snapshot.pieces.iter().flat_map(|piece| piece.positions.iter().zip(&piece.in_use));
        let window = view.window(nodes.filter(|node| *node.1).map(|node| node.0), ranks);
        let frame = Frame::of(&window);
        let raster = Raster::new(snapshot, &window, &frame, ranks);
        let streamlines = streamlines::layer(&raster, frame.scales());
        let rows = raster.rows_with_bodies();
        let near_body =
            |[_, j]: [usize; 2]| rows[j.saturating_sub(1)..rows.len().min(j + 2)].contains(&true);
        let pixels = indices(raster.size).enumerate().filter(|&(_, pixel)| near_body(pixel));
        let body_edges = pixels
            .map(|(k, pixel)| (k, raster.fluid_fraction(pixel)))
            .filter(|edge| edge.1 < 1.0)
            .collect();
        Self { window, frame, raster, streamlines, body_edges }
    }

    /// Writes a PNG file.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        quantity: Quantity,
        title: &str,
    ) -> Result<(), Error> {
        let (channel, name, tail) = match quantity {
            Quantity::Speed => (SPEED, "speed", 0.0),
            Quantity::Pressure => (PRESSURE, "pressure", 0.002),
            Quantity::Vorticity => (VORTICITY, "vorticity", 0.01),
        };
        let (range, is_cut) = self.range(quantity, channel, tail);
        // The darkest ends are left out where the streamlines are dark too.
        let (gradient, sense, line) = match quantity {
            Quantity::Speed => (colorous::VIRIDIS, 1.0, WHITE),
            Quantity::Pressure => (colorous::RED_YELLOW_BLUE, -0.9, INK),
            Quantity::Vorticity => (colorous::RED_BLUE, -0.85, INK),
        };
        let colors: [Color; SHADES] = from_fn(|k| {
            let color =
                gradient.eval_continuous(0.5 + sense * (k as f64 / (SHADES - 1) as f64 - 0.5));
            [color.r, color.g, color.b, 255]
        });
        let per_value = SHADES as f64 / (range[1] - range[0]);
        let [zero, one] =
            [0.0, 1.0].map(|x| (self.raster.meaning(channel, x) - range[0]) * per_value);
        let shade = |stored: f32| {
            colors[((zero + (one - zero) * f64::from(stored)) as u32 as usize).min(SHADES - 1)]
        };
        let layers = self.raster.pixels().zip(self.streamlines.pixels());
        let painted = layers.map(|(values, &[.., ink])| match (values, ink) {
            (None, _) => BODY,
            (Some(values), 0) => shade(values[channel]),
            (Some(values), _) => mixed(shade(values[channel]), line, 0.6 * f32::from(ink) / 255.0),
        });
        let mut picture = Bitmap::new(self.frame.size, painted);
        for &(k, fluid) in &self.body_edges {
            let pixel = &mut picture.pixels_mut()[k];
            *pixel = mixed(*pixel, INK, 4.0 * fluid * (1.0 - fluid));
        }
        let height = self.frame.size[1];
        let rows = (0..height).rev().flat_map(|row| [colors[row * SHADES / height]; BAR_WIDTH]);
        let name = if is_cut { format!("{name} (clipped)") } else { name.to_owned() };
        let key = Key::Bar { strip: Bitmap::new([BAR_WIDTH, height], rows), range, name: &name };
        self.frame.page(&picture, &self.window.titled(title), &key).write(path)
    }

    /// The range of the colours, and whether it leaves out a fraction `tail` of the area at each end.
    fn range(&self, quantity: Quantity, channel: usize, tail: f64) -> ([f64; 2], bool) {
        let values = self.raster.pixels().flatten().map(|values| values[channel]);
        let (mut whole, mut sample) = ([f32::INFINITY, f32::NEG_INFINITY], Vec::new());
        for (k, value) in values.enumerate() {
            if !(whole[0]..=whole[1]).contains(&value) {
                whole = [whole[0].min(value), whole[1].max(value)];
            }
            sample.extend((k % SAMPLE_STRIDE == 0).then_some(value));
        }
        let meaning = |stored| self.raster.meaning(channel, stored);
        let whole = whole.map(meaning);
        let Some(last) = sample.len().checked_sub(1) else { return (ticks::opened(whole), false) };
        let skipped = (tail * last as f64) as usize;
        let inner = [skipped, last - skipped]
            .map(|k| meaning(*sample.select_nth_unstable_by(k, f32::total_cmp).1));
        let [whole, inner] = [whole, inner].map(|[low, high]| match quantity {
            Quantity::Speed => [0.0, high],
            Quantity::Pressure => [low, high],
            Quantity::Vorticity => [low.min(-high), high.max(-low)],
        });
        // Most of a wide domain is undisturbed, so the cut must not leave only its noise.
        let widths = [whole, inner].map(|[low, high]| high - low);
        let is_cut = widths[0] > WORTH_CUTTING * widths[1] && widths[1] > 1e-3 * widths[0];
        (ticks::opened(if is_cut { inner } else { whole }), is_cut)
    }
}

fn mixed(under: Color, over: Color, fraction: f32) -> Color {
    from_fn(|k| (f32::from(under[k]) + fraction * (f32::from(over[k]) - f32::from(under[k]))) as u8)
}
