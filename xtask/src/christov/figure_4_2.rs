//! Figure 4.2: streamlines and vorticity, at the levels of the paper's caption.

use grid_core::{Field, Flow};

use crate::study::{Figure, Map, Panel, Stroke};

/// From each Reynolds number, its flow and its stream function.
pub(super) fn figures(flows: &[(u32, &Flow<2>, &Field<2>)]) -> [Figure; 2] {
    let streamlines = |&(reynolds, _, psi): &(u32, _, &Field<2>)| {
        let psi = [psi.clone()];
        let levels = |first: f64, step: f64, count: u32| {
            (0..count).map(move |k| first + step * f64::from(k))
        };
        let map = Map::new(format!("Re {reynolds}"))
            .with_contours(&psi, levels(0.0, -0.01, 13), Stroke::Solid)
            .with_contours(&psi, levels(0.001, 0.003, 8), Stroke::Dashed)
            .with_contours(&psi, levels(-0.00002, -0.00004, 12), Stroke::DashDotted)
            .with_contours(&psi, levels(0.0001, 0.0001, 9), Stroke::Dotted);
        Panel::Map(map.with_outlines(&psi, Stroke::Solid))
    };
    let vorticity = |&(reynolds, flow, _): &(u32, &Flow<2>, _)| {
        let vorticity = flow.vorticity();
        let powers = |sign: f64| (0..9).map(move |k| sign * 2_f64.powi(k));
        let map = Map::new(format!("Re {reynolds}"))
            .with_contours(vorticity.fields(), [0.0], Stroke::Solid)
            .with_contours(vorticity.fields(), powers(-1.0), Stroke::Dashed)
            .with_contours(vorticity.fields(), powers(1.0), Stroke::DashDotted);
        Panel::Map(map.with_outlines(vorticity.fields(), Stroke::Solid))
    };
    [
        Figure {
            caption: "Figure 4.2, upper panels: streamlines. Solid: 0, −0.01, …; dashed: 0.001, \
                      0.004, …; dash-dotted: −0.00002, −0.00006, …; dotted: 0.0001, 0.0002, …"
                .into(),
            panels: flows.iter().map(streamlines).collect(),
        },
        Figure {
            caption: "Figure 4.2, lower panels: vorticity. Solid: 0; dashed: −1, −2, −4, …; \
                      dash-dotted: 1, 2, 4, …"
                .into(),
            panels: flows.iter().map(vorticity).collect(),
        },
    ]
}
