//! `summary.json`.

use grid_core::{Flow, Scalar};
use serde::Serialize;
use validate::Cycle;

use super::history::Force;
use super::state::Run;
use crate::case::{Body, Goal};
use crate::error::Error;
use crate::method::Pose;

/// Fields may be added to a format, but none is ever changed or taken away.
const FORMAT: u32 = 1;
/// A lift whose coefficient swings by less than this is steady.
const LEAST_SWING: f64 = 1e-4;
/// The fraction of a march that peaks are not sought in: a sudden start has no finite force.
const START: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Converged,
    Finished,
    Interrupted,
    Failed,
}

#[derive(Serialize)]
pub(crate) struct Summary {
    format: u32,
    pub(crate) status: Status,
    error: Option<String>,
    method: &'static str,
    pub(crate) points: usize,
    pub(crate) steps: usize,
    pub(crate) time: Option<f64>,
    pub(crate) residual: Option<f64>,
    max_divergence: f64,
    pub(crate) warnings: Vec<String>,
    pub(crate) probes: Vec<ProbeResult>,
    pub(crate) bodies: Vec<BodyResult>,
    #[serde(skip)]
    pub(crate) scales: Scales,
}

/// The greatest component of the velocity, and the greatest pressure.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    pub(crate) speed: f64,
    pub(crate) pressure: f64,
}

#[derive(Serialize)]
pub(crate) struct ProbeResult {
    pub(crate) at: Vec<f64>,
    pub(crate) velocity: Vec<f64>,
    pub(crate) pressure: f64,
}

#[derive(Serialize)]
pub(crate) struct BodyResult {
    pub(crate) name: String,
    pub(crate) center: Vec<f64>,
    /// Of the centre.
    pub(crate) velocity: Vec<f64>,
    pub(crate) angle: Axial,
    pub(crate) spin: Axial,
    pub(crate) force: Vec<f64>,
    pressure_force: Vec<f64>,
    viscous_force: Vec<f64>,
    pub(crate) torque: Axial,
    #[serde(flatten)]
    pub(crate) coefficients: Option<Coefficients>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rounded_corners: Vec<Corner>,
}

/// A vector about an axis, which in 2D is z.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub(crate) enum Axial {
    Plane(f64),
    Solid([f64; 3]),
}

#[derive(Serialize)]
pub(crate) struct Coefficients {
    pub(crate) drag_coefficient: f64,
    pub(crate) lift_coefficient: f64,
    /// The greatest in a march, once its start is over.
    pub(crate) peak_drag_coefficient: Option<f64>,
    pub(crate) peak_lift_coefficient: Option<f64>,
    /// This and the rest are of the last cycle, if the lift has settled into one.
    pub(crate) strouhal: Option<f64>,
    pub(crate) mean_drag_coefficient: Option<f64>,
    pub(crate) drag_coefficient_range: Option<[f64; 2]>,
    pub(crate) lift_coefficient_range: Option<[f64; 2]>,
}

#[derive(Serialize)]
struct Corner {
    at: [f64; 2],
    radius: f64,
}

impl Axial {
    fn new<const D: usize>(vector: [f64; 3]) -> Self {
        if D == 2 { Self::Plane(vector[2]) } else { Self::Solid(vector) }
    }

    pub(crate) fn components(&self) -> &[f64] {
        match self {
            Self::Plane(z) => std::slice::from_ref(z),
            Self::Solid(all) => all,
        }
    }
}

impl Scales {
    pub(super) fn of<const D: usize>(flow: &Flow<D>) -> Self {
        let greatest = |scalar: &Scalar<D>| {
            let values = scalar.fields().iter().flat_map(|field| field.node_values()).flatten();
            values.fold(0.0, |most: f64, value| most.max(value.abs()))
        };
        let speed = flow.velocity().iter().map(greatest).fold(0.0, f64::max);
        let [speed, pressure] = crate::team::ranks().greatest([speed, greatest(flow.pressure())]);
        Self { speed, pressure }
    }
}

impl<const D: usize> Run<'_, D> {
    pub(super) fn summary(
        &self,
        outcome: &Result<Status, Error>,
        max_divergence: f64,
        scales: Scales,
    ) -> Summary {
        let (case, reading) = (self.case, self.simulation.reading());
        let probes =
            case.output.probes.iter().zip(&reading.probes).map(|(at, sample)| ProbeResult {
                at: at.to_vec(),
                velocity: sample.velocity.into(),
                pressure: sample.pressure,
            });
        let forces = reading.loads.iter().map(|loads| Force::new(loads, case.density));
        Summary {
            format: FORMAT,
            status: outcome.as_ref().map_or(Status::Failed, |status| *status),
            error: outcome.as_ref().err().map(Error::to_string),
            method: self.method.name(),
            points: self.simulation.grids().points,
            steps: self.history.steps(),
            time: (case.solve.goal != Goal::Steady).then(|| self.history.time()),
            residual: self.history.residual(),
            max_divergence,
            scales,
            warnings: self.warnings.all(),
            probes: probes.collect(),
            bodies: case
                .bodies
                .iter()
                .zip(forces)
                .enumerate()
                .map(|(k, (body, force))| self.body_result(k, body, force, reading.poses[k]))
                .collect(),
        }
    }

    fn body_result(
        &self,
        index: usize,
        body: &Body<D>,
        force: Force<D>,
        pose: Pose<D>,
    ) -> BodyResult {
        let corners = self.grids.corners.iter().filter(|corner| corner.body == body.name);
        BodyResult {
            name: body.name.clone(),
            center: pose.center.into(),
            velocity: pose.velocity.into(),
            angle: Axial::new::<D>(pose.angle),
            spin: Axial::new::<D>(pose.spin),
            force: force.total().into(),
            pressure_force: force.pressure.into(),
            viscous_force: force.viscous.into(),
            torque: Axial::new::<D>(force.torque),
            coefficients: self.coefficients(index, force),
            rounded_corners: corners
                .map(|corner| Corner { at: corner.position, radius: corner.radius })
                .collect(),
        }
    }

    fn coefficients(&self, body: usize, force: Force<D>) -> Option<Coefficients> {
        let (reference, unit) = self.case.output.reference.zip(self.case.unit_force())?;
        let signal = |d: usize| {
            self.rows().map(|row| (row.time, row.force(body).total()[d] / unit)).collect::<Vec<_>>()
        };
        let cycle = (1..D).find_map(|d| Cycle::last_of(&signal(d), LEAST_SWING));
        let [drag_coefficient_range, lift_coefficient_range] =
            [0, 1].map(|d| cycle.map(|cycle| cycle.range(&signal(d))));
        let [peak_drag_coefficient, peak_lift_coefficient] = [0, 1].map(|d| {
            let later = signal(d).into_iter().filter(|row| row.0 > START * self.history.time());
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
