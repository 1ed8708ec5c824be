//! The keys by which a body or a patch moves.

use splitstep::Motion;

use super::Goal;
use super::item::{Item, Timed, landmarks};
use super::rotation::Rotation;
use super::table::Table;
use crate::document::Located;

/// Nothing, if it stays in place.
pub(super) fn read<const D: usize>(
    table: &Table,
    rotation: Rotation,
    fluid_density: f64,
    goal: Goal,
) -> Result<Option<Motion<D>>, Located> {
    let parts = table.optional("center", Item::list)?.unwrap_or_default();
    let center = parts.iter().map(|item| item.timed(goal)).collect::<Result<Vec<_>, _>>()?;
    let angle = table.optional("angle", |item| item.timed(goal))?;
    let is_driven = center.iter().chain(&angle).any(Timed::varies);
    let formulas = center.iter().chain(&angle).map(|part| part.0.clone()).collect();
    let motion = match table.get("density") {
        Some(item) if goal == Goal::Steady => {
            return Err(item.unsuited("makes the body free, which a steady case cannot have: give end_time in place of steady"));
        }
        Some(item) if is_driven => {
            return Err(item.unsuited(
                "makes the body free, but formulas of t prescribe its motion: keep one of the two",
            ));
        }
        Some(item) => Motion::free(item.positive()? / fluid_density),
        None if is_driven => Motion::prescribed_about(
            rotation.axis,
            move |time| std::array::from_fn(|d| center.get(d).map_or(0.0, |part| part.at(time))),
            move |time| angle.as_ref().map_or(0.0, |angle| angle.at(time).to_radians()),
        )
        .with_landmarks(landmarks(formulas, goal)),
        None => return Ok(None),
    };
    table.forbid(
        &["velocity"],
        "is for the surface of a body that stays in place: remove it, or the motion",
    )?;
    Ok(Some(motion))
}
