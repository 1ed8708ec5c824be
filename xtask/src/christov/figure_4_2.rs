//! Figure 4.2: streamlines and vorticity, at the levels of the paper's caption.

use grid_core::Flow;

use super::poisson;
use crate::study::{ContourMap, Contours, Figure, Panel, Stroke};

pub(super) fn figures(flows: &[(u32, &Flow<2>)]) -> [Figure; 2] {
    let map = |reynolds: u32, field, families| {
        Panel::Map(ContourMap { title: format!("Re {reynolds}"), field, families })
    };
    let streamlines = |&(reynolds, flow): &(u32, &Flow<2>)| {
        let families = vec![
            Contours::stepping(0.0, -0.01, 13, Stroke::Solid),
            Contours::stepping(0.001, 0.003, 8, Stroke::Dashed),
            Contours::stepping(-0.00002, -0.00004, 12, Stroke::DashDotted),
            Contours::stepping(0.0001, 0.0001, 9, Stroke::Dotted),
        ];
        map(reynolds, [poisson::stream_function(flow)].into_iter().collect(), families)
    };
    let vorticity = |&(reynolds, flow): &(u32, &Flow<2>)| {
        let powers = |sign: f64| (0..9).map(|k| sign * 2_f64.powi(k)).collect();
        let families = vec![
            Contours { levels: vec![0.0], stroke: Stroke::Solid },
            Contours { levels: powers(-1.0), stroke: Stroke::Dashed },
            Contours { levels: powers(1.0), stroke: Stroke::DashDotted },
        ];
        map(reynolds, flow.vorticity(), families)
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
