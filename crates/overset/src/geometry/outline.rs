//! A plane shape given by points on its outline, checked to be a simple closed curve.

use grid_core::Point;
use grid_core::vector::{cross, distance, sub};

use super::{BoundingBox, Curve, Polygon};
use crate::error::{AssemblyError, require};

#[derive(Debug)]
pub(crate) struct Outline {
    pub(crate) curve: Curve,
    /// The curve as straight edges, for inside tests and distances.
    pub(crate) polygon: Polygon,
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
        Ok(Self { curve, polygon })
    }
}
