//! How a case will be solved.

use std::fmt;

use overset::RoundedCorner;

use crate::case::{Goal, Method, ParsedCase};
use crate::method::{FailedMethod, Ready};
use crate::text::brief;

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
    pub(super) corners: Vec<RoundedCorner>,
    pub(super) resumed_step: Option<usize>,
}

impl Overview {
    pub(crate) fn new<const D: usize>(case: &ParsedCase<D>, ready: &Ready<D>) -> Self {
        let (Ready { choice, memory, .. }, grids) = (ready, ready.solver.grids());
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
            corners: grids.corners,
            resumed_step: None,
        }
    }
}

impl Overview {
    /// How the shapes that are solved differ from those of the case, on every grid alike.
    pub(crate) fn departures(&self) -> Vec<String> {
        let bodies = self.corners.chunk_by(|a, b| a.body == b.body);
        let text = |corners: &[RoundedCorner]| {
            let radius = corners.iter().map(|corner| corner.radius).fold(0.0, f64::max);
            format!(
                "the rounding of the corners of {}, to a radius of up to {radius:.2e}",
                corners[0].body
            )
        };
        bodies.map(text).collect()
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
        for RoundedCorner { body, position, radius, .. } in &self.corners {
            let [x, y] = position.map(|x| brief(if x.abs() < 1e-6 * radius { 0.0 } else { x }));
            write!(
                f,
                "\nThe corner of {body} at ({x}, {y}) is rounded to the radius {radius:.2e}"
            )?;
        }
        self.resumed_step.iter().try_for_each(|step| write!(f, "\nGoing on from step {step}"))
    }
}
