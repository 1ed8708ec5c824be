//! The O-grid around a cylinder along z that spans the domain.

use geometry::fitting::Cylinder;
use grid_core::{Mapping, Point};

use super::ellipsoid;
use super::plan::{Fitted, Plan, Shape};
use crate::error::{AssemblyError, require};
use crate::grid::{Component, Geometry};

impl Shape<3> for Cylinder {
    /// One section is enough: the gaps to other shapes are also measured from their side.
    fn wall_points(&self, spacing: f64, background: &Component<3>) -> Vec<Point<3>> {
        let span = &background.grid.axes()[2];
        ellipsoid::wall_points(&self.section, spacing)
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
        let [around, layers] = ellipsoid::axes(&self.section, plan)?;
        let axes = [around, layers, plan.background.grid.axes()[2].clone()];
        let o_grid = Component::o_grid(plan.name, *self, plan.frame, axes);
        let o_grid =
            if plan.background.periodic.contains(&2) { o_grid.with_periodic(2) } else { o_grid };
        Ok(Fitted::exact(vec![o_grid]))
    }
}
