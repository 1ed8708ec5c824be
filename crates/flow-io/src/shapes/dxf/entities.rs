//! The line that each entity draws.

use std::f64::consts::TAU;

use geometry::{BoundingBox, Segment};
use grid_core::Point;
use grid_core::vector::{axpy, sub};

use super::record::Record;
use super::spline;
use crate::shapes::affine::Affine;
use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::SEGMENTS;
use crate::shapes::notes::Notes;
use crate::shapes::stroke::Stroke;

/// Slopes out of the plane below this are rounding.
const FLAT: f64 = 1e-6;
/// An arc of a smaller bulge is its chord, but for less than the rounding of its far centre.
const LEAST_BULGE: f64 = 1e-8;
const FLATTEN: &str = "export a plane section, or flatten the drawing onto the xy plane";

/// A point of a polyline, and the tangent of a quarter of the angle of the arc that leaves it.
type Vertex = (Point<2>, f64);

/// `rest` holds the vertices that follow an old polyline.
pub(super) fn stroke(entity: &Record, rest: &[Record], notes: &mut Notes) -> Result<Stroke, Fault> {
    let stroke = match entity.kind {
        "LINE" => Stroke::of(vec![Segment::line(entity.point(10)?, entity.point(11)?)]),
        "CIRCLE" | "ARC" => {
            let radius = entity.number(40)?;
            if radius < 0.0 {
                return Err(Fault::malformed("the radius is negative"));
            }
            let angles = if entity.kind == "ARC" {
                [entity.number(50)?, entity.number(51)?]
            } else {
                [0.0, 360.0]
            };
            arc(entity.point(10)?, [[radius, 0.0], [0.0, radius]], angles.map(f64::to_radians))
                .mapped(plane(entity)?)
        }
        "ELLIPSE" => {
            // Its centre and axis are in world coordinates, and only its sense follows the normal.
            let ([x, y], ratio) = (entity.point(11)?, entity.number(40)? * plane(entity)?.0[0]);
            let angles = [entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?];
            arc(entity.point(10)?, [[x, y], [-ratio * y, ratio * x]], angles)
        }
        "LWPOLYLINE" => light_polyline(entity, notes)?,
        "POLYLINE" => old_polyline(entity, rest, notes)?,
        "SPLINE" => spline::stroke(entity, notes)?,
        kind => return Err(refusal(kind)),
    };
    let heights = match entity.kind {
        "LINE" => vec![entity.number_or(30, 0.0)?, entity.number_or(31, 0.0)?],
        "SPLINE" => [entity.numbers(30)?, entity.numbers(31)?].concat(),
        "POLYLINE" if entity.integer(70)? & 8 != 0 => {
            vertices(rest).map(|vertex| vertex.number_or(30, 0.0)).collect::<Result<_, _>>()?
        }
        _ => vec![entity.number_or(38, entity.number_or(30, 0.0)?)?],
    };
    let size = BoundingBox::of(
        stroke.segments.iter().flat_map(|segment| [0.0, 0.5, 1.0].map(|t| segment.at(t))),
    )
    .diagonal();
    if heights.iter().any(|z| (z - heights[0]).abs() > FLAT * size) {
        return Err(Fault::unsupported(format!("a 3D {}", entity.kind), FLATTEN));
    }
    if heights.first().is_some_and(|z| z.abs() > FLAT * size) {
        notes.holds(entity.line, "a line off the plane z = 0", "was projected onto it");
    }
    Ok(stroke)
}

fn refusal(kind: &str) -> Fault {
    let remedy = match kind {
        "3DFACE" | "3DSOLID" | "BODY" | "MESH" | "HELIX" => FLATTEN,
        _ if kind.ends_with("SURFACE") => FLATTEN,
        "IMAGE" | "OLE2FRAME" => "delete it, or put it on a frozen layer",
        _ if kind.ends_with("UNDERLAY") => "delete it, or put it on a frozen layer",
        _ => "explode it into lines, arcs and splines, or put it on a frozen layer",
    };
    Fault::unsupported(format!("the entity {}", quoted(kind)), remedy)
}

