//! What was measured at each step, as named columns.
//!
//! A quantity is named once, in the `named` function of a [`Sample`], a [`Force`] or a
//! [`Pose`]. The tables in memory, the CSV files and the checkpoint all follow from those.

use std::array::from_fn;

use grid_core::{Loads, Progress};

use crate::case::{Goal, ParsedCase};
use crate::method::{Pose, Reading, Sample};
use crate::output::table::{History, Table};

const TOTAL_FORCE: [&str; 3] = ["fx", "fy", "fz"];

/// A table for each [`History`]. The residuals have a row for every step, and hold the time and the
/// step. The others have rows for the last steps: all of a march, and one of a steady solve.
pub(super) struct Histories([Table; History::ALL.len()]);

/// What acts on a body, in physical units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Force<const D: usize> {
    pub(super) pressure: [f64; D],
    pub(super) viscous: [f64; D],
    pub(super) torque: [f64; 3],
}

impl<const D: usize> Force<D> {
    pub(super) fn new(loads: &Loads<D>, density: f64) -> Self {
        let [pressure, viscous] =
            [loads.pressure, loads.viscous].map(|load| load.force.map(|f| density * f));
        Self { pressure, viscous, torque: loads.total().torque.map(|moment| density * moment) }
    }

    pub(super) fn total(&self) -> [f64; D] {
        from_fn(|d| self.pressure[d] + self.viscous[d])
    }

    /// Its columns in `forces.csv`.
    pub(super) fn named(self) -> impl Iterator<Item = (&'static str, f64)> {
        let torque = if D == 2 { ["", "", "torque"] } else { ["torque_x", "torque_y", "torque_z"] };
        (TOTAL_FORCE.into_iter().zip(self.total()))
            .chain(crate::method::axial::<D, _>(torque.into_iter().zip(self.torque)))
            .chain(["pressure_fx", "pressure_fy", "pressure_fz"].into_iter().zip(self.pressure))
            .chain(["viscous_fx", "viscous_fy", "viscous_fz"].into_iter().zip(self.viscous))
    }
}

impl Histories {
    pub(super) fn new<const D: usize>(case: &ParsedCase<D>) -> Self {
        let probes = (1..=case.output.probes.len()).flat_map(|number| {
            Sample::<D>::UNKNOWN.named().map(move |(name, _)| format!("{name}_{number}"))
        });
        let forces = case.bodies.iter().flat_map(|body| {
            let force = Force::<D>::new(&Loads::UNKNOWN, 1.0);
            force.named().map(|(name, _)| format!("{name}_{}", body.name))
        });
        let moving = case.bodies.iter().filter(|body| body.motion.is_some());
        let poses = moving.flat_map(|body| {
            Pose::at_rest(body).named().map(|(name, _)| format!("{name}_{}", body.name))
        });
        let residuals = Table::new(["time", "step", "residual"]);
        Self([residuals, Table::new(probes), Table::new(forces), Table::new(poses)])
    }

    pub(super) fn push<const D: usize>(
        &mut self,
        progress: &Progress,
        reading: Option<&Reading<D>>,
        case: &ParsedCase<D>,
    ) {
        let [residuals, probes, forces, trajectories] = &mut self.0;
        residuals.push_row([progress.time.unwrap_or(0.0), progress.step as f64, progress.residual]);
        let Some(reading) = reading else { return };
        let value = |(_, value)| value;
        probes.push_row(reading.probes.iter().flat_map(|sample| sample.named()).map(value));
        let loads = reading.loads.iter().map(|loads| Force::new(loads, case.density));
        forces.push_row(loads.flat_map(Force::named).map(value));
        let moving = reading.poses.iter().zip(&case.bodies).filter(|pair| pair.1.motion.is_some());
        trajectories.push_row(moving.flat_map(|(pose, _)| pose.named()).map(value));
    }

    /// As it is stored, without the columns that are derived.
    pub(super) fn recorded(&self, history: History) -> &Table {
        &self.0[history as usize]
    }

    pub(super) fn recorded_mut(&mut self, history: History) -> &mut Table {
        &mut self.0[history as usize]
    }

    /// The `time`, the `step` or the `residual` of each step.
    pub(super) fn clock(&self, name: &str) -> &[f64] {
        self.recorded(History::Residuals).column(name).unwrap_or_default()
    }

    pub(super) fn steps(&self) -> usize {
        self.recorded(History::Residuals).rows()
    }

    pub(super) fn time(&self) -> f64 {
        self.clock("time").last().copied().unwrap_or(0.0)
    }

    pub(super) fn residual(&self) -> Option<f64> {
        self.clock("residual").last().copied()
    }

    /// The time and one component of the force on a body, in some unit.
    pub(super) fn force(&self, body: &str, d: usize, unit: f64) -> Vec<(f64, f64)> {
        let name = format!("{}_{body}", TOTAL_FORCE[d]);
        let forces = self.recorded(History::Forces).column(&name).unwrap_or_default();
        let times = &self.clock("time")[self.steps() - forces.len()..];
        times.iter().zip(forces).map(|(&time, force)| (time, force / unit)).collect()
    }

    /// As its CSV file has it. Coefficients are derived here, as a resumed run may change `reference`.
    pub(super) fn table<const D: usize>(&self, history: History, case: &ParsedCase<D>) -> Table {
        let recorded = self.recorded(history);
        let clock = ["time", "step"].into_iter().filter(|_| history != History::Residuals);
        let first = self.steps() - recorded.rows();
        let mut columns: Vec<_> =
            clock.map(|name| (name.to_owned(), self.clock(name)[first..].to_vec())).collect();
        match case.unit_force().filter(|_| history == History::Forces && !case.bodies.is_empty()) {
            None => columns.extend_from_slice(&recorded.columns),
            Some(unit) => {
                let of_bodies = recorded.columns.chunks(recorded.columns.len() / case.bodies.len());
                for (body, own) in case.bodies.iter().zip(of_bodies) {
                    columns.extend_from_slice(own);
                    for (name, (_, total)) in ["cd", "cl", "cs"].iter().zip(&own[..D]) {
                        let coefficients = total.iter().map(|f| f / unit).collect();
                        columns.push((format!("{name}_{}", body.name), coefficients));
                    }
                }
            }
        }
        // A steady iteration has no time.
        columns.retain(|column| column.0 != "time" || case.solve.goal != Goal::Steady);
        Table { columns }
    }
}
