//! Signs that a result should not be trusted.

use std::collections::BTreeMap;

use grid_core::{Condition, Equations, Grid, Point, Quantity, Side};
use serde::{Deserialize, Serialize};

use crate::case::{Kind, ParsedCase};
use crate::method::{Doubts, Reading, Solver};
use crate::text::brief;

/// A few nodes are always unresolved, at a corner. More than this fraction are a grid too coarse.
const UNRESOLVED: f64 = 0.01;
/// Inflow counts once it is this fraction of the greatest speed in the flow.
const BACKFLOW: f64 = 0.01;
/// In a march it must also have had time to cross this fraction of a cell: still fluid may ebb and flow.
const BACKFLOW_REACH: f64 = 0.1;
/// A cylinder sheds vortices from Re 47 and a sphere from 270. These are those numbers for the
/// greatest speed of the flow, which is well above that of the stream.
const SHEDDING: [f64; 2] = [70.0, 350.0];
/// A flow at this fraction of the currents that a force could make has none.
const AT_REST: f64 = 1e-4;
/// A free body is slowed from about so many cells before a side.
const LANDING_CELLS: f64 = 8.0;

/// The first warning on each subject: the grid, the step, some data, a side, a body at a side, the wakes,
/// the mass, or spurious currents.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Warnings(BTreeMap<String, String>);

impl Warnings {
    pub(super) fn review<const D: usize>(
        &mut self,
        case: &ParsedCase<D>,
        reading: &Reading<D>,
        time: Option<f64>,
    ) {
        let when = || time.map(|time| format!("at time {}, ", brief(time))).unwrap_or_default();
        let now = coarse_grid(&reading.doubts).into_iter().chain(backflow(case, reading, time));
        let now =
            now.chain(landings(case, reading)).map(|(subject, text)| (subject, when() + &text));
        for (subject, text) in now.chain(data(case, &reading.doubts)) {
            self.0.entry(subject).or_insert(text);
        }
    }

