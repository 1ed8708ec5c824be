//! How an element is painted, as far as that bears on the shape.

use geometry::Fill;
use svgtypes::{Length, LengthUnit, Paint};

use super::colour::{Colour, opacity};
use super::css::Properties;
use super::document::invalid;
use crate::shapes::fault::Fault;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ink {
    None,
    /// White that hides more than half of what is below it.
    White,
    /// Any other colour, or a pattern.
    Dark,
}

/// What an element hands down to those within it.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Those of the fill and the stroke. None stands for the current colour.
    paints: [Option<Colour>; 2],
    opacities: [f64; 2],
    /// That of the element, times those of the groups around it.
    opacity: f64,
    color: Colour,
    pub(super) stroke_width: Length,
    pub(super) rule: Fill,
    pub(super) is_visible: bool,
    pub(super) has_markers: bool,
}

impl Style {
    pub(super) const INITIAL: Self = Self {
        paints: [Some(Colour::BLACK), Some(Colour::CLEAR)],
        opacities: [1.0; 2],
        opacity: 1.0,
        color: Colour::BLACK,
        stroke_width: Length { number: 1.0, unit: LengthUnit::None },
        rule: Fill::NonZero,
        is_visible: true,
        has_markers: false,
    };

    /// `gradient` gives the colour for an id.
    pub(super) fn with(
        mut self,
        properties: &Properties,
        mut gradient: impl FnMut(&str) -> Result<Colour, Fault>,
    ) -> Result<Self, Fault> {
        for (k, [paint, share]) in
            [["fill", "fill-opacity"], ["stroke", "stroke-opacity"]].into_iter().enumerate()
        {
            if let Some(value) = properties.get(paint).filter(|value| !value.is_empty()) {
                self.paints[k] = match Paint::from_str(value) {
                    Ok(Paint::FuncIRI(id, _)) => Some(gradient(id)?),
                    _ => colour(value).ok_or_else(|| invalid(paint, value))?,
                };
            }
            self.opacities[k] = opacity(properties.get(share)).unwrap_or(self.opacities[k]);
        }
        self.opacity *= opacity(properties.get("opacity")).unwrap_or(1.0);
        self.color = properties.get("color").and_then(colour).flatten().unwrap_or(self.color);
        let width = properties.get("stroke-width").and_then(|value| value.parse().ok());
        self.stroke_width = width.unwrap_or(self.stroke_width);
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
    pub(super) fn colours(&self) -> [Colour; 2] {
        [0, 1].map(|k| self.paints[k].unwrap_or(self.color).faded(self.opacity * self.opacities[k]))
    }

    /// Those of the fill and the stroke.
    pub(super) fn inks(&self) -> [Ink; 2] {
        self.colours().map(|colour| match colour.is_white() {
            true if colour.opacity > 0.5 => Ink::White,
            false if colour.opacity > 0.0 => Ink::Dark,
            _ => Ink::None,
        })
    }
}

pub(super) fn is_zero(value: &str) -> bool {
    value.parse::<Length>().is_ok_and(|length| length.number <= 0.0)
}

fn colour(value: &str) -> Option<Option<Colour>> {
    // A colour of a profile follows the plain one.
    let value = value.split(" icc-color").next()?.to_ascii_lowercase();
    Some(match Paint::from_str(&value) {
        _ if value == "currentcolor" => None,
        Ok(Paint::None) => Some(Colour::CLEAR),
        Ok(Paint::Color(color)) => Some(color.into()),
        Ok(_) => Some(Colour::BLACK),
        Err(_) => return None,
    })
}
