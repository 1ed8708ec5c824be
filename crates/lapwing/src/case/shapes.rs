//! The shapes of bodies, which are all that differs between cases in 2D and in 3D.

use grid_core::{Mapping, Point};
use overset::{AssemblyError, Body, Frame};

use super::item::Item;
use super::rotation::Rotation;
use super::table::{Either, Table};
use super::{keys, naca};
use crate::document::{Fault, Located};
use crate::text;

#[derive(Clone)]
pub(crate) struct Shape<const D: usize> {
    pub(crate) solid: Body<D>,
    /// The point that torques are taken about.
    pub(crate) center: Point<D>,
    /// The middle and the radius of a ball around it, or around a cylinder's section.
    pub(crate) middle: Point<D>,
    pub(crate) reach: f64,
    /// Its least radius, or for an outline twice the area over the perimeter.
    pub(crate) girth: f64,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Circle,
    Ellipse,
    Outline,
    Sphere,
    Ellipsoid,
    Cylinder,
}

pub(super) struct Space<const D: usize> {
    pub(super) shape: fn(&Table, &str, Rotation) -> Result<Shape<D>, Located>,
    pub(super) frame: fn(Point<D>, Rotation) -> Frame<D>,
}

pub(super) const PLANE: Space<2> = Space {
    shape: plane_shape,
    frame: |center, rotation| Frame::at(center).turned(rotation.radians),
};
pub(super) const SOLID: Space<3> = Space {
    shape: solid_shape,
    frame: |center, rotation| Frame::at(center).turned_about(rotation.axis, rotation.radians),
};

const SIZE_KEYS: [&str; 5] = ["radius", "radii", "file", "naca", "scale"];
const KINDS: [(&str, Kind); 6] = [
    ("circle", Kind::Circle),
    ("ellipse", Kind::Ellipse),
    ("outline", Kind::Outline),
    ("sphere", Kind::Sphere),
    ("ellipsoid", Kind::Ellipsoid),
    ("cylinder", Kind::Cylinder),
];

/// The table of a body. An unknown shape is refused first, since it explains any unknown keys.
pub(super) fn body_table<'a>(item: &Item<'a>) -> Result<Table<'a>, Located> {
    item.peek("shape").map(|shape| shape.word(&KINDS)).transpose()?;
    item.table(keys::BODY)
}

/// The kind of a body, once it is known to have only the keys of that kind.
fn kind<const D: usize>(table: &Table) -> Result<Kind, Located> {
    let item = table.required("shape")?;
    let kind = item.word(&KINDS)?;
    let (dimensions, own): (usize, &[&str]) = match kind {
        Kind::Circle => (2, &["radius"]),
        Kind::Ellipse => (2, &["radii"]),
        Kind::Outline => (2, &["file", "naca", "scale"]),
        Kind::Sphere | Kind::Cylinder => (3, &["radius"]),
        Kind::Ellipsoid => (3, &["radii"]),
    };
    if dimensions != D {
        let choices =
            if D == 2 { "circle, ellipse or outline" } else { "sphere, ellipsoid or cylinder" };
        return Err(item
            .instead_of(format!("a shape in {dimensions}D, and the domain is in {D}D"), choices));
    }
    let foreign: Vec<_> = SIZE_KEYS.into_iter().filter(|key| !own.contains(key)).collect();
    let listed = text::listed(own.iter().copied(), "and");
    table.forbid(
        &foreign,
        &format!("is not a key of this shape, which takes {listed}: remove it"),
    )?;
    if kind == Kind::Cylinder {
        table.forbid(&["angle", "axis"], "cannot rotate a cylinder, which spans z: remove it")?;
    }
    Ok(kind)
}

fn center<const D: usize>(item: &Item) -> Result<Point<D>, Located> {
    item.vector(Item::start)
}

fn radii<const D: usize>(table: &Table, kind: Kind) -> Result<Point<D>, Located> {
    match kind {
        Kind::Ellipse | Kind::Ellipsoid => table.required("radii")?.vector(Item::positive),
        _ => Ok([table.required("radius")?.positive()?; D]),
    }
}

fn largest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(0.0, f64::max)
}

