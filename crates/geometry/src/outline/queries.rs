//! An outline's answers to the questions that every shape is asked.

use grid_core::Point;
use grid_core::vector::{dot, norm, sub, unit};

use super::Outline;
use super::predicates::{Hit, Probe};
use super::tree::Edge;
use crate::curve::right_of;
use crate::{BoundingBox, Crossing, Passage, Place, Shape, Solid, SurfacePoint};

impl Solid<2> for Outline {
    fn contains(&self, position: Point<2>) -> bool {
        self.0.tree.encloses(self.curves(), position)
    }
}

impl Shape<2> for Outline {
    fn bounds(&self) -> BoundingBox<2> {
        self.0.bounds
    }

    fn crossings(&self, from: Point<2>, to: Point<2>) -> Vec<Crossing<2>> {
        let (probe, mut hits) = (Probe::new(from, to), Vec::<(Edge, Hit)>::new());
        self.0.tree.for_each(
            |bounds| probe.may_meet_box(bounds),
            |(curve, k)| {
                let segment = &self.curves()[curve].segments()[k];
                probe.for_each_hit(segment, &mut |hit| hits.push(((curve, k), hit)));
            },
        );
        hits.sort_by(|a, b| a.1.fraction.total_cmp(&b.1.fraction));
        let is_plate = |&((curve, _), _): &(Edge, Hit)| !self.curves()[curve].is_closed();
        let (mut is_inside, mut crossings) = (!hits.is_empty() && self.contains(from), Vec::new());
        for k in 0..hits.len() {
            let fraction = hits[k].1.fraction;
            let expected = if is_inside { Passage::Exit } else { Passage::Entry };
            // Rounding may have sorted the two faces of a thin wall the wrong way round.
            let is_next = |next: &(Edge, Hit)| !is_plate(next) && next.1.passage == expected;
            if !is_plate(&hits[k])
                && hits[k].1.passage != expected
                && hits
                    .get(k + 1)
                    .is_some_and(|next| is_next(next) && next.1.fraction - fraction < 1e-9)
            {
                hits.swap(k, k + 1);
            }
            let (edge, hit) = hits[k];
            let point =
                SurfacePoint { position: hit.position, ..self.surface_point(edge, hit.parameter) };
            let crossing = |passage: Passage| {
                let sign = if passage == hit.passage { 1.0 } else { -1.0 };
                let normal = point.normal.map(|x| sign * x);
                Crossing { fraction, passage, point: SurfacePoint { normal, ..point } }
            };
            if !is_plate(&hits[k]) {
                crossings.push(crossing(expected));
                is_inside = !is_inside;
            } else if !is_inside {
                crossings.extend([Passage::Entry, Passage::Exit].map(crossing));
            }
        }
        crossings
    }

    fn nearest(&self, position: Point<2>) -> Option<SurfacePoint<2>> {
        let position = Some(position).filter(|position| position.iter().all(|x| x.is_finite()))?;
        let (edge, t) = self.0.tree.nearest(self.curves(), position)?;
        let point = self.surface_point(edge, t);
        let offset = sub(position, point.position);
        let normal = if (t == 0.0 || t == 1.0) && norm(offset) > 1e4 * self.0.bounds.rounding() {
            let sign = if self.contains(position) { -1.0 } else { 1.0 };
            unit(offset).map(|x| sign * x)
        } else if !self.curves()[edge.0].is_closed() && dot(offset, point.normal) < 0.0 {
            point.normal.map(|x| -x)
        } else {
            point.normal
        };
        Some(SurfacePoint { normal, ..point })
    }
}

impl Outline {
    fn surface_point(&self, (number, k): Edge, t: f64) -> SurfacePoint<2> {
        let (curve, segment) = (&self.curves()[number], &self.curves()[number].segments()[k]);
        let arc = curve.arc_of(k, t) - self.0.origins[number];
        let arc = if curve.is_closed() { arc.rem_euclid(curve.length()) } else { arc };
        SurfacePoint {
            position: segment.at(t),
            normal: right_of(segment.tangent(t)),
            place: Place { part: segment.part, curve: number, arc },
        }
    }
}