/// From an entity's own coordinates to the world's. Seen from below, x runs the other way.
pub(super) fn plane(entity: &Record) -> Result<Affine, Fault> {
    let ([x, y], z) = (entity.point_or_origin(210)?, entity.number_or(230, 1.0)?);
    if x.hypot(y) > FLAT * z.abs() {
        return Err(Fault::unsupported(
            format!("a 3D {}, tilted out of the xy plane,", entity.kind),
            FLATTEN,
        ));
    }
    Ok(Affine::scaling([if z < 0.0 { -1.0 } else { 1.0 }, 1.0]))
}

/// From the first angle, the way that the second axis lies.
fn arc(center: Point<2>, axes: [Point<2>; 2], [from, to]: [f64; 2]) -> Stroke {
    // A whole turn is often written to six digits.
    let turns = (to - from) / TAU;
    if turns.round() != 0.0 && (turns - turns.round()).abs() < 1e-6 {
        return Stroke::ellipse(center, axes);
    }
    Stroke::of(Segment::arc(center, axes, [from, from + (to - from).rem_euclid(TAU)]))
}

fn light_polyline(entity: &Record, notes: &mut Notes) -> Result<Stroke, Fault> {
    let mut vertices: Vec<Vertex> =
        entity.points(10)?.into_iter().map(|point| (point, 0.0)).collect();
    let (mut seen, stated) = (0_usize, entity.number_or(90, vertices.len() as f64)?);
    if stated != vertices.len() as f64 {
        return Err(Fault::malformed(format!(
            "the polyline has {} of its {stated} vertices",
            vertices.len()
        )));
    }
    for group in &entity.groups {
        match group.code {
            10 => seen += 1,
            42 if seen > 0 => vertices[seen - 1].1 = group.number()?,
            40 | 41 | 43 if group.number()? != 0.0 => note_width(entity, notes),
            _ => {}
        }
    }
    Ok(polyline(&vertices, entity.integer(70)? & 1 != 0)?.mapped(plane(entity)?))
}

fn note_width(entity: &Record, notes: &mut Notes) {
    notes.holds(entity.line, "a polyline with a width", "was read as its centre line");
}

pub(super) fn vertices<'a>(rest: &'a [Record<'a>]) -> impl Iterator<Item = &'a Record<'a>> {
    rest.iter().take_while(|record| record.kind == "VERTEX")
}

fn old_polyline(entity: &Record, rest: &[Record], notes: &mut Notes) -> Result<Stroke, Fault> {
    let (flags, mut drawn) = (entity.integer(70)?, Vec::new());
    if flags & (16 | 64) != 0 {
        return Err(Fault::unsupported("a 3D mesh (POLYLINE)", FLATTEN));
    }
    for vertex in vertices(rest) {
        // The frame of a fitted spline is stored among its points.
        if vertex.integer(70)? & 16 == 0 {
            drawn.push((vertex.point(10)?, vertex.number_or(42, 0.0)?));
        }
        if vertex.number_or(40, 0.0)? != 0.0 || vertex.number_or(41, 0.0)? != 0.0 {
            note_width(entity, notes);
        }
    }
    if entity.number_or(40, 0.0)? != 0.0 {
        note_width(entity, notes);
    }
    let stroke = polyline(&drawn, flags & 1 != 0)?;
    Ok(if flags & 8 == 0 { stroke.mapped(plane(entity)?) } else { stroke })
}

fn polyline(vertices: &[Vertex], is_closed: bool) -> Result<Stroke, Fault> {
    let mut stroke = Stroke::new(vertices.first().map_or([0.0; 2], |vertex| vertex.0));
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    for (&(start, bulge), &(end, _)) in vertices.iter().zip(ends) {
        SEGMENTS.check(stroke.segments.len())?;
        if bulge.abs() < LEAST_BULGE {
            stroke.line_to(end);
            continue;
        }
        let [x, y] = sub(end, start);
        let center = axpy(axpy(start, 0.5, [x, y]), 0.25 * (bulge.recip() - bulge), [-y, x]);
        let [x, y] = sub(start, center);
        stroke.arc_to(Segment::arc(center, [[x, y], [-y, x]], [0.0, 4.0 * bulge.atan()]), end);
    }
    if is_closed && stroke.points.len() > 1 {
        stroke.points.pop();
    }
    Ok(Stroke { is_closed, ..stroke })
}
