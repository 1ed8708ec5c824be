//! The O-grid around a cylinder along z that spans the domain.

use grid_core::{Mapping, Point};

use super::plan::{Fitted, Plan, Shape};
use crate::error::{AssemblyError, require};
use crate::geometry::Cylinder;
use crate::grid::{Component, Geometry};

/// Coordinates: the angle, the distance from the wall, and z.
impl Mapping<3> for Cylinder {
    fn position(&self, [angle, n, z]: Point<3>) -> Point<3> {
        let [x, y] = self.section.position([angle, n]);
        [x, y, z]
    }

    fn coordinates(&self, [x, y, z]: Point<3>) -> Option<Point<3>> {
        self.section.coordinates([x, y]).map(|[angle, n]| [angle, n, z])
    }

    fn coordinate_gradients(&self, [angle, n, _]: Point<3>) -> [Point<3>; 3] {
        let [around, across] =
            self.section.coordinate_gradients([angle, n]).map(|[x, y]| [x, y, 0.0]);
        [around, across, [0.0, 0.0, 1.0]]
    }
}

impl Shape<3> for Cylinder {
    /// One section is enough: the gaps to other shapes are also measured from their side.
    fn wall_points(&self, spacing: f64, background: &Component<3>) -> Vec<Point<3>> {
        let span = &background.grid.axes()[2];
        self.section
            .outline(spacing)
            .map(|[x, y]| [x, y, span.low().midpoint(span.high())])
            .collect()
    }

    fn clearance(&self, [x, y, _]: Point<3>) -> f64 {
        Shape::clearance(&self.section, [x, y])
    }

    fn directions(&self) -> usize {
        2
    }

    fn fit(&self, plan: &Plan<3>) -> Result<Fitted<3>, AssemblyError> {
        let tilt = plan.frame.coordinate_gradients([0.0; 3])[2][2].min(1.0).acos();
        let upright = tilt < 1e-7 && plan.background.geometry == Geometry::Cartesian;
        require(upright, plan.name, "tilt", tilt, "a cylinder along z, in a Cartesian background")?;
        let [around, layers] = self.section.axes(plan)?;
        let axes = [around, layers, plan.background.grid.axes()[2].clone()];
        let o_grid = Component::o_grid(plan.name, *self, plan.frame, axes);
        let o_grid =
            if plan.background.periodic.contains(&2) { o_grid.with_periodic(2) } else { o_grid };
        Ok(Fitted { grids: vec![o_grid], corners: Vec::new() })
    }
}
