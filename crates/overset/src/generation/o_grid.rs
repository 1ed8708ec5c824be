//! The O-grid around a smooth loop: distribute the wall's nodes, and extrude them.

use std::f64::consts::TAU;
use std::sync::Arc;

use geometry::fitting::{CurvePoint, Placed};
use geometry::{Outline, Solid};
use grid_core::{Axis, Mapping, Point};

use super::distribution::distribute;
use super::extrusion::Extrusion;
use super::plan::{Fitted, FittedWall, Mass, Plan, RoundedCorner};
use crate::error::{AssemblyError, Cause, Remedy};
use crate::grid::Component;

/// Where a hollow has no room for the planned thickness, these fractions of it are tried.
const THICKNESS_FRACTIONS: [f64; 3] = [1.0, 0.9, 0.8];
/// The mapping of a smooth outline has a knot for every so many radians that the wall turns.
const MAPPING_TURN: f64 = 0.06;
/// In search of a spacing that would do, the spacing is multiplied by this, up to 8 times.
const FINER: f64 = 0.7;

/// The grid, or else the hollow that has no room for it.
pub(super) type Attempt = Result<Result<Fitted<2>, Hollow>, AssemblyError>;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hollow {
    position: Point<2>,
    /// The least that the overlap needs.
    thickness: f64,
}

/// The inside test of a wall, given as the corners of a polygon and as its outline.
type MakeSolid = fn(&[Point<2>], &Outline) -> Arc<dyn Solid<2>>;

/// An anticlockwise loop without corners, as functions of some parameter.
pub(super) struct Wall<'a> {
    pub(super) perimeter: f64,
    /// Points at most a given distance apart.
    pub(super) samples: &'a dyn Fn(f64) -> Vec<CurvePoint>,
    pub(super) at: &'a dyn Fn(f64) -> Point<2>,
    pub(super) is_rounded_at: &'a dyn Fn(f64) -> bool,
    /// The place and the radius of each that was rounded.
    pub(super) corners: &'a [(Point<2>, f64)],
    /// The shape that it stands for.
    pub(super) given: &'a Outline,
    pub(super) solid: MakeSolid,
    pub(super) mass: Mass,
}

impl Wall<'_> {
    pub(super) fn fit(&self, plan: &Plan<2>) -> Attempt {
        let (knots, cells, least_radius) = self.lay_knots(plan)?;
        let mut hollow = Hollow::default();
        for thickness in THICKNESS_FRACTIONS.map(|fraction| fraction * plan.thickness()) {
            match Extrusion::around(&knots, thickness) {
                Ok(extrusion) => {
                    let around = Axis::uniform(0.0, knots.len() as f64, cells)?;
                    let axes = [around, plan.layers(thickness, least_radius)?];
                    return self.fitted(extrusion, axes, plan).map(Ok);
                }
                Err(place) => hollow = Hollow { position: plan.frame.position(place), thickness },
            }
        }
        Ok(Err(hollow))
    }

    /// The points that the mapping passes through, the cells around, and the least radius of curvature.
    fn lay_knots(&self, plan: &Plan<2>) -> Result<(Vec<Point<2>>, usize, f64), AssemblyError> {
        let fan_distance = plan.fan_distance(self.perimeter / TAU);
        // A smooth outline keeps one mapping as the spacing falls, and so keeps the order.
        let coarsest = if self.corners.is_empty() { MAPPING_TURN * fan_distance } else { 0.0 };
        let spacing = plan.spacing.max(coarsest);
        let mut samples = (self.samples)(0.5 * spacing);
        let least_radius =
            samples.iter().map(|sample| sample.curvature).fold(0.0, f64::max).recip();
        // Rounded corners shrink with the spacing already.
        for sample in
            samples.iter_mut().filter(|s| s.curvature > 0.0 && (self.is_rounded_at)(s.parameter))
        {
            sample.curvature *= plan.thickness() / fan_distance;
        }
        let nodes = distribute(&samples, spacing, fan_distance, None)?;
        let knots: Vec<Point<2>> =
            nodes[..nodes.len() - 1].iter().map(|&at| (self.at)(at)).collect();
        let planned = (knots.len() as f64 * (spacing / plan.spacing)).round() as usize;
        Ok((knots, plan.options.cells_around.unwrap_or(planned), least_radius))
    }

    fn fitted(
        &self,
        extrusion: Extrusion,
        axes: [Axis; 2],
        plan: &Plan<2>,
    ) -> Result<Fitted<2>, AssemblyError> {
        let (Plan { name, frame, spacing, .. }, polygon) = (*plan, extrusion.wall());
        let of_shape = |error| AssemblyError::of_shape(name, error);
        let outline = Outline::polygon(&polygon).map_err(of_shape)?;
        let solid = Arc::new(Placed { frame, inner: (self.solid)(&polygon, &outline) });
        let grid = Component::shell(
            name.to_owned(),
            axes,
            Placed { frame, inner: extrusion },
            name,
            solid,
        );
        let corner = |&(position, radius): &(Point<2>, f64)| RoundedCorner {
            body: name.to_owned(),
            position: frame.position(position),
            radius,
        };
        let (position, deviation) = outline.furthest_from(self.given, spacing).unwrap_or_default();
        let wall = FittedWall {
            body: name.to_owned(),
            outline: outline.moved(frame).map_err(of_shape)?,
            deviation,
            position: frame.position(position),
            spacing,
            mass: self.mass,
            given: self.given.moved(frame).map_err(of_shape)?,
        };
        Ok(Fitted {
            grids: vec![grid.with_periodic(0)],
            corners: self.corners.iter().map(corner).collect(),
            wall: Some(wall),
        })
    }
}

/// If a hollow has no room for the grid, the error gives a spacing at which it has.
pub(super) fn fit_or_advise(
    plan: &Plan<2>,
    try_fit: &dyn Fn(&Plan<2>) -> Attempt,
) -> Result<Fitted<2>, AssemblyError> {
    try_fit(plan)?.map_err(|Hollow { position, thickness }| {
        let fits = |&scale: &f64| {
            let (spacing, host_spacing) = (scale * plan.spacing, scale * plan.host_spacing);
            matches!(try_fit(&Plan { spacing, host_spacing, ..*plan }), Ok(Ok(_)))
        };
        let scale = (1..=8).map(|times| FINER.powi(times)).find(fits);
        AssemblyError::Invalid {
            grid: plan.name.to_owned(),
            position: position.into(),
            cause: Cause::Concave { thickness },
            remedy: scale.map_or(Remedy::WiderHollow, |s| Remedy::Spacing(s * plan.host_spacing)),
        }
    })
}
