//! The strokes of paths and basic shapes.

use grid_core::Point;
use grid_core::vector::norm;
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::document::{attribute, invalid, name};
use super::path;
use super::viewport::{length, point};
use crate::shapes::fault::Fault;
use crate::shapes::limits::SEGMENTS;
use crate::shapes::stroke::Stroke;

/// Nothing if the element is no shape. Percentages are of a viewport of this size.
pub(super) fn strokes(node: Node, size: Point<2>) -> Result<Option<Vec<Stroke>>, Fault> {
    let stroke = match name(node).unwrap_or_default() {
        "path" => return path::strokes(attribute(node, "d").unwrap_or_default()).map(Some),
        "rect" => {
            let sides = sizes(point(node, ["width", "height"], size)?)?;
            let (corner, radii) = (point(node, ["x", "y"], size)?, radii(node, size)?);
            (!sides.contains(&0.0))
                .then(|| rectangle(corner, sides, [0, 1].map(|d| radii[d].min(0.5 * sides[d]))))
        }
        kind @ ("circle" | "ellipse") => {
            let radius = || length(node, "r", norm(size) / std::f64::consts::SQRT_2);
            let [x, y] = if kind == "circle" {
                sizes([radius()?.unwrap_or(0.0); 2])?
            } else {
                radii(node, size)?
            };
            let center = point(node, ["cx", "cy"], size)?;
            (x.min(y) > 0.0).then(|| Stroke::ellipse(center, [[x, 0.0], [0.0, y]]))
        }
        "line" => {
            polyline(&[point(node, ["x1", "y1"], size)?, point(node, ["x2", "y2"], size)?], false)
        }
        kind @ ("polygon" | "polyline") => {
            let list = attribute(node, "points").unwrap_or_default();
            let numbers: Vec<f64> = NumberListParser::from(list)
                .collect::<Result<_, _>>()
                .map_err(|_| invalid("list of points", list))?;
            let (points, []) = numbers.as_chunks() else {
                return Err(Fault::malformed("the last of the points lacks its y"));
            };
            SEGMENTS.check(points.len())?;
            polyline(points, kind == "polygon")
        }
        _ => return Ok(None),
    };
    Ok(Some(stroke.into_iter().collect()))
}

fn sizes(sizes: Point<2>) -> Result<Point<2>, Fault> {
    let is_valid = sizes.iter().all(|&size| size >= 0.0);
    is_valid.then_some(sizes).ok_or_else(|| Fault::malformed("a size or a radius is negative"))
}

/// One that is left out equals the other.
fn radii(node: Node, size: Point<2>) -> Result<Point<2>, Fault> {
    let (x, y) = (length(node, "rx", size[0])?, length(node, "ry", size[1])?);
    sizes([x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)])
}

fn polyline(points: &[Point<2>], is_closed: bool) -> Option<Stroke> {
    let mut stroke = Stroke { is_closed, ..Stroke::new(*points.first()?) };
    points[1..].iter().for_each(|&point| stroke.line_to(point));
    Some(stroke)
}

pub(super) fn rectangle(
    [left, top]: Point<2>,
    [width, height]: Point<2>,
    radii: Point<2>,
) -> Stroke {
    let (right, bottom) = (left + width, top + height);
    let [x, y] = if radii.contains(&0.0) { [0.0; 2] } else { radii };
    let sides_and_corners = [
        [[right - x, top], [right, top + y]],
        [[right, bottom - y], [right - x, bottom]],
        [[left + x, bottom], [left, bottom - y]],
        [[left, top + y], [left + x, top]],
    ];
    let mut stroke = Stroke { is_closed: true, ..Stroke::new([left + x, top]) };
    for (k, [side, corner]) in sides_and_corners.into_iter().enumerate() {
        // Corners that meet leave no side, not even one of rounding.
        if [width - 2.0 * x, height - 2.0 * y][k % 2] > 0.0 {
            stroke.line_to(side);
        }
        if x > 0.0 {
            path::arc_to(&mut stroke, [x, y], 0.0, [false, true], corner);
        }
    }
    stroke.points.pop();
    stroke
}
