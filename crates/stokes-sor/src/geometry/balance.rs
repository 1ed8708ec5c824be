//! The integrability condition (2.3) on the whole region.
//!
//! The method never imposes it: a net inflow would quietly become a constant divergence d.

use grid_core::{Condition, MassBalance, Problem, VectorField, quadrature};

use super::boundary::{Face, FaceKind, sample};
use super::{Boundary, Layout};
use crate::error::Error;

/// A face that another boundary may cross is integrated in this many pieces.
const PIECES: u32 = 16;

/// `driven_speed` is that of the flow which the body force could drive.
pub(crate) fn check_mass_balance(
    problem: &Problem<2>,
    layouts: &[Layout],
    boundary: &Boundary,
    driven_speed: f64,
) -> Result<(), Error> {
    let mut balance = MassBalance::default();
    for (domain, (layout, faces)) in layouts.iter().zip(&boundary.faces).enumerate() {
        // A boundary that several domains share counts for the first of them.
        let counts = |position| {
            layouts[..domain].iter().all(|earlier| earlier.depth(position) < 0.0)
                && layouts[domain + 1..].iter().all(|later| later.depth(position) <= 0.0)
        };
        for face in faces {
            let Some(velocity) = velocity_where_physical(problem, face, faces) else { continue };
            let outflow = |fraction: f64| {
                let position = face.point(layout, fraction);
                if !counts(position) {
                    return Ok(0.0);
                }
                let ([u, v], [nx, ny]) =
                    (sample(velocity, domain, position)?, face.normal(layout, position));
                Ok::<_, Error>(u * nx + v * ny)
            };
            let (length, middle) = (face.length(layout), face.point(layout, 0.5));
            let is_near = |(other, layout): (usize, &Layout)| {
                let distance = layout.depth(middle).abs();
                other != domain && distance > 0.0 && distance < length
            };
            let may_be_crossed = layouts.iter().enumerate().any(is_near);
            let pieces = if may_be_crossed { PIECES } else { 1 };
            for piece in 0..pieces {
                let fractions = [piece, piece + 1].map(|k| f64::from(k) / f64::from(pieces));
                balance.add(length * quadrature::integrate(outflow, fractions)?);
            }
            let [u, v] = if counts(middle) { sample(velocity, domain, middle)? } else { [0.0; 2] };
            balance.allow_rounding(driven_speed.max(u.hypot(v)), length);
            // A corner can poke through between two samples, of which a piece has four or more.
            if may_be_crossed {
                balance.allow(u.hypot(v) * length / f64::from(4 * PIECES));
            }
        }
    }
    Ok(balance.check()?)
}

/// Where boundaries cross within a face, part of an interface is physical. It continues its
/// neighbour along the edge, or else has the default condition.
fn velocity_where_physical<'a>(
    problem: &'a Problem<2>,
    face: &'a Face,
    all: &'a [Face],
) -> Option<&'a VectorField<2>> {
    let is_physical = |other: &&Face| !matches!(other.kind, FaceKind::Interface);
    let adjoins = |other: &&Face| {
        other.outward == face.outward && other.nodes.iter().any(|node| face.nodes.contains(node))
    };
    let physical = [face].into_iter().chain(all.iter().filter(adjoins)).find(is_physical);
    match (physical.map(|face| &face.kind), problem.default_condition()) {
        (Some(FaceKind::Velocity(velocity)), _) | (None, Condition::Velocity(velocity)) => {
            Some(velocity)
        }
        _ => None,
    }
}
