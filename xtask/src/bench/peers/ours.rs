//! Our side of a comparison: the whole `lapwing run` process, on one of its own examples.

use std::process::Command;

use overset::Order;
use serde::Deserialize;

use super::flows::{Flow, SURGE_END};
use super::process::{Cost, Folder};
use super::rung::Rung;
use crate::command;
use crate::study::StudyError;

/// Pictures cost the same on any grid, which would flatter the larger.
pub(super) const NO_FILES: [&str; 2] = ["output.fields=false", "output.plots=false"];

/// The part of `summary.json` that is read.
#[derive(Deserialize)]
pub(super) struct Summary {
    pub(super) points: usize,
    pub(super) steps: usize,
    probes: Vec<Probe>,
    bodies: Vec<Body>,
}

#[derive(Deserialize)]
struct Probe {
    pressure: f64,
}

#[derive(Deserialize)]
struct Body {
    drag_coefficient: f64,
    lift_coefficient: f64,
    peak_drag_coefficient: Option<f64>,
    peak_lift_coefficient: Option<f64>,
}

/// An example, with some keys changed.
pub(super) struct Case {
    folder: Folder,
    changes: Vec<String>,
}

impl Case {
    pub(super) fn new(example: &str, changes: &[&str]) -> Result<Self, StudyError> {
        let folder = Folder::new("lapwing")?;
        std::fs::write(folder.0.join("case.toml"), command::example(example)?)?;
        Ok(Self {
            folder,
            changes: changes.iter().map(|change| format!("--set={change}")).collect(),
        })
    }

    pub(super) fn time(&self, threads: usize) -> Result<(Cost, Summary), StudyError> {
        let mut run = Command::new(std::path::absolute(command::build()?)?);
        run.args(["run", "case.toml", "--out=out", "--overwrite", "--quiet"]);
        let cost = self.folder.time(run.arg(format!("--threads={threads}")).args(&self.changes))?;
        Ok((cost, serde_json::from_str(&self.folder.read("out/summary.json")?)?))
    }
}

/// Only the grid and the order are set, and what is needed to read the result. All files are written.
pub(super) fn rung(flow: Flow, order: Order, cells: usize) -> Result<Rung, StudyError> {
    const LINE: &str =
        "output.lines=[{ name = 'u', from = [0.5, 0.05], to = [0.5, 0.5], points = 901 }]";
    let order = format!("solve.order={}", if order == Order::Fourth { 4 } else { 2 });
    let (count, spacing) =
        (format!("domain.cells={cells}"), format!("domain.spacing=0.41/{cells}"));
    let end = format!("solve.end_time={SURGE_END}");
    let case = match flow {
        Flow::Cavity => Case::new("cavity", &[&order, &count, LINE]),
        Flow::SteadyCylinder => Case::new("dfg-2d1", &[&order, &spacing]),
        Flow::SurgingCylinder => Case::new("dfg-2d3", &[&order, &spacing, &end]),
    }?;
    let (cost, summary) = case.time(1)?;
    let values = match (flow, &summary.bodies[..], &summary.probes[..]) {
        (Flow::Cavity, ..) => {
            let u = command::along(&case.folder.0.join("out"), "u", "u")?;
            vec![u.into_iter().fold(f64::INFINITY, f64::min)]
        }
        (Flow::SteadyCylinder, [body], [nose, tail]) => {
            vec![body.drag_coefficient, body.lift_coefficient, nose.pressure - tail.pressure]
        }
        (Flow::SurgingCylinder, [body], _) => {
            body.peak_drag_coefficient.into_iter().chain(body.peak_lift_coefficient).collect()
        }
        _ => return Err("the example no longer has one body and two probes".into()),
    };
    Ok(Rung { size: format!("{} points", summary.points), cost, values })
}
