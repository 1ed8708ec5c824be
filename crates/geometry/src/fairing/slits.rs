//! Closing slits that are far narrower than a cell, in which no grid fits and next to nothing flows.

use grid_core::vector::distance;

use super::bends::{self, Bend, CUSP_TURN, Radii};
use crate::{Curve, Segment};

/// A slit is narrower than so many of a tip's radii: a quarter of a cell.
const WIDTH: f64 = 2.0;

pub(super) fn close(curve: &Curve, radii: &Radii) -> Curve {
    let width = |bend: &Bend, setback: f64| {
        let [before, after] = bend.widened(setback).map(|arc| curve.at(arc));
        distance(before, after)
    };
    let is_slit = |bend: &Bend| {
        let is_short = bend.span.end - bend.span.start < 2.0 * WIDTH * radii.tip;
        bend.tip.is_none() && bend.turn.abs() > CUSP_TURN && is_short
    };
    let mut patches: Vec<(std::ops::Range<f64>, Vec<Segment>)> = Vec::new();
    for bend in bends::find(curve, radii).iter().filter(|bend| is_slit(bend)) {
        let setbacks = (1..)
            .map(|k| 0.25 * radii.tip * f64::from(k))
            .take_while(|&setback| setback < 0.45 * curve.length());
        let Some(depth) =
            setbacks.take_while(|&setback| width(bend, setback) < WIDTH * radii.tip).last()
        else {
            continue;
        };
        let [from, to] = bend.widened(depth);
        let is_clear = patches
            .last()
            .is_none_or(|last| last.0.end < from && to < patches[0].0.start + curve.length());
        if is_clear {
            patches.push((from..to, vec![Segment::line(curve.at(from), curve.at(to))]));
        }
    }
    curve.spliced(&patches)
}
