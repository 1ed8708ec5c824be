//! A hatch is annotation if other entities draw its boundary. Otherwise a shape would be lost with it.

use geometry::{Shape, Smoothing};
use grid_core::Point;
use grid_core::vector::{axpy, distance};

use super::entities::plane;
use super::record::Record;
use crate::shapes::affine::Affine;
use crate::shapes::drawing::Drawing;
use crate::shapes::fault::Fault;

/// A hatch may follow its boundary as loosely as this share of the drawing's size.
const LOOSENESS: f64 = 1e-3;

pub(super) struct Hatch {
    line: usize,
    /// For each path that names no entities, two points of which one is on it.
    probes: Vec<[Point<2>; 2]>,
}

impl Hatch {
    pub(super) fn new(entity: &Record, map: Affine) -> Result<Self, Fault> {
        let (map, mut probes) = (map * plane(entity)?, Vec::new());
        for groups in
            entity.groups.chunk_by(|_, next| next.code != 92).filter(|groups| groups[0].code == 92)
        {
            let path = Record { groups: groups.to_vec(), ..*entity };
            let (flags, first) = (path.integer(92)?, path.point(10)?);
            // The box around a text is no boundary.
            if path.text(330).is_some() || flags & 8 != 0 {
                continue;
            }
            let (major, ratio) = match path.integer(72)? {
                2 if flags & 2 == 0 => ([path.number(40)?, 0.0], 1.0),
                3 if flags & 2 == 0 => (path.point(11)?, path.number(40)?),
                _ => ([0.0; 2], 1.0),
            };
            // The angles of a clockwise arc are written with either sign.
            let (sin, cos) = path.number_or(50, 0.0)?.to_radians().sin_cos();
            let stretch = ratio / sin.hypot(ratio * cos);
            let at = |sin: f64| {
                axpy(axpy(first, stretch * cos, major), stretch * sin, [-major[1], major[0]])
            };
            probes.push([sin, -sin].map(|sin| map.apply(at(sin))));
        }
        Ok(Self { line: entity.line, probes })
    }

    pub(super) fn fault(&self) -> Fault {
        let remedy = "draw its boundary (HATCHGENERATEBOUNDARY in AutoCAD), or delete it";
        Fault::unsupported("a HATCH without boundary entities of its own", remedy).at(self.line)
    }
}

pub(super) fn check(hatches: &[Hatch], drawing: &Drawing) -> Result<(), Fault> {
    if hatches.iter().all(|hatch| hatch.probes.is_empty()) {
        return Ok(());
    }
    let outline = drawing.outline(Smoothing::Never);
    let reach = LOOSENESS * outline.bounds().diagonal();
    let is_drawn = |&point: &Point<2>| {
        outline.bounds().widened(reach).contains(point)
            && outline.nearest(point).is_some_and(|foot| distance(foot.position, point) <= reach)
    };
    let lone =
        hatches.iter().find(|hatch| !hatch.probes.iter().all(|pair| pair.iter().any(is_drawn)));
    lone.map_or(Ok(()), |hatch| Err(hatch.fault()))
}