/// The shape of a solid that has these radii about its centre.
fn rounded<const D: usize>(
    solid: Body<D>,
    center: Point<D>,
    radii: Point<D>,
    kind: Kind,
) -> Shape<D> {
    let girth = radii.into_iter().fold(f64::INFINITY, f64::min);
    Shape { solid, center, middle: center, reach: largest(radii), girth, kind }
}

fn plane_shape(table: &Table, name: &str, rotation: Rotation) -> Result<Shape<2>, Located> {
    let kind = kind::<2>(table)?;
    if kind == Kind::Outline {
        return outline(table, name, rotation);
    }
    let (center, radii) = (center(&table.required("center")?)?, radii(table, kind)?);
    let solid = Body::ellipse(name, center, radii)
        .map_err(|error| table.origin().locate(Fault::refused(error)))?;
    Ok(rounded(solid.turned(rotation.radians), center, radii, kind))
}

fn solid_shape(table: &Table, name: &str, rotation: Rotation) -> Result<Shape<3>, Located> {
    let kind = kind::<3>(table)?;
    let (place, radii) = (table.required("center")?, radii(table, kind)?);
    let (center, solid) = if kind == Kind::Cylinder {
        let [x, y] = center(&place)?;
        ([x, y, 0.0], Body::cylinder(name, [x, y], radii[0]))
    } else {
        let center = center(&place)?;
        (
            center,
            Body::ellipsoid(name, center, radii)
                .map(|body| body.turned_about(rotation.axis, rotation.radians)),
        )
    };
    let solid = solid.map_err(|error| table.origin().locate(Fault::refused(error)))?;
    Ok(rounded(solid, center, radii, kind))
}

fn outline(table: &Table, name: &str, rotation: Rotation) -> Result<Shape<2>, Located> {
    let center = table.optional("center", center)?.unwrap_or([0.0; 2]);
    let scale = table.optional("scale", Item::positive)?.unwrap_or(1.0);
    let (item, points) = match table.either("file", "naca")? {
        Either::First(item) => (item.clone(), points_in_file(&item)?),
        Either::Second(item) => {
            let digits = item.text().ok().and_then(naca::four_digit);
            (
                item.clone(),
                digits.ok_or_else(|| {
                    item.unsuited(
                        "must be the four digits of an aerofoil, such as \"2412\" or \"0012\"",
                    )
                })?,
            )
        }
    };
    let scaled: Vec<_> = points.iter().map(|point| point.map(|x| scale * x)).collect();
    // A fault is sought again in the points as written, to give its place in the file's own numbers.
    let solid = Body::outline(name, center, &scaled)
        .map_err(|error| Body::outline(name, center, &points).err().unwrap_or(error))
        .map_err(|error: AssemblyError| item.fail(Fault::refused(error)))?;
    let mean =
        [0, 1].map(|d| scaled.iter().map(|point| point[d]).sum::<f64>() / scaled.len() as f64);
    let reach = largest(scaled.iter().map(|[x, y]| (x - mean[0]).hypot(y - mean[1])));
    let edges = scaled.iter().zip(scaled.iter().cycle().skip(1));
    let area: f64 = edges.clone().map(|(a, b)| 0.5 * (a[0] - b[0]) * (a[1] + b[1])).sum();
    let girth =
        2.0 * area.abs() / edges.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum::<f64>();
    let middle = (PLANE.frame)(center, rotation).position(mean);
    Ok(Shape {
        solid: solid.turned(rotation.radians),
        center,
        middle,
        reach,
        girth,
        kind: Kind::Outline,
    })
}

fn points_in_file(item: &Item) -> Result<Vec<Point<2>>, Located> {
    let beside_case = |name: &str| item.scope.path().with_file_name("").join(name);
    let written = item.text()?;
    // A case from Windows may part its folders by backslashes.
    let path = Some(beside_case(written))
        .filter(|path| path.exists())
        .unwrap_or_else(|| beside_case(&written.replace('\\', "/")));
    let points = flow_io::read_outline(path).map_err(|error| item.fail(Fault::refused(error)))?;
    let bytes: Vec<u8> =
        points.as_flattened().iter().flat_map(|x| (x + 0.0).to_le_bytes()).collect();
    item.note(format!("{} points with the checksum {:08x}", points.len(), crc32fast::hash(&bytes)));
    Ok(points)
}
