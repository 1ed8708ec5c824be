//! Drawing a [`ContourMap`]. Its paths need fractions of a pixel, which `plotters` rounds away.

use std::fmt::Write;

use grid_core::{Grid, Point};
use maud::{Markup, html};

use super::contour::level_lines;
use crate::study::{ContourMap, Stroke};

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

pub(super) fn svg(map: &ContourMap) -> Markup {
    let fields = map.field.fields();
    let outlines: Vec<_> = fields.iter().map(|field| outline(field.grid())).collect();
    let view = View::around(&outlines);
    html! {
        svg width=(view.size[0].ceil()) height=(view.size[1].ceil()) fill="none" role="img" {
            title { (map.title) }
            text x="50%" y="16" text-anchor="middle" fill="black" { (map.title) }
            @for family in &map.families {
                @let (color, dashes) = style(family.stroke);
                @let lines = fields.iter().flat_map(|field| {
                    family.levels.iter().flat_map(move |&level| level_lines(field, level))
                });
                path d=(view.path(lines)) stroke=(color) stroke-dasharray=(dashes) {}
            }
            path d=(view.path(outlines)) stroke="black" {}
        }
    }
}

fn style(stroke: Stroke) -> (&'static str, &'static str) {
    match stroke {
        Stroke::Solid => ("#1c2126", "none"),
        Stroke::Dashed => ("#0072b2", "6 3"),
        Stroke::DashDotted => ("#d55e00", "7 2 1.5 2"),
        Stroke::Dotted => ("#009e73", "1.5 2"),
    }
}

fn outline(grid: &Grid<2>) -> Vec<Point<2>> {
    let [nx, ny] = grid.cells();
    let outward = (0..nx).map(|i| [i, 0]).chain((0..ny).map(|j| [nx, j]));
    let back = outward.clone().map(|[i, j]| [nx - i, ny - j]);
    outward.chain(back).chain([[0, 0]]).map(|index| grid.node(index)).collect()
}

impl View {
    fn around(lines: &[Vec<Point<2>>]) -> Self {
        let along = |d: usize| lines.iter().flatten().map(move |point| point[d]);
        let low = [0, 1].map(|d| along(d).fold(f64::MAX, f64::min));
        let high = [0, 1].map(|d| along(d).fold(f64::MIN, f64::max));
        let scale = SIZE / (high[0] - low[0]).max(high[1] - low[1]);
        let [width, height] = [0, 1].map(|d| scale * (high[d] - low[d]) + 2.0 * MARGIN);
        Self { top_left: [low[0], high[1]], scale, size: [width, height + TITLE_HEIGHT] }
    }

    fn path(&self, lines: impl IntoIterator<Item = Vec<Point<2>>>) -> String {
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
