//! How a case will be solved.

use std::fmt;

use super::shapes::ShapeReport;
use crate::case::{Goal, Method, ParsedCase};
use crate::method::{FailedMethod, GridGenerator, Ready};

/// How a case will be solved. It displays as the lines that the command begins with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview {
    /// The method that was named, chosen or resumed.
    pub method: Method,
    /// Those that `auto` has given up before it.
    pub failed_methods: Vec<FailedMethod>,
    /// The number of grids.
    pub grids: usize,
    /// Their points in use, at the start.
    pub points: usize,
    /// An estimate of the peak memory on this machine, in bytes.
    pub memory: f64,
    /// Absent in a steady case.
    pub end_time: Option<f64>,
    /// The residual at which a steady solve ends.
    pub steady_tolerance: f64,
    name: String,
    is_automatic: bool,
    ranks: usize,
    pub(super) shapes: ShapeReport,
    /// Each with its subject.
    pub(super) warnings: Vec<(String, String)>,
    pub(super) resumed_step: Option<usize>,
}

impl Overview {
    pub(crate) fn new<const D: usize>(case: &ParsedCase<D>, ready: &Ready<D>) -> Self {
        let (Ready { choice, memory, .. }, grids) = (ready, ready.solver.grids());
        let shapes = ShapeReport {
            figures: case.figures.clone(),
            walls: grids.walls,
            corners: grids.corners,
            is_v1: choice.scheme.generator == GridGenerator::V1,
        };
        Self {
            method: choice.scheme.method,
            failed_methods: choice.failed.clone(),
            grids: grids.count,
            points: grids.points,
            memory: memory.0,
            end_time: if let Goal::Until(end) = case.solve.goal { Some(end) } else { None },
            steady_tolerance: case.solve.steady_tolerance(),
            name: case.name.clone(),
            is_automatic: choice.is_automatic(case),
            ranks: case.comm.count(),
            warnings: shapes.warnings(),
            shapes,
            resumed_step: None,
        }
    }

    /// How the shapes that are solved differ from those of the case, on every grid alike.
    pub(crate) fn departures(&self) -> Vec<String> {
        self.shapes.departures()
    }

    /// What is doubtful about the shapes. A run repeats it among its warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(|warning| warning.1.as_str())
    }
}

impl fmt::Display for Overview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, points, grids, ranks, method, .. } = self;
        let reason = if self.is_automatic { ", the choice of auto" } else { "" };
        let plural = if *grids == 1 { "" } else { "s" };
        let among = if *ranks == 1 { String::new() } else { format!(" among {ranks} ranks") };
        write!(f, "{name}: {points} points on {grids} grid{plural}{among}, by {method}{reason}")?;
        self.failed_methods.iter().try_for_each(|failure| write!(f, "\n{failure}"))?;
        self.shapes.fmt(f)?;
        self.resumed_step.iter().try_for_each(|step| write!(f, "\nGoing on from step {step}"))
    }
}
