//! A plane shape given by points on its outline, checked to be a simple closed curve.

use std::sync::Arc;

use geometry::{BoundingBox, Smoothing};
use grid_core::Point;
use grid_core::vector::{cross, distance, sub};

use super::curve::{Curve, Rounding};
use super::polygon::Polygon;
use crate::error::{AssemblyError, require};
use crate::generation::o_grid::{self, Attempt, Wall};
use crate::generation::plan::{Fitted, Mass, Plan, Shape};
use crate::grid::Component;

#[derive(Debug)]
pub(crate) struct Outline {
    curve: Curve,
    /// The curve as straight edges, for inside tests and distances.
    polygon: Polygon,
    /// What the points mean, to measure the wall against.
    given: geometry::Outline,
}

impl Outline {
    pub(crate) fn new(name: &str, points: &[Point<2>]) -> Result<Self, AssemblyError> {
        for &x in points.as_flattened() {
            require(x.is_finite(), name, "coordinate of a point", x, "finite numbers")?;
        }
        let same = 1e-9 * BoundingBox::of(points.iter().copied()).diagonal();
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
        let given = geometry::Curve::polygon(&points)
            .map_err(|error| AssemblyError::of_shape(name, error))?;
        Ok(Self { curve, polygon, given: given.smoothed(Smoothing::Automatic).into() })
    }
}

impl Outline {
    fn try_fit(&self, plan: &Plan<2>) -> Attempt {
        let rounding =
            plan.options.corner_radius.map_or(Rounding::Spacing(plan.spacing), Rounding::Radius);
        let (curve, corners) = self.curve.rounded(rounding);
        let wall = Wall {
            perimeter: curve.perimeter(),
            samples: &|spacing| curve.samples(spacing),
            at: &|parameter| curve.at(parameter),
            is_rounded_at: &|parameter| curve.is_on_arc(parameter),
            corners: &corners,
            given: &self.given,
            mass: Mass::OfWall,
            solid: |corners, _| Arc::new(Polygon::new(corners)),
        };
        wall.fit(plan)
    }
}

impl Shape<2> for Outline {
    fn wall_points(&self, spacing: f64, _: &Component<2>) -> Vec<Point<2>> {
        self.curve.points(spacing)
    }

    fn clearance(&self, point: Point<2>) -> f64 {
        self.polygon.clearance(point)
    }

    fn fit(&self, plan: &Plan<2>) -> Result<Fitted<2>, AssemblyError> {
        o_grid::fit_or_advise(plan, &|plan| self.try_fit(plan))
    }
}
