//! Columns of numbers by name: the form of histories, samples and fields.

use std::path::Path;

use crate::error::Error;

pub(crate) const COORDINATES: [&str; 3] = ["x", "y", "z"];
pub(crate) const VELOCITIES: [&str; 3] = ["u", "v", "w"];

/// What a run records at each step. Each has the columns of the CSV file of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum History {
    /// The residual.
    Residuals,
    /// The velocity and the pressure at each probe.
    Probes,
    /// The force and the torque on each body.
    Forces,
    /// The position and the velocity of each body that moves.
    Trajectories,
}

/// Named columns of equal length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub(crate) columns: Vec<(String, Vec<f64>)>,
}

impl History {
    pub(crate) const ALL: [Self; 4] =
        [Self::Residuals, Self::Probes, Self::Forces, Self::Trajectories];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Residuals => "residuals",
            Self::Probes => "probes",
            Self::Forces => "forces",
            Self::Trajectories => "trajectories",
        }
    }
}

impl Table {
    /// The column of this name, if there is one.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    /// The name and the values of each column.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[f64])> {
        self.columns.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// With no rows yet.
    pub(crate) fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: names.into_iter().map(|name| (name.into(), Vec::new())).collect() }
    }

    pub(crate) fn push_row(&mut self, row: impl IntoIterator<Item = f64>) {
        self.columns.iter_mut().zip(row).for_each(|(column, value)| column.1.push(value));
    }

    pub(crate) fn write_csv(&self, path: &Path) -> Result<(), Error> {
        let rows = (0..self.rows()).map(|row| self.columns().map(move |column| column.1[row]));
        Ok(flow_io::write_csv(path, self.columns().map(|column| column.0), rows)?)
    }
}
