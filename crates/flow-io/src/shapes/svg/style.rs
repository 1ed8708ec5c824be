//! How an element is painted, as far as that bears on the shape.

use geometry::Fill;
use svgtypes::{Color, Length, Paint};

use super::css::Properties;
use super::document::invalid;
use crate::shapes::fault::Fault;

/// A colour with no channel below this, as `#f0f0f0`, is that of the page.
const WHITE: u8 = 0xf0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ink {
    None,
    White,
    /// Any other colour, a gradient or a pattern.
    Dark,
}

/// What an element hands down to those within it.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Those of the fill and the stroke. None stands for the current colour.
    paints: [Option<Ink>; 2],
    are_clear: [bool; 2],
    color: Ink,
    pub(super) rule: Fill,
    pub(super) is_visible: bool,
    pub(super) has_markers: bool,
}

impl Style {
    pub(super) const INITIAL: Self = Self {
        paints: [Some(Ink::Dark), Some(Ink::None)],
        are_clear: [false; 2],
        color: Ink::Dark,
        rule: Fill::NonZero,
        is_visible: true,
        has_markers: false,
    };

    pub(super) fn with(mut self, properties: &Properties) -> Result<Self, Fault> {
        for (k, [paint, opacity]) in
            [["fill", "fill-opacity"], ["stroke", "stroke-opacity"]].into_iter().enumerate()
        {
            if let Some(value) = properties.get(paint).filter(|value| !value.is_empty()) {
                self.paints[k] = ink(value).ok_or_else(|| invalid(paint, value))?;
            }
            self.are_clear[k] = properties.get(opacity).map_or(self.are_clear[k], is_zero);
        }
        self.color = properties.get("color").and_then(ink).flatten().unwrap_or(self.color);
        self.rule = match properties.get("fill-rule") {
            Some("evenodd") => Fill::EvenOdd,
            Some("nonzero") => Fill::NonZero,
            _ => self.rule,
        };
        self.is_visible = properties
            .get("visibility")
            .map_or(self.is_visible, |value| !matches!(value, "hidden" | "collapse"));
        self.has_markers |= ["marker", "marker-start", "marker-mid", "marker-end"]
            .iter()
            .any(|name| properties.effect(name).is_some());
        Ok(self)
    }

    /// Those of the fill and the stroke.
    pub(super) fn inks(&self) -> [Ink; 2] {
        [0, 1].map(
            |k| if self.are_clear[k] { Ink::None } else { self.paints[k].unwrap_or(self.color) },
        )
    }
}

pub(super) fn is_zero(value: &str) -> bool {
    value.parse::<Length>().is_ok_and(|length| length.number <= 0.0)
}

fn ink(value: &str) -> Option<Option<Ink>> {
    // A colour of a profile follows the plain one.
    let value = value.split(" icc-color").next()?.to_ascii_lowercase();
    Some(match Paint::from_str(&value) {
        _ if value == "currentcolor" => None,
        Ok(Paint::None | Paint::Color(Color { alpha: 0, .. })) => Some(Ink::None),
        Ok(Paint::Color(color)) if color.red.min(color.green).min(color.blue) >= WHITE => {
            Some(Ink::White)
        }
        Ok(_) => Some(Ink::Dark),
        Err(_) => return None,
    })
}
