//! Figures 2, 3, 5 and 6.

use grid_core::Flow;

use super::problems::Geometry;
use crate::study::{Figure, Map, Panel, Stroke};

pub(super) fn grids(name: &str, geometry: Geometry, flow: &Flow<2>) -> Figure {
    let fields = flow.pressure().fields();
    let map = (0..2).fold(Map::new(geometry.grid_names().join(" and ")), |map, k| {
        map.with_grid(&fields[k], geometry.row_stride(flow, k), Stroke::Grid(k))
    });
    Figure {
        caption: format!("{name}: the two domains, with their grids at M = 10."),
        panels: vec![Panel::Map(map.with_outlines(fields, Stroke::Solid))],
    }
}

pub(super) fn flow(flow: &Flow<2>) -> Figure {
    let pressure = flow.pressure().fields();
    let outlined = |title| Map::new(title).with_outlines(pressure, Stroke::Grid(0));
    let positions =
        grid_core::indices([20, 11]).map(|[i, j]| [0.1 * i as f64 - 1.0, 0.1 * j as f64]);
    let levels = || (-16..=16).map(|k| 0.5 * f64::from(k));
    let contours = outlined("Figure 6: pressure")
        .with_contours(&pressure[..1], levels(), Stroke::Solid)
        .with_contours(&pressure[1..], levels(), Stroke::DashDotted);
    Figure {
        caption:
            "The flow at M = 20. The isobars, 0.5 apart, are drawn from each domain by itself: \
                  solid from the rectangle, dash-dotted from the half-annulus."
                .into(),
        panels: [outlined("Figure 5: velocity").with_arrows(flow, positions, 0.06), contours]
            .map(Panel::Map)
            .into(),
    }
}
