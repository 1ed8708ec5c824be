//! Grids around round bodies, with every axis given by the caller.

use std::f64::consts::TAU;

use geometry::Frame;
use geometry::fitting::Cylinder;
use grid_core::{Axis, Point};

use super::body::{check_frame, ellipsoid};
use super::ellipsoid::caps;
use crate::error::{AssemblyError, require};
use crate::grid::Component;

impl Component<2> {
    /// An annulus whose inner circle is a wall. Its axes are the angle and the distance from that
    /// wall, so as a background its inner circle is the bottom side and its outer one the top.
    ///
    /// # Errors
    /// If the inner radius is not positive, the centre is not finite, or there are no cells.
    pub fn annulus(
        name: &str,
        center: Point<2>,
        radii: &Axis,
        cells_around: usize,
    ) -> Result<Self, AssemblyError> {
        let axes = [Axis::uniform(0.0, TAU, cells_around)?, from_wall(radii)?];
        let frame = check_frame(name, Frame::at(center))?;
        Ok(Self::o_grid(name, ellipsoid(name, [radii.low(); 2])?, frame, axes))
    }
}

impl Component<3> {
    /// Two stereographic caps around an ellipsoid, about the poles on its z axis. `layers` are the
    /// distances from the wall. `across` serves both coordinates along it, and must reach beyond
    /// ±1, which is the equator.
    ///
    /// # Errors
    /// If a radius is not positive, the frame is not finite, `layers` does not start at 0, or
    /// `across` does not reach beyond ±1.
    pub fn caps(
        name: &str,
        frame: Frame<3>,
        radii: Point<3>,
        layers: &Axis,
        across: &Axis,
    ) -> Result<[Self; 2], AssemblyError> {
        require(layers.low() == 0.0, name, "first layer", layers.low(), "0, which is the wall")?;
        let extent = across.high().min(-across.low());
        require(extent > 1.0, name, "extent of the caps", extent, "more than 1, the equator")?;
        let axes = [across.clone(), layers.clone(), across.clone()];
        Ok(caps(ellipsoid(name, radii)?, name, check_frame(name, frame)?, axes))
    }

    /// An [annulus](Component::annulus) extruded along z. `span` must end on sides of the domain.
    ///
    /// # Errors
    /// As for an annulus.
    pub fn cylinder(
        name: &str,
        [x, y]: Point<2>,
        radii: &Axis,
        cells_around: usize,
        span: &Axis,
    ) -> Result<Self, AssemblyError> {
        let axes = [Axis::uniform(0.0, TAU, cells_around)?, from_wall(radii)?, span.clone()];
        let cylinder = Cylinder { section: ellipsoid(name, [radii.low(); 2])? };
        Ok(Self::o_grid(name, cylinder, check_frame(name, Frame::at([x, y, 0.0]))?, axes))
    }
}

fn from_wall(radii: &Axis) -> Result<Axis, AssemblyError> {
    Ok(Axis::from_nodes(radii.nodes().iter().map(|radius| radius - radii.low()))?)
}
