//! Clip paths, masks and viewports, which are harmless while they cut nothing off.

use geometry::{Curve, Outline, Segment, Shape, Solid};
use grid_core::Point;
use grid_core::vector::{distance, signed_angle, sub};

use crate::shapes::fault::Fault;
use crate::shapes::stroke::{Stroke, is_flat};

/// Exporters round a clip to about this share of its size.
const SLACK: f64 = 1e-4;

pub(super) struct Clip {
    what: &'static str,
    line: usize,
    /// Unless it is anything but one convex loop, of which samples could not tell that it holds a shape.
    window: Option<Outline>,
}

impl Clip {
    pub(super) fn new(what: &'static str, line: usize, strokes: Vec<Stroke>) -> Self {
        let curve = <[Stroke; 1]>::try_from(strokes)
            .ok()
            .and_then(|[stroke]| Curve::closed(stroke.segments).ok());
        Self {
            what,
            line,
            window: curve.filter(|curve| !is_flat(curve) && is_convex(curve)).map(Outline::from),
        }
    }

    pub(super) fn check(&self, curve: &Curve) -> Result<(), Fault> {
        let holds = |window: &Outline| {
            let slack = SLACK * window.bounds().diagonal();
            let is_near = |point| {
                window.nearest(point).is_some_and(|foot| distance(foot.position, point) <= slack)
            };
            let last = curve.segments().last().map(Segment::end);
            samples(curve).chain(last).all(|point| window.contains(point) || is_near(point))
        };
        if self.window.as_ref().is_some_and(holds) {
            return Ok(());
        }
        let cuts = if self.window.is_some() { "cuts" } else { "may cut" };
        let what = format!("the {} of line {}, which {cuts} this shape,", self.what, self.line);
        Err(Fault::unsupported(what, "release it, or apply it by intersecting the paths"))
    }
}

fn samples(curve: &Curve) -> impl Iterator<Item = Point<2>> {
    curve.segments().iter().flat_map(|segment| {
        let count = if segment.is_line() { 1 } else { 8 };
        (0..count).map(move |k| segment.at(f64::from(k) / f64::from(count)))
    })
}

/// Then it turns by one whole turn, and never back.
fn is_convex(curve: &Curve) -> bool {
    let points: Vec<_> = samples(curve).collect();
    let edge = |k: usize| sub(points[(k + 1) % points.len()], points[k % points.len()]);
    let turning: f64 = (0..points.len()).map(|k| signed_angle(edge(k), edge(k + 1)).abs()).sum();
    turning < std::f64::consts::TAU + 0.01
}
