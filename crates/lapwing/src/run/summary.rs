//! The results of a run: `summary.json`.

use grid_core::Flow;
use serde::{Serialize, Serializer};
use validate::Cycle;

use super::history::Force;
use super::state::{Run, Scales};
use crate::case::{Body, Goal, Method};
use crate::method::{FailedMethod, Pose, axial};

/// Fields may be added to a format, but none is ever changed or taken away.
const FORMAT: u32 = 1;
/// A lift whose coefficient swings by less than this is steady.
const LEAST_SWING: f64 = 1e-4;
/// The fraction of a march that peaks are not sought in: a sudden start has no finite force.
const START: f64 = 0.1;

/// Why a run has stopped short of its goal, or failed to save it.
pub(super) enum Halt {
    Cancelled,
    Failed(String),
}

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It has steps left to take.
    Running,
    /// It has found a steady state.
    Converged,
    /// It has reached its `end_time`.
    Finished,
    /// Its observer has cancelled it.
    Interrupted,
    /// It has ended with an error.
    Failed,
}

/// The results of a run. It serialises as `summary.json`, and displays as the command's table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    format: u32,
    /// Where the run stands.
    pub status: Status,
    /// Why it failed.
    pub error: Option<String>,
    /// What solved it.
    pub method: Method,
    /// Those that `auto` gave up before it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failed_methods: Vec<FailedMethod>,
    /// The grid points in use.
    pub points: usize,
    /// The time steps or iterations taken.
    pub steps: usize,
    /// Absent in a steady case.
    pub time: Option<f64>,
    /// That of the last step.
    pub residual: Option<f64>,
    /// The largest discrete ∇·u.
    pub max_divergence: f64,
    /// The signs that the results should not be trusted.
    pub warnings: Vec<String>,
    /// In the order of the case.
    pub probes: Vec<ProbeResult>,
    /// In the order of the case.
    pub bodies: Vec<BodyResult>,
    #[serde(skip)]
    pub(crate) scales: Scales,
    #[serde(skip)]
    pub(super) has_moving_bodies: bool,
    /// A sentence that names the files, if they have been written.
    #[serde(skip)]
    pub(super) files: Option<String>,
}

/// The flow at a probe, which is NaN while a body covers it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProbeResult {
    /// Its position.
    pub at: Vec<f64>,
    /// The velocity there.
    pub velocity: Vec<f64>,
    /// The pressure there.
    pub pressure: f64,
}

/// Where a body is, and what acts on it. In 2D, forces are per unit depth, and the angle, the spin
/// and the torque have one component, about z.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BodyResult {
    /// Its name.
    pub name: String,
    /// The position of its centre.
    pub center: Vec<f64>,
    /// The velocity of its centre.
    pub velocity: Vec<f64>,
    /// In degrees. In 3D, its rotation since time zero: the axis times the angle.
    #[serde(serialize_with = "number_if_alone")]
    pub angle: Vec<f64>,
    /// Its angular velocity, in degrees per unit time.
    #[serde(serialize_with = "number_if_alone")]
    pub spin: Vec<f64>,
    /// The force of the fluid on it.
    pub force: Vec<f64>,
    /// The part of that force that is due to pressure.
    pub pressure_force: Vec<f64>,
    /// The part that is due to viscous stress.
    pub viscous_force: Vec<f64>,
    /// About its centre.
    #[serde(serialize_with = "number_if_alone")]
    pub torque: Vec<f64>,
    /// If the case has an `output.reference`.
    #[serde(flatten)]
    pub coefficients: Option<Coefficients>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rounded_corners: Vec<Corner>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wall_deviation: Option<Deviation>,
}

/// The force on a body, made dimensionless. Those of a cycle need a lift that has become periodic.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Coefficients {
    /// Along x.
    pub drag_coefficient: f64,
    /// Along y.
    pub lift_coefficient: f64,
    /// The greatest in a march, after its first tenth.
    pub peak_drag_coefficient: Option<f64>,
    /// The greatest in a march, after its first tenth.
    pub peak_lift_coefficient: Option<f64>,
    /// The Strouhal number of the last cycle.
    pub strouhal: Option<f64>,
    /// Over the last cycle.
    pub mean_drag_coefficient: Option<f64>,
    /// The least and the greatest in the last cycle.
    pub drag_coefficient_range: Option<[f64; 2]>,
    /// The least and the greatest in the last cycle.
    pub lift_coefficient_range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize)]
