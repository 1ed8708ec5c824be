//! Colours, and the one colour that stands for a gradient.

use std::collections::HashMap;

use roxmltree::Node;
use svgtypes::{Color, Length, LengthUnit};

use super::css::Sheet;
use super::document::{Document, name};
use crate::shapes::fault::Fault;
use crate::shapes::limits::{Budget, NESTING};

/// A colour with no channel below this, as `#f0f0f0`, is that of the page.
const WHITE: u8 = 0xf0;
/// Colours that differ by less than this share in each channel look alike.
const ALIKE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Colour {
    channels: [u8; 3],
    pub(super) opacity: f64,
}

impl From<Color> for Colour {
    fn from(Color { red, green, blue, alpha }: Color) -> Self {
        Self { channels: [red, green, blue], opacity: f64::from(alpha) / 255.0 }
    }
}

impl Colour {
    pub(super) const BLACK: Self = Self { channels: [0; 3], opacity: 1.0 };
    pub(super) const CLEAR: Self = Self { channels: [0; 3], opacity: 0.0 };

    pub(super) fn faded(self, opacity: f64) -> Self {
        Self { opacity: self.opacity * opacity, ..self }
    }

    pub(super) fn is_white(self) -> bool {
        self.channels.iter().all(|&channel| channel >= WHITE)
    }

    /// From 0 to 1, as it is seen on a white page.
    pub(super) fn darkness(self) -> f64 {
        let [red, green, blue] = self.absorbed();
        0.299 * red + 0.587 * green + 0.114 * blue
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        self.absorbed().iter().zip(other.absorbed()).all(|(a, b)| (a - b).abs() < ALIKE)
    }

    fn absorbed(self) -> [f64; 3] {
        self.channels.map(|channel| self.opacity * (1.0 - f64::from(channel) / 255.0))
    }
}

/// A number or a percentage, from 0 to 1.
pub(super) fn opacity(value: Option<&str>) -> Option<f64> {
    let Length { number, unit } = value?.parse().ok()?;
    Some((if unit == LengthUnit::Percent { number / 100.0 } else { number }).clamp(0.0, 1.0))
}

/// The colours of the gradients met so far, by their links.
#[derive(Default)]
pub(super) struct Gradients(HashMap<String, Colour>);

impl Gradients {
    /// That of the darkest stop. A pattern, or a link to nothing, counts as black.
    pub(super) fn colour<'a>(
        &mut self,
        id: &str,
        document: &Document<'a>,
        sheet: &Sheet<'a>,
        budget: &mut Budget,
    ) -> Result<Colour, Fault> {
        if let Some(&colour) = self.0.get(id) {
            return Ok(colour);
        }
        let first = document.find(&format!("#{id}")).ok();
        let mut stops = Vec::new();
        // A gradient without stops takes those of the one that it links to.
        for node in
            std::iter::successors(first, |&node| document.original(node).ok()).take(NESTING.most)
        {
            budget.bytes(node.range().len())?;
            for stop in node.children().filter(|child: &Node| name(*child) == Some("stop")) {
                let properties = sheet.properties(stop, budget)?;
                let color = properties.get("stop-color").and_then(|value| value.parse().ok());
                let colour = Colour::from(color.unwrap_or(Color::black()));
                stops.push(colour.faded(opacity(properties.get("stop-opacity")).unwrap_or(1.0)));
            }
            if !stops.is_empty() {
                break;
            }
        }
        let rank =
            |stop: &Colour| (stop.opacity > 0.0 && !stop.is_white(), stop.darkness(), stop.opacity);
        let darkest = stops.into_iter().reduce(|a, b| if rank(&b) > rank(&a) { b } else { a });
        Ok(*self.0.entry(id.to_owned()).or_insert(darkest.unwrap_or(Colour::BLACK)))
    }
}
