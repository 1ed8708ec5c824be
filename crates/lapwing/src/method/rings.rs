//! The annuli and holes by which `stokes-sor` takes circles.

use std::f64::consts::{SQRT_2, TAU};

use super::limit::Limit;
use crate::case::{Body, ParsedCase};

/// In cells of the background: how far a ring reaches past the corners of its hole, at least and
/// where there is room.
const OVERLAPS: [f64; 2] = [1.5, 4.0];
/// Where there is room, half the side of a hole is so many radii.
const HOLE: f64 = 1.5;

pub(super) struct Ring {
    pub(super) radii: [f64; 2],
    /// Across and around.
    pub(super) cells: [usize; 2],
    /// Half the side of the square that is cut from the background.
    pub(super) hole: f64,
}

/// Rings that touch neither a side nor each other. Refinement only multiplies their cells.
pub(super) fn around_bodies<const D: usize>(case: &ParsedCase<D>) -> Result<Vec<Ring>, Limit> {
    let spacing = case.domain.unrefined().spacings().into_iter().fold(0.0, f64::max);
    // The edges of a hole move by up to half a cell, onto grid lines.
    let outer_for = |hole: f64, overlap: f64| SQRT_2 * (hole + 0.5 * spacing) + overlap * spacing;
    let ring = |body: &Body<D>| {
        let radius = body.shape.reach;
        let (least_hole, room) = (radius + spacing, room(case, body));
        let needed = outer_for(least_hole, OVERLAPS[0]) - radius;
        if room < needed {
            return Err(Limit::Crowded { body: body.name.clone(), needed, found: room.max(0.0) });
        }
        let outer = outer_for(least_hole.max(HOLE * radius), OVERLAPS[1]).min(radius + room);
        let hole = least_hole.max((outer - OVERLAPS[1] * spacing) / SQRT_2 - 0.5 * spacing);
        let across = ((outer - radius) / (0.5 * spacing).min(radius / 8.0)).ceil() as usize;
        let around = body
            .cells
            .unwrap_or(8 * (TAU * radius / spacing / 4.0).clamp(4.0, 1e15).ceil() as usize);
        // An edge midway between two grid lines must move outward on both sides of the body.
        let hole = hole + 1e-6 * spacing;
        let refined = |cells: usize| (cells as f64 * case.domain.refinement).round() as usize;
        Ok(Ring { radii: [radius, outer], cells: [refined(across), refined(around)], hole })
    };
    case.bodies.iter().map(ring).collect()
}

/// Nearly all of the gap to the nearest side, or half of that to the nearest body.
fn room<const D: usize>(case: &ParsedCase<D>, body: &Body<D>) -> f64 {
    let (center, radius) = (body.shape.center, body.shape.reach);
    let to_sides = (0..D).flat_map(|d| {
        case.domain.ranges[d]
            .into_iter()
            .zip([1.0, -1.0])
            .map(move |(end, sign)| sign * (center[d] - end) - radius)
    });
    let to_bodies = case.bodies.iter().filter(|other| other.name != body.name).map(|other| {
        let distance =
            (0..D).map(|d| (other.shape.center[d] - center[d]).powi(2)).sum::<f64>().sqrt();
        0.5 * (distance - radius - other.shape.reach)
    });
    0.98 * to_sides.chain(to_bodies).fold(f64::INFINITY, f64::min)
}
