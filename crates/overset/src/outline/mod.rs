//! Bodies given by points on their outline.

mod curve;
mod polygon;
mod ribbon;
mod spline;

use std::f64::consts::TAU;
use std::sync::Arc;

use grid_core::vector::{cross, distance, sub};
use grid_core::{Axis, Mapping, Point};

use crate::bounds::Bounds;
use crate::error::require;
use crate::frame::Placed;
use crate::shapes::{Fitted, Plan, Shape, distribute};
use crate::{AssemblyError, Cause, Component, Remedy, RoundedCorner};
use curve::{Curve, Rounding};
use polygon::Polygon;
use ribbon::Ribbon;

/// Where a hollow has no room for the planned thickness, these fractions of it are tried.
const THICKNESS_FRACTIONS: [f64; 3] = [1.0, 0.9, 0.8];
/// The mapping of a smooth outline has a knot for every so many radians that the wall turns.
const MAPPING_TURN: f64 = 0.06;
/// In search of a spacing that would do, the spacing is multiplied by this, up to 8 times.
const FINER: f64 = 0.7;

#[derive(Debug)]
pub(crate) struct Outline {
    curve: Curve,
    polygon: Polygon,
}

impl Outline {
    pub(crate) fn new(name: &str, points: &[Point<2>]) -> Result<Self, AssemblyError> {
        for &x in points.as_flattened() {
            require(x.is_finite(), name, "coordinate of a point", x, "finite numbers")?;
        }
        let same = 1e-9 * Bounds::of(points.iter().copied()).diagonal();
        let mut points = points.to_vec();
        points.dedup_by(|a, b| distance(*a, *b) <= same);
        if let [first, .., last] = points[..]
            && distance(first, last) <= same
        {
            points.pop();
        }
        let count = points.len();
        require(count >= 3, name, "number of distinct points", count as f64, "3 or more")?;
        let simple = |polygon: Polygon| match polygon.self_crossing() {
            Some(at) => {
                Err(AssemblyError::SelfCrossing { body: name.to_owned(), position: at.into() })
            }
            None => Ok(polygon),
        };
        simple(Polygon::new(&points))?;
        let from_first = |k: usize| sub(points[k], points[0]);
        let area = 0.5 * (2..count).map(|k| cross(from_first(k - 1), from_first(k))).sum::<f64>();
        require(area.abs() > same * same * 1e9, name, "area", area, "points that enclose an area")?;
        if area < 0.0 {
            points[1..].reverse();
        }
        let curve = Curve::through(&points);
        let polygon = simple(Polygon::new(&curve.points(f64::INFINITY)))?;
        Ok(Self { curve, polygon })
    }

    /// Fails with the place of the hollow that has no room, and the thickness that it needs.
    fn try_fit(&self, plan: &Plan<2>) -> Result<Result<Fitted<2>, (Point<2>, f64)>, AssemblyError> {
        let rounding =
            plan.options.corner_radius.map_or(Rounding::Spacing(plan.spacing), Rounding::Radius);
        let (curve, corners) = self.curve.rounded(rounding);
        let (wall, cells, least_radius) = lay_wall(&curve, corners.is_empty(), plan)?;
        let mut cramped = ([0.0; 2], 0.0);
        for thickness in THICKNESS_FRACTIONS.map(|fraction| fraction * plan.thickness()) {
            let ribbon = match Ribbon::around(&wall, thickness) {
                Ok(ribbon) => ribbon,
                Err(place) => {
                    cramped = (plan.frame.position(place), thickness);
                    continue;
                }
            };
            let solid = Placed { frame: plan.frame, inner: ribbon.wall() };
            let around = Axis::uniform(0.0, wall.len() as f64, cells)?;
            let axes = [around, plan.layers(thickness, least_radius)?];
            let mapping = Placed { frame: plan.frame, inner: ribbon };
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
    let fan = plan.fan(curve.perimeter() / TAU);
    // A smooth outline keeps one mapping as the spacing falls, and so keeps the order.
    let spacing = if is_smooth { plan.spacing.max(MAPPING_TURN * fan) } else { plan.spacing };
    let mut samples = curve.samples(0.5 * spacing);
    let least_radius = samples.iter().map(|sample| sample.curvature).fold(0.0, f64::max).recip();
    // Rounded corners shrink with the spacing already.
    for sample in samples.iter_mut().filter(|s| s.curvature > 0.0 && curve.is_on_arc(s.parameter)) {
        sample.curvature *= plan.thickness() / fan;
    }
    let nodes = distribute(&samples, spacing, fan, None)?;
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
