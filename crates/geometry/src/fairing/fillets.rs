//! Arcs in place of corners.

use grid_core::Point;
use grid_core::vector::{distance, signed_angle};

use super::bends::{Bend, Radii, blend};
use crate::Curve;
use crate::curve::root;

/// A fillet leaves so many of a tip's radii to the tip.
const TIP_ROOM: f64 = 2.0;

/// Rounds every bend but the tips, and adds the place and the radius of each to `corners`.
pub(super) fn round(
    curve: &Curve,
    bends: &[Bend],
    radii: &Radii,
    corners: &mut Vec<(Point<2>, f64)>,
) -> Curve {
    let wanted: Vec<f64> = bends.iter().map(|bend| setback(curve, bend, radii)).collect();
    let mut patches = Vec::new();
    for (k, bend) in bends.iter().enumerate().filter(|(_, bend)| bend.tip.is_none()) {
        // Neighbours that want more than the edge between them share it in proportion.
        let others = [k + bends.len() - 1, k + 1].map(|k| wanted[k % bends.len()]);
        let fits = [0, 1].map(|side| bend.room[side] / (wanted[k] + others[side]));
        let setback = wanted[k] * fits[0].min(fits[1]).min(1.0);
        let [from, to] = bend.widened(setback);
        patches.push((
            from..to,
            vec![blend([from, to].map(|arc| curve.at(arc)), tangents(curve, bend, setback))],
        ));
        corners.push((bend.position(curve), radius(curve, bend, setback)));
    }
    curve.spliced(&patches)
}

/// Those of the loop where a fillet would leave it and join it.
fn tangents(curve: &Curve, bend: &Bend, setback: f64) -> [Point<2>; 2] {
    bend.widened(setback.max(curve.hair())).map(|arc| curve.tangent(arc))
}

/// That of the arc that a setback gives. A step, whose turns cancel, gets that of its two halves.
fn radius(curve: &Curve, bend: &Bend, setback: f64) -> f64 {
    let [from, to] = bend.widened(setback).map(|arc| curve.at(arc));
    let ([leaving, arriving], chord) =
        (tangents(curve, bend, setback), grid_core::vector::sub(to, from));
    let [first, last] = [signed_angle(leaving, chord), signed_angle(chord, arriving)];
    let half_turn = (0.5 * (first + last).abs()).max((first - last).abs());
    distance(from, to) / (2.0 * half_turn.clamp(1e-9, std::f64::consts::FRAC_PI_2).sin())
}

/// The setback that a bend would have if there were room.
fn setback(curve: &Curve, bend: &Bend, radii: &Radii) -> f64 {
    if let Some(tip) = bend.tip {
        return TIP_ROOM * tip.radius;
    }
    let is_step = bend.turn.abs() < 0.5 && bend.span.end > bend.span.start;
    let wanted =
        if bend.turn > 0.0 && !is_step { radii.chosen.unwrap_or(radii.tip) } else { radii.hollow };
    let least = if radii.chosen.is_some() { 10.0 * curve.hair() } else { radii.setback };
    let (most, excess) =
        (bend.room[0].min(bend.room[1]), |setback| radius(curve, bend, setback) - wanted);
    let mut last = None;
    for setback in std::iter::successors(Some(least), |setback| Some(2.0 * setback)) {
        let setback = setback.min(most.max(least));
        match (excess(setback), last) {
            (above, Some((short, below))) if above >= 0.0 => {
                return root(excess, [short, setback], [below, above]);
            }
            (below, _) if below < 0.0 && setback < most => last = Some((setback, below)),
            _ => return setback,
        }
    }
    least
}