    /// What is too costly to measure at every step. Collective.
    pub(super) fn review_end<const D: usize>(
        &mut self,
        case: &ParsedCase<D>,
        solver: &dyn Solver<D>,
        speed: f64,
        time: Option<f64>,
    ) {
        let Ok(grid) = case.domain.axes().map(Grid::new) else { return };
        self.0.extend(lost_mass(case, &grid, solver, time));
        self.0.extend(currents(case, &grid, speed, time));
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

    /// Adds some that are known from the start, each with its subject.
    pub(super) fn extend(&mut self, warnings: &[Warning]) {
        for (subject, text) in warnings {
            if !self.0.contains_key(subject) {
                self.0.insert(subject.clone(), text.clone());
            }
        }
    }

    pub(super) fn all(&self) -> Vec<String> {
        self.0.values().cloned().collect()
    }
}

/// A subject, and the warning on it.
type Warning = (String, String);

fn coarse_grid(doubts: &Doubts) -> Option<Warning> {
    let percent = 100.0 * doubts.unresolved;
    (doubts.unresolved > UNRESOLVED).then(|| {
        let text = format!(
            "the grid is too coarse for the flow at {percent:.1} % of its points: raise domain.refinement before you trust the results"
        );
        ("grid".to_owned(), text)
    })
}

fn lost_mass<const D: usize>(
    case: &ParsedCase<D>,
    grid: &Grid<D>,
    solver: &dyn Solver<D>,
    time: Option<f64>,
) -> Option<Warning> {
    // The surface of a body may blow or suck.
    if case.bodies.iter().any(|body| body.velocity.is_some()) {
        return None;
    }
    let flow = |points: &[Point<D>]| {
        solver.sample(points).into_iter().map(|sample| Some(sample?.velocity)).collect()
    };
    let defect = case.problem.mass_defect(grid, time.unwrap_or(0.0), &flow)?;
    let text = format!(
        "mass is not conserved, as the flow rate is off by {:.1} % of what is given: raise domain.refinement{}",
        100.0 * defect.abs(),
        if case.domain.has_equal_cells() { "" } else { ", or make the cells less unequal" }
    );
    Some(("mass".to_owned(), text))
}

fn currents<const D: usize>(
    case: &ParsedCase<D>,
    grid: &Grid<D>,
    speed: f64,
    time: Option<f64>,
) -> Option<Warning> {
    let is_one_grid = case.bodies.is_empty() && case.patches.is_empty();
    let spurious = case.problem.spurious_speed(grid, time, is_one_grid);
    (AT_REST * spurious < speed && speed < spurious).then(|| {
        let text = format!(
            "force changes abruptly along its own direction, where the grid makes spurious currents that may be all of this flow, whose speed is {speed:.2e}: leave out the part of force that the pressure balances, spread the change over more cells, or raise domain.refinement"
        );
        ("currents".to_owned(), text)
    })
}

fn backflow<const D: usize>(
    case: &ParsedCase<D>,
    reading: &Reading<D>,
    time: Option<f64>,
) -> impl Iterator<Item = Warning> {
    let spacing = case.domain.spacings().into_iter().fold(f64::INFINITY, f64::min);
    let least = time.map_or(0.0, |time| BACKFLOW_REACH * spacing / time);
    let mut drives = Side::all::<D>().map(Quantity::BoundaryVelocity).chain([Quantity::Force]);
    let may_pulsate =
        drives.any(|data| case.problem.field(data).is_ok_and(|field| !field.is_steady()));
    // A stream that pulsates turns back beside its walls, however long the channel is.
    let remedy = match may_pulsate {
        true => {
            "the flow within about a width of that side is then unreliable, so keep probes and bodies further from it, if need be by moving it in [domain]. A stream that pulsates does this at any length"
        }
        false => "move that side further downstream, in [domain]",
    };
    reading.outlets.iter().filter_map(move |(side, velocities)| {
        let inward = velocities.iter().map(|u| -side.end().outward() * u[side.direction()]);
        let inward = inward.fold(0.0, f64::max);
        (inward > (BACKFLOW * reading.speed).max(least) && reading.speed > 0.0).then(|| {
            let text = format!(
                "fluid re-enters through the outflow on the {side} side, at a speed of {inward:.2e}: {remedy}"
            );
            (side.to_string(), text)
        })
    })
}

/// Of free bodies near sides that are no walls.
fn landings<const D: usize>(case: &ParsedCase<D>, reading: &Reading<D>) -> Vec<Warning> {
    let is_open = |side: &Side| {
        matches!(case.problem.condition(*side), Condition::Outflow | Condition::Periodic)
    };
    let mut warnings = Vec::new();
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
                warnings.push((format!("{side} {}", body.name), text));
            }
        }
    }
    warnings
}

/// Of what the case gives: its step, and data that do not act as they seem to.
fn data<const D: usize>(case: &ParsedCase<D>, doubts: &Doubts) -> Vec<Warning> {
    let peaks = doubts.narrow_peaks.iter().map(|peak| (peak.data.clone(), peak.to_string()));
    let mut warnings: Vec<_> = peaks.collect();
    let step = || case.solve.time_step.unwrap_or_default();
    warnings.extend(doubts.exceeded_limit.map(|limit| {
        // The key is divided by the refinement.
        let limit = limit * case.domain.refinement;
        let text = format!(
            "time_step = {} is beyond the stable limit of {limit:.2e}, so the results may be far off: shorten it, or remove it for an automatic step",
            step()
        );
        ("step".to_owned(), text)
    }));
    warnings.extend(doubts.missed_data.as_ref().map(|(data, time)| {
        let remedy = match case.solve.time_step {
            Some(step) => {
                format!("time_step = {step}: shorten it, or remove it for an automatic step")
            }
            None => "any step in a run of this length: spread the change out, or lower end_time"
                .to_owned(),
        };
        let text = format!("after time {}, {data} changes too quickly for {remedy}", brief(*time));
        ("data".to_owned(), text)
    }));
    let is_forced = case.problem.field(Quantity::Force).is_ok_and(|force| !force.is_zero());
    warnings.extend(case.bodies.iter().find(|body| is_forced && body.is_free).map(|body| {
        let text = format!(
            "force acts on the fluid alone, and not on the free body {} as a pressure gradient would: for a weight use gravity, and to drive both give a velocity on a side",
            body.name
        );
        ("force".to_owned(), text)
    }));
    warnings
}
