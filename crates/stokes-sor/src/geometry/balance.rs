//! The integrability condition (2.3) on the whole region.
//!
//! The method never imposes it: a net inflow would quietly become a constant divergence d.

use grid_core::{MassBalance, quadrature};

use super::boundary::{FaceKind, sample};
use super::{Boundary, Layout};
use crate::error::Error;

/// `driven_speed` is that of the flow which the body force could drive.
pub(crate) fn check_mass_balance(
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
            // Where the boundaries cross within a face, part of an interface is physical.
            let neighbours = faces.iter().filter(|other| {
                other.outward == face.outward
                    && other.nodes.iter().any(|node| face.nodes.contains(node))
            });
            let is_interface = matches!(face.kind, FaceKind::Interface);
            let velocity = [face]
                .into_iter()
                .chain(neighbours.take_while(|_| is_interface))
                .find_map(|f| match &f.kind {
                    FaceKind::Velocity(velocity) => Some(velocity),
                    _ => None,
                });
            let Some(velocity) = velocity.filter(|velocity| !velocity.is_zero()) else { continue };
            let outflow = |share: f64| {
                let position = face.point(layout, share);
                if !counts(position) {
                    return Ok(0.0);
                }
                let ([u, v], [nx, ny]) =
                    (sample(velocity, domain, position)?, face.normal(layout, position));
                Ok::<_, Error>(u * nx + v * ny)
            };
            let length = face.length(layout);
            balance.add(length * quadrature::integrate(outflow, [0.0, 1.0])?);
            let [u, v] = velocity.at(face.point(layout, 0.5), 0.0);
            balance.allow_rounding(driven_speed.max(u.hypot(v)), length);
        }
    }
    Ok(balance.check()?)
}
