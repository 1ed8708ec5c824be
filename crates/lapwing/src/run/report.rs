//! The results, as a run prints them at its end.

use std::fmt;
use std::path::Path;

use comfy_table::{Table, presets};

use super::summary::{BodyResult, Status, Summary};
use crate::output::file::{File, SERIES};
use crate::output::table::History;
use crate::text::brief;

/// The files have the rest.
const MOST_SHOWN: usize = 10;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&paragraphs(self).join("\n\n"))
    }
}

fn paragraphs(summary: &Summary) -> Vec<String> {
    let place = match summary.time {
        Some(time) => format!("at time {}, after {} steps", brief(time), summary.steps),
        None => format!("after {} steps", summary.steps),
    };
    // That of a march only says how fast the flow changes, and would read as a failure.
    let residual = summary
        .residual
        .filter(|_| summary.time.is_none())
        .map(|residual| format!(", with residual {residual:.1e}"))
        .unwrap_or_default();
    let mut parts = vec![match summary.status {
        Status::Converged => format!("Converged {place}{residual}."),
        Status::Finished => format!("Finished {place}{residual}."),
        Status::Running => format!("Running {place}{residual}."),
        Status::Interrupted if summary.files.is_none() => format!("Interrupted {place}."),
        Status::Interrupted => format!("Interrupted {place}. Add --resume to go on."),
        Status::Failed => format!("Failed {place}: {}", summary.error.as_deref().unwrap_or("")),
    }];
    let failures = summary.failed_methods.iter().filter(|_| summary.status != Status::Failed);
    parts.extend(failures.map(|failure| format!("By {}, after {failure}.", summary.method)));
    let probes = summary
        .probes
        .iter()
        .map(|probe| vec![vector(&probe.at), vector(&probe.velocity), brief(probe.pressure)]);
    parts.extend(table(&["Probe", "Velocity", "Pressure"], probes));
    parts.extend(table(
        &["Body", "Force", "Torque", "Drag coefficient", "Lift coefficient", "Strouhal"],
        summary.bodies.iter().map(body_row),
    ));
    let places = summary.bodies.iter().filter(|_| summary.has_moving_bodies);
    let places = places.map(|body| {
        vec![body.name.clone(), vector(&body.center), vector(&body.velocity), axial(&body.angle)]
    });
    parts.extend(table(&["Body", "Centre", "Velocity", "Angle"], places));
    match &summary.files {
        None => parts.extend(summary.warnings.iter().map(|text| format!("Warning: {text}"))),
        Some(files) => {
            let reminder = "Mind the warnings, which summary.json repeats.";
            parts.extend((!summary.warnings.is_empty()).then(|| reminder.to_owned()));
            parts.push(files.clone());
        }
    }
    parts
}

/// Names the chief files of a run.
pub(super) fn files(folder: &Path, files: &[File]) -> String {
    let is_shown = |file: &&File| match file {
        File::History(history) => *history != History::Residuals,
        _ => matches!(file, File::Summary | File::Series | File::Arrays),
    };
    let mut names: Vec<_> = files.iter().filter(is_shown).map(|file| file.name()).collect();
    let has = |is_kind: fn(&File) -> bool| files.iter().any(is_kind);
    names
        .extend(has(|file| matches!(file, File::RankArrays(_))).then(|| format!("{SERIES}_*.npz")));
    names.extend(has(|file| matches!(file, File::Line(_))).then(|| "line_*.csv".to_owned()));
    names.extend(has(|file| matches!(file, File::ResidualPlot)).then(|| "*.png".to_owned()));
    format!("Results in {}: {}", folder.display(), names.join(", "))
}

fn body_row(body: &BodyResult) -> Vec<String> {
    let mut row = vec![body.name.clone(), vector(&body.force), axial(&body.torque)];
    if let Some(found) = &body.coefficients {
        let shown = |last: f64, range: Option<[f64; 2]>| {
            range.map_or(brief(last), |[low, high]| format!("{low:.4} to {high:.4}"))
        };
        row.push(shown(found.drag_coefficient, found.drag_coefficient_range));
        row.push(shown(found.lift_coefficient, found.lift_coefficient_range));
        row.extend(found.strouhal.map(|number| format!("{number:.4}")));
    }
    row
}

/// Only the columns that some row reaches.
fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let rows: Vec<_> = rows.collect();
    let width = rows.iter().map(Vec::len).max()?;
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(&header[..width])
        .add_rows(rows.iter().take(MOST_SHOWN));
    let more =
        rows.len().checked_sub(MOST_SHOWN + 1).map(|more| format!("\n and {} more", more + 1));
    Some(table.trim_fmt() + &more.unwrap_or_default())
}

fn axial(components: &[f64]) -> String {
    if let [z] = components { brief(*z) } else { vector(components) }
}

fn vector(components: &[f64]) -> String {
    format!(
        "({})",
        components.iter().map(|&component| brief(component)).collect::<Vec<_>>().join(", ")
    )
}
