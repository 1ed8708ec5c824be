//! Drawing a [`Map`]. Its paths need fractions of a pixel, which `plotters` rounds away.

use std::fmt::Write;

use grid_core::Point;
use maud::{Markup, html};

use crate::study::{Map, Stroke};

/// The longer side, in pixels.
const SIZE: f64 = 560.0;
const MARGIN: f64 = 2.0;
const TITLE_HEIGHT: f64 = 26.0;
/// Vertices closer than this many pixels are merged.
const RESOLUTION: f64 = 1.5;

/// From the plane to pixels.
struct View {
    top_left: Point<2>,
    scale: f64,
    size: [f64; 2],
}

pub(super) fn svg(map: &Map) -> Markup {
    let view = View::around(map.layers.iter().flat_map(|(_, lines)| lines).flatten());
    html! {
        svg width=(view.size[0].ceil()) height=(view.size[1].ceil()) fill="none" role="img" {
            title { (map.title) }
            text x="50%" y="16" text-anchor="middle" fill="black" { (map.title) }
            @for (stroke, lines) in &map.layers {
                @let (color, dashes) = style(*stroke);
                path d=(view.path(lines)) stroke=(color) stroke-dasharray=(dashes) {}
            }
        }
    }
}

fn style(stroke: Stroke) -> (&'static str, &'static str) {
    match stroke {
        Stroke::Solid => ("#1c2126", "none"),
        Stroke::Dashed => ("#0072b2", "6 3"),
        Stroke::DashDotted => ("#d55e00", "7 2 1.5 2"),
        Stroke::Dotted => ("#009e73", "1.5 2"),
        Stroke::Grid(index) => (["#0072b266", "#d55e0088", "#009e7377"][index % 3], "none"),
    }
}

impl View {
    fn around<'a>(points: impl Iterator<Item = &'a Point<2>> + Clone) -> Self {
        let along = |d: usize| points.clone().map(move |point| point[d]);
        let low = [0, 1].map(|d| along(d).fold(f64::MAX, f64::min));
        let high = [0, 1].map(|d| along(d).fold(f64::MIN, f64::max));
        let scale = SIZE / (high[0] - low[0]).max(high[1] - low[1]);
        let [width, height] = [0, 1].map(|d| scale * (high[d] - low[d]) + 2.0 * MARGIN);
        Self { top_left: [low[0], high[1]], scale, size: [width, height + TITLE_HEIGHT] }
    }

    fn path(&self, lines: &[Vec<Point<2>>]) -> String {
        let mut path = String::new();
        for line in lines {
            let mut last = [f64::INFINITY; 2];
            for (k, [x, y]) in line.iter().enumerate() {
                let x = MARGIN + self.scale * (x - self.top_left[0]);
                let y = MARGIN + TITLE_HEIGHT + self.scale * (self.top_left[1] - y);
                if (x - last[0]).hypot(y - last[1]) >= RESOLUTION || k + 1 == line.len() {
                    // Writing to a string cannot fail.
                    let _ = write!(path, "{}{x:.1} {y:.1}", if k == 0 { 'M' } else { 'L' });
                    last = [x, y];
                }
            }
        }
        path
    }
}