struct Corner {
    at: [f64; 2],
    radius: f64,
}

/// Where the wall that is solved is furthest from the user's shape.
#[derive(Clone, Debug, Serialize)]
struct Deviation {
    at: [f64; 2],
    distance: f64,
}

fn number_if_alone<S: Serializer>(components: &[f64], out: S) -> Result<S::Ok, S::Error> {
    if let [z] = components { z.serialize(out) } else { components.serialize(out) }
}

impl<const D: usize> Run<D> {
    pub(super) fn summary(&self, flow: &Flow<D>, halt: Option<&Halt>) -> Summary {
        let (case, reading) = (&*self.case, self.solver.reading());
        let (status, error) = match (halt, self.end().map(|end| end.time)) {
            (Some(Halt::Failed(error)), _) => (Status::Failed, Some(error.clone())),
            (Some(Halt::Cancelled), _) => (Status::Interrupted, None),
            (None, Some(Some(_))) => (Status::Finished, None),
            (None, Some(None)) => (Status::Converged, None),
            (None, None) => (Status::Running, None),
        };
        let probes =
            case.output.probes.iter().zip(&reading.probes).map(|(at, sample)| ProbeResult {
                at: at.to_vec(),
                velocity: sample.velocity.into(),
                pressure: sample.pressure,
            });
        let forces = reading.loads.iter().map(|loads| Force::new(loads, case.density));
        Summary {
            format: FORMAT,
            status,
            error,
            method: self.choice.scheme.method,
            failed_methods: self.choice.failed.clone(),
            points: self.solver.grids().points,
            steps: self.histories.steps(),
            time: (case.solve.goal != Goal::Steady).then(|| self.histories.time()),
            residual: self.histories.residual(),
            max_divergence: flow.max_divergence(),
            scales: Scales::of(flow, &case.comm),
            has_moving_bodies: case.has_moving_bodies(),
            files: None,
            warnings: self.warnings.all(),
            probes: probes.collect(),
            bodies: case
                .bodies
                .iter()
                .zip(forces)
                .zip(&reading.poses)
                .map(|((body, force), &pose)| self.body_result(body, force, pose))
                .collect(),
        }
    }

    fn body_result(&self, body: &Body<D>, force: Force<D>, pose: Pose<D>) -> BodyResult {
        let corners = self.overview.shapes.corners_of(&body.name);
        let wall = self.overview.shapes.walls.iter().find(|wall| wall.body == body.name);
        BodyResult {
            name: body.name.clone(),
            center: pose.center.into(),
            velocity: pose.velocity.into(),
            angle: axial::<D, _>(pose.angle).collect(),
            spin: axial::<D, _>(pose.spin).collect(),
            force: force.total().into(),
            pressure_force: force.pressure.into(),
            viscous_force: force.viscous.into(),
            torque: axial::<D, _>(force.torque).collect(),
            coefficients: self.coefficients(&body.name, force),
            rounded_corners: corners
                .map(|corner| Corner { at: corner.position, radius: corner.radius })
                .collect(),
            wall_deviation: wall
                .map(|wall| Deviation { at: wall.position, distance: wall.deviation }),
        }
    }

    fn coefficients(&self, body: &str, force: Force<D>) -> Option<Coefficients> {
        let (reference, unit) = self.case.output.reference.zip(self.case.unit_force())?;
        let signal = |d: usize| self.histories.force(body, d, unit);
        let cycle = (1..D).find_map(|d| Cycle::last_of(&signal(d), LEAST_SWING));
        let [drag_coefficient_range, lift_coefficient_range] =
            [0, 1].map(|d| cycle.map(|cycle| cycle.range(&signal(d))));
        let [peak_drag_coefficient, peak_lift_coefficient] = [0, 1].map(|d| {
            let later = signal(d).into_iter().filter(|row| row.0 > START * self.histories.time());
            later.map(|row| row.1).reduce(grid_core::max_or_nan)
        });
        Some(Coefficients {
            peak_drag_coefficient,
            peak_lift_coefficient,
            mean_drag_coefficient: cycle.map(|cycle| cycle.mean(&signal(0))),
            drag_coefficient: force.total()[0] / unit,
            lift_coefficient: force.total()[1] / unit,
            strouhal: cycle
                .zip(reference.length)
                .map(|(cycle, length)| length / (reference.speed * cycle.period)),
            drag_coefficient_range,
            lift_coefficient_range,
        })
    }
}
