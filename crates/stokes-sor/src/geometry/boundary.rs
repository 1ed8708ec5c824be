//! The boundary of each domain, face by face: where it is physical, and with what condition.

use std::collections::HashSet;

use grid_core::{Condition, End, Point, Problem, Side, VectorField, indices};

use super::{Layout, Step};
use crate::domain::{Span, Void};
use crate::error::{Error, PointFault};

/// The side of a cell that has fluid on one side only.
#[derive(Clone, Debug)]
pub(super) struct Face {
    pub(super) nodes: [[usize; 2]; 2],
    pub(super) outward: Step,
    void: Void,
    pub(super) kind: FaceKind,
}

#[derive(Clone, Debug)]
pub(super) enum FaceKind {
    /// It lies inside another domain.
    Interface,
    Velocity(VectorField<2>),
    Slip,
}

/// The faces of every domain.
#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub(super) faces: Vec<Vec<Face>>,
}

/// A straight stretch of physical boundary.
#[derive(Clone, Copy)]
struct Edge {
    position: Point<2>,
    normal: Point<2>,
}

impl Boundary {
    pub(crate) fn new(problem: &Problem<2>, layouts: &[Layout]) -> Result<Self, Error> {
        let mut faces: Vec<Vec<Face>> = layouts.iter().map(faces_of).collect();
        let mut physical = Vec::new();
        for (domain, own) in faces.iter().enumerate() {
            for (k, face) in own.iter().enumerate() {
                if !face.is_interface(domain, layouts)? {
                    physical.push((domain, k, face.straight_edge(&layouts[domain])));
                }
            }
        }
        let outer =
            physical.iter().filter(|&&(domain, k, _)| faces[domain][k].void == Void::Beyond);
        let edges =
            outer.filter_map(|&(_, _, edge)| edge).chain(layouts.iter().filter_map(diameter));
        let sides = Sides::new(problem, edges.collect(), layouts)?;

        for (domain, k, edge) in physical {
            let (face, layout) = (&mut faces[domain][k], &layouts[domain]);
            let condition = sides.condition(edge.filter(|_| face.void == Void::Beyond));
            face.kind = match (&layout.domain.body_velocity, condition) {
                (Some(velocity), _) if face.void == Void::Body => {
                    FaceKind::Velocity(velocity.clone())
                }
                (_, Condition::Wall) => FaceKind::Velocity(VectorField::ZERO),
                (_, Condition::Velocity(velocity)) => FaceKind::Velocity(velocity.clone()),
                (_, Condition::Slip) if edge.is_some() => FaceKind::Slip,
                (_, other) => {
                    return Err(
                        PointFault::Condition(other.name()).at(domain, face.point(layout, 0.5))
                    );
                }
            };
        }
        for (domain, layout) in layouts.iter().enumerate() {
            Side::all::<2>().for_each(|side| integrate(layout, side, &mut faces[domain]));
            let is_slip = |edge| matches!(sides.condition(Some(edge)), Condition::Slip);
            if let Some(edge) = diameter(layout).filter(|&edge| !is_slip(edge)) {
                return Err(PointFault::NoSymmetry.at(domain, edge.position));
            }
            let has_body = faces[domain].iter().any(|face| face.void == Void::Body);
            if layout.domain.body_velocity.is_some() && !has_body {
                let fault = crate::DomainFault::Unsuited("a body velocity, but no body");
                return Err(Error::Domain { domain, fault });
            }
        }
        Ok(Self { faces })
    }
}

/// Gives the velocity on one side of a domain's grid the form that its nodes may sample.
fn integrate(layout: &Layout, side: Side, faces: &mut [Face]) {
    let (d, end) = (side.direction(), side.end());
    let is_on_side = |face: &&mut Face| {
        (face.outward.direction, face.outward.toward) == (d, end)
            && face.nodes[0][d] == end.pick(0, layout.domain.cells[d])
            && matches!(face.kind, FaceKind::Velocity(_))
    };
    let mut faces: Vec<_> = faces.iter_mut().filter(is_on_side).collect();
    let nodes: HashSet<_> = faces.iter().flat_map(|face| face.nodes).collect();
    let Some(FaceKind::Velocity(velocity)) = faces.first().map(|face| &face.kind) else { return };
    let found = layout.cells(Some(side)).integrate(velocity, &|node| nodes.contains(&node));
    found.narrow_peak("a boundary velocity").inspect(|peak| tracing::warn!("{peak}"));
    for face in faces.iter_mut().filter(|_| found.is_averaged) {
        face.kind = FaceKind::Velocity(found.field.clone());
    }
}

/// All faces start as interfaces; [`Boundary::new`] finds those that are not.
fn faces_of(layout: &Layout) -> Vec<Face> {
    let mut faces = Vec::new();
    for cell in indices(layout.domain.cells).filter(|&cell| layout.void(cell).is_none()) {
        for (direction, toward) in [(0, End::Low), (0, End::High), (1, End::Low), (1, End::High)] {
            let outward = Step { direction, toward };
            if let Some(void) = layout.void(outward.from(cell, 1)) {
                let first = outward.from(cell, toward.pick(0, 1));
                let second = Step { direction: 1 - direction, toward: End::High }.from(first, 1);
                faces.push(Face {
                    nodes: [first, second],
                    outward,
                    void,
                    kind: FaceKind::Interface,
                });
            }
        }
    }
    faces
}

