//! Signs that a result should not be trusted.

use std::collections::BTreeMap;

use grid_core::{Condition, Equations, Side};
use serde::{Deserialize, Serialize};

use crate::case::{Kind, ParsedCase};
use crate::method::Reading;
use crate::text::brief;

/// A few nodes are always unresolved, at a corner. More than this fraction are a grid too coarse.
const UNRESOLVED: f64 = 0.01;
/// Inflow counts once it is this fraction of the greatest speed on its side.
const BACKFLOW: f64 = 0.01;
/// A cylinder sheds vortices from Re 47 and a sphere from 270. These are those numbers for the
/// greatest speed of the flow, which is well above that of the stream.
const SHEDDING: [f64; 2] = [70.0, 350.0];
/// A free body is slowed from about so many cells before a side.
const LANDING_CELLS: f64 = 8.0;

/// The first warning on each subject: the grid, a side, a body at a side, or the wakes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Warnings(BTreeMap<String, String>);

impl Warnings {
    pub(super) fn review<const D: usize>(
        &mut self,
        case: &ParsedCase<D>,
        reading: &Reading<D>,
        time: Option<f64>,
    ) {
        let mut warn = |subject: String, text: String| {
            let when = time.map(|time| format!("at time {}, ", brief(time))).unwrap_or_default();
            self.0.entry(subject).or_insert_with(|| format!("{when}{text}"));
        };
        if reading.unresolved > UNRESOLVED {
            let percent = 100.0 * reading.unresolved;
            warn(
                "grid".to_owned(),
                format!(
                    "the grid is too coarse for the flow at {percent:.1} % of its points: refine it before you trust the results"
                ),
            );
        }
        for (side, velocities) in &reading.outlets {
            let fastest = velocities.iter().flatten().fold(0.0, |most: f64, u| most.max(u.abs()));
            let inward = velocities
                .iter()
                .map(|u| -side.end().outward() * u[side.direction()])
                .fold(0.0, f64::max);
            if inward > BACKFLOW * fastest {
                let text = format!(
                    "fluid re-enters through the outflow on the {side} side, at a speed of {inward:.2e}: move that side further downstream"
                );
                warn(side.to_string(), text);
            }
        }
        let is_open = |side: &Side| {
            matches!(case.problem.condition(*side), Condition::Outflow | Condition::Periodic)
        };
        for (body, pose) in case.bodies.iter().zip(&reading.poses).filter(|pair| pair.0.is_free) {
            for side in Side::all::<D>().filter(is_open) {
                let d = side.direction();
                let [low, high] = case.domain.ranges[d];
                let gap = (side.end().pick(low, high) - pose.center[d]).abs() - body.shape.reach;
                let spans = body.shape.kind == Kind::Cylinder && d == 2;
                if gap < LANDING_CELLS * case.domain.spacings()[d] && !spans {
                    let text = format!(
                        "{} nears the {side} side, which will stop it as a wall would: move that side, or end earlier",
                        body.name
                    );
                    warn(format!("{side} {}", body.name), text);
                }
            }
        }
    }

    /// A steady solve finds a flow whether or not it is stable.
    pub(super) fn review_wakes<const D: usize>(&mut self, case: &ParsedCase<D>, speed: f64) {
        let mut bodies = case.bodies.iter().filter(|_| case.solve.equations != Equations::Stokes);
        let text = bodies.find_map(|body| {
            let reynolds = 2.0 * body.shape.girth * speed / case.problem.viscosity();
            let limit = SHEDDING[usize::from(matches!(body.shape.kind, Kind::Sphere | Kind::Ellipsoid))];
            (reynolds > limit).then(|| format!(
                "at a Reynolds number of about {reynolds:.0}, the wake of {} may shed vortices and never settle into this flow: check with end_time in place of steady",
                body.name
            ))
        });
        self.0.extend(text.map(|text| ("wakes".to_owned(), text)));
    }

    pub(super) fn all(&self) -> Vec<String> {
        self.0.values().cloned().collect()
    }
}
