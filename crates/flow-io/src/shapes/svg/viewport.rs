//! Lengths, transforms, and the fitting of a `viewBox` into its viewport.

use geometry::BoundingBox;
use grid_core::Point;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, ViewBox};

use super::document::{attribute, invalid};
use crate::shapes::affine::Affine;
use crate::shapes::fault::Fault;

/// What a browser takes for a viewport of no stated size.
const DEFAULT_SIZE: Point<2> = [300.0, 150.0];

/// The outermost viewport.
pub(super) struct Page {
    pub(super) unit: &'static str,
    /// From user space to that unit, about the same origin and with y up.
    pub(super) map: Affine,
    /// In user units.
    pub(super) size: Point<2>,
    /// After the map, if the file states them.
    pub(super) bounds: Option<BoundingBox<2>>,
}

impl Page {
    pub(super) fn new(root: Node) -> Result<Self, Fault> {
        let stated = |name| {
            Ok::<_, Fault>(
                parsed::<Length>(root, name)?
                    .and_then(|length| Some((length.number, unit(length.unit)?))),
            )
        };
        let sides = [stated("width")?, stated("height")?];
        if sides.iter().flatten().any(|side| !(side.0 > 0.0)) {
            return Err(Fault::malformed("the page has no width or no height"));
        }
        let Some(view) = parsed::<ViewBox>(root, "viewBox")? else {
            let size = sides[0]
                .zip(sides[1])
                .map(|sides| <[_; 2]>::from(sides).map(|(number, (_, pixels))| number * pixels));
            let bounds = size.map(|[x, y]| BoundingBox::of([[0.0; 2], [x, -y]]));
            return Ok(Self {
                unit: "px",
                map: Affine::scaling([1.0, -1.0]),
                size: size.unwrap_or(DEFAULT_SIZE),
                bounds,
            });
        };
        let (unit, pixels) = sides[0].or(sides[1]).map_or(("px", 1.0), |side| side.1);
        let size = [view.w, view.h];
        let [x, y] = match [0, 1]
            .map(|d| sides[d].map(|(number, own)| number * (own.1 / pixels) / size[d]))
        {
            [Some(x), Some(y)] => scales([x, y], aspect(root)?),
            [x, y] => [x.or(y).unwrap_or(1.0); 2],
        };
        let map = Affine::scaling([x, -y]);
        let corners =
            [[view.x, view.y], [view.x + view.w, view.y + view.h]].map(|corner| map.apply(corner));
        Ok(Self { unit, map, size, bounds: Some(BoundingBox::of(corners)) })
    }
}

/// The name of an absolute unit, and its size in pixels.
fn unit(unit: LengthUnit) -> Option<(&'static str, f64)> {
    Some(match unit {
        LengthUnit::None | LengthUnit::Px => ("px", 1.0),
        LengthUnit::In => ("in", 96.0),
        LengthUnit::Cm => ("cm", 96.0 / 2.54),
        LengthUnit::Mm => ("mm", 96.0 / 25.4),
        LengthUnit::Pt => ("pt", 96.0 / 72.0),
        LengthUnit::Pc => ("pc", 16.0),
        LengthUnit::Em | LengthUnit::Ex | LengthUnit::Percent => return None,
    })
}

fn parsed<T: std::str::FromStr>(node: Node, name: &str) -> Result<Option<T>, Fault> {
    let value = attribute(node, name)
        .filter(|value| !matches!(*value, "" | "auto" | "none" if name != "preserveAspectRatio"));
    value.map(|value| value.parse().map_err(|_| invalid(name, value))).transpose()
}

/// In user units. A percentage is one of `whole`.
pub(super) fn length(node: Node, name: &str, whole: f64) -> Result<Option<f64>, Fault> {
    let Some(length) = parsed::<Length>(node, name)? else { return Ok(None) };
    match unit(length.unit) {
        Some((_, pixels)) => Ok(Some(length.number * pixels)),
        None if length.unit == LengthUnit::Percent => Ok(Some(length.number * whole / 100.0)),
        None => Err(Fault::unsupported("a length in em or ex", "give it in px or mm")),
    }
}

/// In user units, and only roughly in em and ex, for it does not shape anything.
pub(super) fn stroke_width(width: Length, [x, y]: Point<2>) -> f64 {
    width.number
        * match width.unit {
            LengthUnit::Percent => x.hypot(y) / std::f64::consts::SQRT_2 / 100.0,
            other => unit(other).map_or(16.0, |unit| unit.1),
        }
}

/// Two lengths along x and y, which are zero if they are left out.
pub(super) fn point(node: Node, [x, y]: [&str; 2], size: Point<2>) -> Result<Point<2>, Fault> {
    Ok([length(node, x, size[0])?.unwrap_or(0.0), length(node, y, size[1])?.unwrap_or(0.0)])
}

pub(super) fn transform(node: Node) -> Result<Affine, Fault> {
    let Transform { a, b, c, d, e, f } = parsed(node, "transform")?.unwrap_or_default();
    Ok(Affine([a, b, c, d, e, f]))
}

fn aspect(node: Node) -> Result<AspectRatio, Fault> {
    Ok(parsed(node, "preserveAspectRatio")?.unwrap_or_default())
}

fn scales([x, y]: Point<2>, aspect: AspectRatio) -> Point<2> {
    match aspect {
        AspectRatio { align: Align::None, .. } => [x, y],
        AspectRatio { slice, .. } => [if slice { x.max(y) } else { x.min(y) }; 2],
    }
}

/// The map from within an `svg` or a `symbol` to a viewport at the origin, and the size within.
pub(super) fn fitted(node: Node, size: Point<2>) -> Result<(Affine, Point<2>), Fault> {
    let Some(view) = parsed::<ViewBox>(node, "viewBox")? else {
        return Ok((Affine::IDENTITY, size));
    };
    let (aspect, origin, within) = (aspect(node)?, [view.x, view.y], [view.w, view.h]);
    let scale = scales([0, 1].map(|d| size[d] / within[d]), aspect);
    let share = match aspect.align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    };
    let shift = [0, 1].map(|d| share[d] * (size[d] - scale[d] * within[d]) - scale[d] * origin[d]);
    Ok((Affine::shift(shift) * Affine::scaling(scale), within))
}
