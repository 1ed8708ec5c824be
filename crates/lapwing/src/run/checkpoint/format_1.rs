//! All that is kept only to open checkpoints of format 1. Nothing here may change.
//!
//! Their grids are those of [`GridGenerator::V1`]. They have four arrays without names: the solver's
//! state, and three that hold a row for each step:
//!
//! 1. the time, the step and the residual;
//! 2. the velocity and the pressure at each probe, then for each body the pressure force, the viscous
//!    force and three components of the torque;
//! 3. the centre, the angle, the velocity and the spin of each body that moves.

use std::array::from_fn;

use flow_io::Checkpoint;
use serde_json::{Value, json};
use splitstep::ArrayLayout;

use super::description::{Description, SchemeRecord};
use crate::case::ParsedCase;
use crate::error::Mismatch;
use crate::method::GridGenerator;
use crate::output::table::History;
use crate::run::history::{Force, Histories};

pub(super) const FORMAT: u64 = 1;

/// The method stood among the keys of the case. So did the order, unless it was the default of 2.
pub(super) fn description(mut json: Value) -> Option<Description> {
    let keys = json.get_mut("case")?.as_object_mut()?;
    let method = keys.remove("solve.method")?.as_str()?.to_owned();
    let order = if keys.get("solve.order").is_some_and(|order| order == "4.0") { 4 } else { 2 };
    let grid_generator = GridGenerator::V1 as u32;
    json["scheme"] = json!(SchemeRecord {
        method,
        order,
        grid_generator,
        step_rules: splitstep::StepRules::V1 as u32
    });
    json["arrays"] = json!([]);
    serde_json::from_value(json).ok()
}

/// For each array of the state, the array of the file that holds it and its start there: they lie
/// end to end in the first.
pub(super) fn state_places(
    layout: &[ArrayLayout],
    lengths: &[usize],
) -> Option<Vec<(usize, usize)>> {
    let (mut places, mut end) = (Vec::new(), 0);
    for array in layout {
        places.push((0, end));
        end += array.len;
    }
    (lengths.first() == Some(&end)).then_some(places)
}

pub(super) fn histories<const D: usize>(
    checkpoint: &mut Checkpoint,
    case: &ParsedCase<D>,
) -> Result<Histories, Mismatch> {
    let moving = case.bodies.iter().filter(|body| body.motion.is_some()).count();
    let (probe_width, body_width) = (case.output.probes.len() * (D + 1), 2 * D + 3);
    let widths = [3, probe_width + case.bodies.len() * body_width, moving * D * (D + 1)];
    let lengths = checkpoint.lengths();
    let steps = lengths.get(1).map_or(0, |len| len / widths[0]);
    if lengths.get(1..) != Some(&widths.map(|width| width * steps)) {
        return Err(Mismatch::Contents);
    }
    let arrays = [checkpoint.array(1)?, checkpoint.array(2)?, checkpoint.array(3)?];
    let mut histories = Histories::new(case);
    for step in 0..steps {
        let [clock, reading, poses] = from_fn(|k| &arrays[k][step * widths[k]..][..widths[k]]);
        let (probes, loads) = reading.split_at(probe_width);
        let force = |numbers: &[f64]| {
            let [pressure, viscous] = [0, D].map(|first| from_fn(|d| numbers[first + d]));
            Force::<D> { pressure, viscous, torque: from_fn(|d| numbers[2 * D + d]) }.named()
        };
        let forces = loads.chunks(body_width).flat_map(force).map(|(_, value)| value);
        histories.recorded_mut(History::Forces).push_row(forces);
        let rows = [
            (History::Residuals, clock),
            (History::Probes, probes),
            (History::Trajectories, poses),
        ];
        for (history, row) in rows {
            histories.recorded_mut(history).push_row(row.iter().copied());
        }
    }
    Ok(histories)
}