impl Face {
    /// The position this fraction of the way from the first node to the second.
    pub(super) fn point(&self, layout: &Layout, fraction: f64) -> Point<2> {
        let coordinate = |d: usize| {
            let [from, to] = self.nodes.map(|node| layout.grid.axes()[d].nodes()[node[d]]);
            from + fraction * (to - from)
        };
        layout.grid.position([0, 1].map(coordinate))
    }

    /// The outward unit normal at a position on the face.
    pub(super) fn normal(&self, layout: &Layout, position: Point<2>) -> Point<2> {
        let mut own = [0.0; 2];
        own[self.outward.direction] = self.outward.toward.outward();
        layout.frame(position).cartesian(own)
    }

    pub(super) fn length(&self, layout: &Layout) -> f64 {
        layout.cell_area(self.nodes[0]) / layout.spacing[self.outward.direction]
    }

    fn straight_edge(&self, layout: &Layout) -> Option<Edge> {
        let position = self.point(layout, 0.5);
        layout.span().is_none().then(|| Edge { position, normal: self.normal(layout, position) })
    }

    fn is_interface(&self, domain: usize, layouts: &[Layout]) -> Result<bool, Error> {
        let layout = &layouts[domain];
        let middle = self.point(layout, 0.5);
        let mut others = layouts.iter().enumerate().filter(|&(other, _)| other != domain);
        let covering = others.clone().find(|(_, other)| other.depth(middle) > 0.0);
        // Domains that only touch would otherwise be parted by a wall.
        let (normal, nudge) = (self.normal(layout, middle), 1e-3 * layout.resolution());
        let touches = |(_, other): &(usize, &Layout)| {
            [middle, self.point(layout, 0.25)].into_iter().all(|at| other.depth(at) == 0.0)
                && other.depth([0, 1].map(|d| middle[d] + nudge * normal[d])) > 0.0
        };
        let fault = match (covering, self.void) {
            (Some((other, _)), Void::Body) => PointFault::BodyInFluid(other),
            (Some(_), _) => return Ok(true),
            (None, _) => match others.find(touches) {
                Some((other, touched)) => {
                    PointFault::ThinOverlap { other, depth: 0.0, spacing: touched.resolution() }
                }
                None if self.void == Void::Hole => PointFault::Uncovered,
                None => return Ok(false),
            },
        };
        Err(fault.at(domain, middle))
    }
}

fn diameter(layout: &Layout) -> Option<Edge> {
    let (sin, cos) = layout.turn;
    let edge = Edge { position: layout.grid.node([0, 0]), normal: [sin, -cos] };
    (layout.span() == Some(Span::Half)).then_some(edge)
}

/// Where the sides of the problem lie: on the outermost edges that face their way.
struct Sides<'a> {
    problem: &'a Problem<2>,
    reaches: Vec<(Side, f64)>,
    rounding: f64,
}

impl<'a> Sides<'a> {
    fn new(problem: &'a Problem<2>, edges: Vec<Edge>, layouts: &[Layout]) -> Result<Self, Error> {
        let mut reaches = Vec::new();
        for side in Side::all::<2>() {
            match edges.iter().filter_map(|edge| edge.reach(side)).reduce(f64::max) {
                Some(reach) => reaches.push((side, reach)),
                None if problem.own_condition(side).is_some() => {
                    return Err(Error::MissingSide { side });
                }
                None => {}
            }
        }
        let rounding = layouts.iter().map(Layout::rounding).fold(0.0, f64::max);
        Ok(Self { problem, reaches, rounding })
    }

    fn condition(&self, edge: Option<Edge>) -> &'a Condition<2> {
        let lies_on = |&&(side, furthest): &&(Side, f64)| {
            edge.and_then(|edge| edge.reach(side))
                .is_some_and(|reach| reach >= furthest - self.rounding)
        };
        let side = self.reaches.iter().find(lies_on);
        side.map_or(self.problem.default_condition(), |&(side, _)| self.problem.condition(side))
    }
}

impl Edge {
    /// How far toward a side this lies, if it faces that way.
    fn reach(self, side: Side) -> Option<f64> {
        let (d, outward) = (side.direction(), side.end().outward());
        let faces_it = self.normal[d] * outward > 0.0 && self.normal[1 - d].abs() < 1e-12;
        faces_it.then(|| outward * self.position[d])
    }
}

/// A boundary velocity of a domain, checked.
pub(super) fn sample(
    velocity: &VectorField<2>,
    domain: usize,
    position: Point<2>,
) -> Result<Point<2>, Error> {
    match velocity.at(position, 0.0) {
        _ if !velocity.is_steady() => Err(PointFault::Unsteady.at(domain, position)),
        value if value.iter().all(|component| component.is_finite()) => Ok(value),
        value => Err(PointFault::NotFinite(value).at(domain, position)),
    }
}
