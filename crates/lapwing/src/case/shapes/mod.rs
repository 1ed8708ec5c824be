//! The shapes of bodies, which are all that differs between cases in 2D and in 3D.

mod figure;
mod files;
mod formula;
mod kind;
mod naca;
mod outline;
mod round;
mod shape;

use grid_core::Point;
use overset::Frame;

use super::rotation::Rotation;
use super::table::Table;
use crate::document::Located;
pub(crate) use figure::Figure;
pub(crate) use kind::Kind;
pub(super) use kind::body_table;
pub(crate) use shape::Shape;
pub(super) use shape::{Setting, Shapes};

pub(super) struct Space<const D: usize> {
    pub(super) shapes: fn(&Table, &Setting<D>) -> Result<Shapes<D>, Located>,
    pub(super) frame: fn(Point<D>, Rotation) -> Frame<D>,
}

pub(super) const PLANE: Space<2> = Space {
    shapes: |table, setting| match Kind::read::<2>(table)? {
        kind @ (Kind::Circle | Kind::Ellipse) => round::plane(table, setting, kind),
        kind => outline::read(table, setting, kind),
    },
    frame: |center, rotation| Frame::at(center).turned(rotation.radians),
};
pub(super) const SOLID: Space<3> = Space {
    shapes: |table, setting| round::solid(table, setting, Kind::read::<3>(table)?),
    frame: |center, rotation| Frame::at(center).turned_about(rotation.axis, rotation.radians),
};
