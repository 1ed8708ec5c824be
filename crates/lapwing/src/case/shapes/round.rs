//! Circles, ellipses, spheres, ellipsoids and cylinders.

use grid_core::Point;
use overset::{AssemblyError, Body};

use super::{Kind, Setting, Shape, Shapes};
use crate::case::item::Item;
use crate::case::table::Table;
use crate::document::{Fault, Located};

pub(super) fn plane(table: &Table, setting: &Setting<2>, kind: Kind) -> Result<Shapes<2>, Located> {
    let center = table.required("center")?.vector(Item::start)?;
    read(table, setting, kind, center, |radii| {
        Ok(Body::ellipse(setting.name, center, radii)?.turned(setting.rotation.radians))
    })
}

pub(super) fn solid(table: &Table, setting: &Setting<3>, kind: Kind) -> Result<Shapes<3>, Located> {
    let (place, Setting { name, rotation, domain, .. }) = (table.required("center")?, setting);
    if kind == Kind::Cylinder {
        let ([x, y], [back, front]) = (place.vector(Item::start)?, domain.ranges[2]);
        let center = [x, y, back.midpoint(front)];
        return read(table, setting, kind, center, |radii| Body::cylinder(name, [x, y], radii[0]));
    }
    let center = place.vector(Item::start)?;
    read(table, setting, kind, center, |radii| {
        Ok(Body::ellipsoid(name, center, radii)?.turned_about(rotation.axis, rotation.radians))
    })
}

fn read<const D: usize>(
    table: &Table,
    setting: &Setting<D>,
    kind: Kind,
    center: Point<D>,
    solid: impl Fn(Point<D>) -> Result<Body<D>, AssemblyError>,
) -> Result<Shapes<D>, Located> {
    let radii = match kind {
        Kind::Ellipse | Kind::Ellipsoid => table.required("radii")?.vector(Item::positive)?,
        _ => [table.required("radius")?.positive()?; D],
    };
    let radii = radii.map(|radius| setting.scale * radius);
    let shape = Shape {
        solid: solid(radii).map_err(|error| table.origin().locate(Fault::refused(error)))?,
        center,
        middle: center,
        reach: radii.into_iter().fold(0.0, f64::max),
        girth: radii.into_iter().fold(f64::INFINITY, f64::min),
        kind,
    };
    Ok(Shapes { pieces: vec![(setting.name.to_owned(), shape)], v1: None, figure: None })
}
