//! The O-grid around an outline: round the corners, distribute the wall nodes, and extrude them.

use std::f64::consts::TAU;
use std::sync::Arc;

use grid_core::{Axis, Mapping, Point};

use super::distribution::distribute;
use super::extrusion::Extrusion;
use super::plan::{Fitted, Plan, RoundedCorner, Shape};
use crate::error::{AssemblyError, Cause, Remedy};
use crate::geometry::{Curve, Outline, Placed, Rounding};
use crate::grid::Component;

/// Where a hollow has no room for the planned thickness, these fractions of it are tried.
const THICKNESS_FRACTIONS: [f64; 3] = [1.0, 0.9, 0.8];
/// The mapping of a smooth outline has a knot for every so many radians that the wall turns.
const MAPPING_TURN: f64 = 0.06;
/// In search of a spacing that would do, the spacing is multiplied by this, up to 8 times.
const FINER: f64 = 0.7;

impl Outline {
    /// Fails with the place of the hollow that has no room, and the thickness that it needs.
    fn try_fit(&self, plan: &Plan<2>) -> Result<Result<Fitted<2>, (Point<2>, f64)>, AssemblyError> {
        let rounding =
            plan.options.corner_radius.map_or(Rounding::Spacing(plan.spacing), Rounding::Radius);
        let (curve, corners) = self.curve.rounded(rounding);
        let (wall, cells, least_radius) = lay_wall(&curve, corners.is_empty(), plan)?;
        let mut cramped = ([0.0; 2], 0.0);
        for thickness in THICKNESS_FRACTIONS.map(|fraction| fraction * plan.thickness()) {
            let extrusion = match Extrusion::around(&wall, thickness) {
                Ok(extrusion) => extrusion,
                Err(place) => {
                    cramped = (plan.frame.position(place), thickness);
                    continue;
                }
            };
            let solid = Placed { frame: plan.frame, inner: extrusion.wall() };
            let around = Axis::uniform(0.0, wall.len() as f64, cells)?;
            let axes = [around, plan.layers(thickness, least_radius)?];
            let mapping = Placed { frame: plan.frame, inner: extrusion };
            let grid =
                Component::shell(plan.name.to_owned(), axes, mapping, plan.name, Arc::new(solid));
            let report = |(corner, radius): (Point<2>, f64)| RoundedCorner {
                body: plan.name.to_owned(),
                position: plan.frame.position(corner),
                radius,
            };
            let corners = corners.into_iter().map(report).collect();
            return Ok(Ok(Fitted { grids: vec![grid.with_periodic(0)], corners }));
        }
        Ok(Err(cramped))
    }
}

/// The points that the mapping passes through, the cells around, and the least radius of curvature.
fn lay_wall(
    curve: &Curve,
    is_smooth: bool,
    plan: &Plan<2>,
) -> Result<(Vec<Point<2>>, usize, f64), AssemblyError> {
    let fan_distance = plan.fan_distance(curve.perimeter() / TAU);
    // A smooth outline keeps one mapping as the spacing falls, and so keeps the order.
    let spacing =
        if is_smooth { plan.spacing.max(MAPPING_TURN * fan_distance) } else { plan.spacing };
    let mut samples = curve.samples(0.5 * spacing);
    let least_radius = samples.iter().map(|sample| sample.curvature).fold(0.0, f64::max).recip();
    // Rounded corners shrink with the spacing already.
    for sample in samples.iter_mut().filter(|s| s.curvature > 0.0 && curve.is_on_arc(s.parameter)) {
        sample.curvature *= plan.thickness() / fan_distance;
    }
    let nodes = distribute(&samples, spacing, fan_distance, None)?;
    let wall: Vec<Point<2>> = nodes[..nodes.len() - 1].iter().map(|&at| curve.at(at)).collect();
    let planned = (wall.len() as f64 * (spacing / plan.spacing)).round() as usize;
    Ok((wall, plan.options.cells_around.unwrap_or(planned), least_radius))
}

impl Shape<2> for Outline {
    fn wall_points(&self, spacing: f64, _: &Component<2>) -> Vec<Point<2>> {
        self.curve.points(spacing)
    }

    fn clearance(&self, point: Point<2>) -> f64 {
        self.polygon.clearance(point)
    }

    fn fit(&self, plan: &Plan<2>) -> Result<Fitted<2>, AssemblyError> {
        self.try_fit(plan)?.map_err(|(place, thickness)| {
            let fits = |&scale: &f64| {
                let (spacing, host_spacing) = (scale * plan.spacing, scale * plan.host_spacing);
                matches!(self.try_fit(&Plan { spacing, host_spacing, ..*plan }), Ok(Ok(_)))
            };
            let scale = (1..=8).map(|times| FINER.powi(times)).find(fits);
            AssemblyError::Invalid {
                grid: plan.name.to_owned(),
                position: place.into(),
                cause: Cause::Concave { thickness },
                remedy: scale
                    .map_or(Remedy::WiderHollow, |s| Remedy::Spacing(s * plan.host_spacing)),
            }
        })
    }
}
