//! The boundary conditions: the one place that tells their kinds apart.
//!
//! | File | Job |
//! |---|---|
//! | `conditions` | Reads the kind of each boundary point from the user's problem |
//! | `kind` | Says what each kind does to each unknown |
//! | `data`, `flow_rate`, `flux_balance` | The given velocity g and ∂g/∂t, the flow rate where g has jumps, and the check that ∮ g·n dS = 0 |
//! | `ghosts`, `continuity` | The velocity's ghost values, and their correction to ∇·u = 0 |
//! | `pressure` | The pressure condition at a wall, a plane of symmetry and an outflow |
//! | `backflow` | The term that keeps inflow through an outflow stable |
//! | `face`, `point`, `stencils` | The boundary's geometry, and differences on it |

mod backflow;
mod conditions;
mod continuity;
mod data;
mod face;
mod flow_rate;
mod flux_balance;
mod ghosts;
mod kind;
mod point;
mod pressure;
mod stencils;

use std::sync::Arc;

use algebra::parallel;
use grid_core::Event;
use grid_core::vector::{dot, norm};
use overset::Runs;
use overset::discrete::GhostRule;

use crate::fields::{Vector, add_at, at};
use crate::grid::Space;
use crate::{Error, Placement};
pub(crate) use conditions::{Conditions, periodic_directions};
pub(crate) use continuity::WallMomentum;
pub(crate) use data::SampleTime;
pub(crate) use face::Face;
use flux_balance::FluxBalance;
use kind::Kind;
pub(crate) use kind::Unknown;
pub(crate) use point::{BoundaryPoint, COST_PER_POINT};
pub(crate) use pressure::PressureEquation;

#[derive(Debug)]
pub(crate) struct Boundary<const D: usize> {
    pub(crate) faces: Vec<Face<D>>,
    /// The nodes at which the momentum equation holds.
    pub(crate) non_dirichlet: Runs<D>,
    /// For each node on several sides with a given velocity: those faces, and its place in each.
    edges: Vec<Vec<(usize, usize)>>,
    /// Absent if there is an outflow, or a body that moves has a velocity of its own.
    balance: Option<Arc<FluxBalance<D>>>,
}

impl<const D: usize> Boundary<D> {
    /// The quadratures are reused from an `earlier` one, of the same grids in other places.
    pub(crate) fn new(
        space: &Space<D>,
        conditions: &Conditions<D>,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let grid = &space.grid;
        let mut faces = Vec::new();
        for (number, block) in grid.blocks().iter().enumerate() {
            for boundary in block.boundaries() {
                let is_same = |face: &&Face<D>| (face.block, face.side) == (number, boundary.0);
                let earlier = earlier.and_then(|earlier| earlier.faces.iter().find(is_same));
                faces.push(Face::new(space, conditions, number, boundary, earlier)?);
            }
        }
        let mut given = Vec::new();
        for (number, face) in faces.iter().enumerate() {
            let points = face.held().filter(|entry| entry.1.kind.gives_velocity());
            given.extend(points.map(|(index, point)| (point.slot, (number, index))));
        }
        given.sort_unstable();
        let mut is_given = vec![false; grid.slots()];
        given.iter().for_each(|entry| is_given[entry.0] = true);
        let shared = given.chunk_by(|a, b| a.0 == b.0).filter(|entries| entries.len() > 1);
        let is_open =
            |face: &Face<D>| face.has_opening() || face.data.is_moving() && !face.data.is_zero();
        let balance = match earlier.filter(|earlier| earlier.faces.len() == faces.len()) {
            Some(earlier) => earlier.balance.clone(),
            None if faces.iter().any(is_open) => None,
            None => Some(Arc::new(FluxBalance::new(grid, &faces)?)),
        };
        Ok(Self {
            non_dirichlet: grid.active().filtered(|slot| !is_given[slot]),
            edges: shared.map(|entries| entries.iter().map(|entry| entry.1).collect()).collect(),
            balance,
            faces,
        })
    }

    /// Samples the data for a time, and returns their greatest speed.
    pub(crate) fn sample(&mut self, when: SampleTime) -> Result<f64, Error> {
        self.faces
            .iter_mut()
            .try_fold(0.0, |most: f64, face| Ok(most.max(face.data.sample(&face.points, when)?)))
    }

    /// Gives the bodies that move the velocities and accelerations of their blocks' placements.
    pub(crate) fn set_rigid_frames(&mut self, rigid_frames: &[Option<Placement<D>>]) {
        self.faces.iter_mut().for_each(|face| face.data.set_rigid_frame(rigid_frames[face.block]));
    }

    /// Checks that the sampled data conserve mass, in a flow of this speed.
    pub(crate) fn check_balance(&self, time: f64, speed: f64) -> Result<(), Error> {
        let outcome =
            self.balance.as_ref().map_or(Ok(()), |all| all.check(&self.faces, time, speed));
        outcome.map_err(|imbalance| Error::NetInflow { time, imbalance })
    }

    pub(crate) fn is_steady(&self) -> bool {
        self.faces.iter().all(|face| face.data.is_steady())
    }

    /// Whether no outflow fixes the level of the pressure.
    pub(crate) fn is_closed(&self) -> bool {
        !self.faces.iter().any(Face::has_opening)
    }

    /// Whether fluid passes through it, at the start or later.
    pub(crate) fn has_through_flow(&self) -> bool {
        let crosses = |g, point: &BoundaryPoint<D>| dot(g, point.normal).abs() > 1e-9 * norm(g);
        let is_crossed = |face: &Face<D>| {
            let field = face.data.field();
            let times = [0.0, 0.618 * field.landmarks().end_time()];
            let has_jet = |event: &Event<D>| {
                let nearest = face.points.iter().find(|point| point.position == event.node);
                nearest.is_some_and(|point| crosses(field.at(event.node, event.time), point))
            };
            face.data.given.events.iter().any(has_jet)
                || face.points.iter().filter(|_| !field.is_zero()).any(|point| {
                    let velocities = times.map(|time| field.at(point.position, time));
                    velocities.into_iter().any(|g| crosses(g, point))
                })
        };
        !self.is_closed() || self.faces.iter().any(is_crossed)
    }

    /// Whether an inlet has jumps, within a side or where that meets another.
    pub(crate) fn has_rough_inlet(&self) -> bool {
        let jumps = |edge: &Vec<(usize, usize)>| {
            let (face, other) = (&self.faces[edge[0].0], &self.faces[edge[1].0]);
            let points = [&face.points[edge[0].1], &other.points[edge[1].1]];
            let fields = [face.data.field(), other.data.field()];
            let end = fields[0].landmarks().end_time().max(fields[1].landmarks().end_time());
            [0.0, 0.618 * end].into_iter().any(|time| {
                let g = fields.map(|field| field.at(points[0].position, time));
                let [own, its] = [0, 1].map(|k| [k, 1 - k].map(|j| dot(g[j], points[k].normal)));
                let size = norm(g[0]).max(norm(g[1]));
                [own, its].iter().any(|[a, b]| a.abs() > 1e-6 * size && (a - b).abs() > 0.01 * size)
            })
        };
        self.edges.iter().any(jumps)
            || self.faces.iter().any(|face| face.block == 0 && face.data.given.is_averaged)
                && self.has_through_flow()
    }

    /// Whether two unknowns have a Dirichlet condition at the same points.
    pub(crate) fn treats_alike(&self, a: Unknown, b: Unknown) -> bool {
        let mut kinds = self.faces.iter().flat_map(|face| &face.kinds);
        kinds.all(|kind| kind.is_dirichlet(a) == kind.is_dirichlet(b))
    }

    /// The Laplacian of an unknown, with its conditions.
    pub(crate) fn laplacian(&self, space: &Space<D>, unknown: Unknown) -> elliptic::Builder<D> {
        use elliptic::Condition::{Dirichlet, Neumann};
        let neumann = elliptic::Solver::builder(Arc::clone(&space.grid)).boundaries(Neumann);
        self.faces.iter().fold(neumann, |builder, face| {
            match face.kinds.iter().filter(|kind| kind.is_dirichlet(unknown)).count() {
                0 => builder,
                all if all == face.kinds.len() => builder.boundary(face.surface, Dirichlet),
                _ => {
                    let part = face.points.iter().filter(|point| point.kind.is_dirichlet(unknown));
                    builder.dirichlet_part(face.surface, part.map(|point| point.slot).collect())
                }
            }
        })
    }

    /// Sets the velocity on the boundary: equation (7).
    pub(crate) fn impose(&self, velocity: &mut Vector<D>) {
        for face in self.faces.iter().filter(|face| face.kinds.contains(&Kind::Velocity)) {
            for (index, point) in face.held().filter(|entry| entry.1.kind.gives_velocity()) {
                (0..D).for_each(|m| velocity[m][point.slot] = face.data.value(index)[m]);
            }
        }
        self.edges.iter().for_each(|edge| self.impose_on_edge(edge, velocity));
        for face in self.faces.iter().filter(|face| !face.gives_velocity()) {
            for (_, point) in face.held() {
                if let Kind::Symmetry { axis } = point.kind {
                    velocity[axis][point.slot] = 0.0;
                }
            }
        }
    }

    /// Where data jump, as at the ends of a lid, each side keeps its normal velocity: no mass
    /// leaks through the corner.
    fn impose_on_edge(&self, edge: &[(usize, usize)], velocity: &mut Vector<D>) {
        let entries = || edge.iter().map(|&(face, index)| (&self.faces[face], index));
        let slot = self.faces[edge[0].0].points[edge[0].1].slot;
        for m in 0..D {
            let sum: f64 = entries().map(|(face, index)| face.data.value(index)[m]).sum();
            velocity[m][slot] = sum / edge.len() as f64;
        }
        for (face, index) in entries() {
            let normal = face.points[index].normal;
            let defect = dot(normal, face.data.value(index)) - dot(normal, at(velocity, slot));
            add_at(velocity, slot, defect, normal);
        }
    }

    /// Sets all but the non-Dirichlet nodes: the boundary, the interpolated nodes, and the ghosts.
    /// Those behind a given velocity are only extrapolated so far.
    pub(crate) fn fill(&mut self, space: &Space<D>, velocity: &mut Vector<D>) {
        self.impose(velocity);
        velocity.iter_mut().for_each(|component| space.grid.exchange(component));
        self.extend(velocity);
        self.close(Kind::Outflow, space, velocity, None);
    }

    /// Sets the ghosts of a velocity, and no node.
    pub(crate) fn extend(&self, velocity: &mut Vector<D>) {
        let points = self.faces.iter().map(|face| face.points.len()).sum();
        parallel::update_costly(velocity, points, |m, component| {
            self.faces.iter().for_each(|face| face.fill_ghosts(m, component));
        });
    }

    /// Corrects the ghosts behind a given velocity so that ∇·u = 0 on the boundary: equation (8).
    pub(crate) fn impose_continuity(
        &mut self,
        space: &Space<D>,
        velocity: &mut Vector<D>,
        momentum: Option<&WallMomentum<D>>,
    ) {
        self.close(Kind::Velocity, space, velocity, momentum);
    }

    /// The same, behind the points of any one kind.
    fn close(
        &mut self,
        kind: Kind,
        space: &Space<D>,
        velocity: &mut Vector<D>,
        momentum: Option<&WallMomentum<D>>,
    ) {
        let mut faces = self.faces.iter_mut().filter(|face| face.kinds.contains(&kind)).peekable();
        if faces.peek().is_some() {
            faces.for_each(|face| face.close(kind, space, velocity, momentum));
            for (m, component) in velocity.iter_mut().enumerate() {
                self.faces.iter().for_each(|face| face.refresh_images(m, component));
            }
        }
    }

    /// Sets the ghosts of the pressure that its Poisson solve leaves out.
    pub(crate) fn extend_pressure(&self, space: &Space<D>, pressure: &mut [f64]) {
        for face in self.faces.iter().filter(|face| face.has_opening()) {
            face.extrapolate_at_outflow(space, &self.faces, pressure);
        }
    }

    /// Sets the ghosts of any smooth function whose nodes and periodic images are set.
    pub(crate) fn extrapolate(&self, values: &mut [f64]) {
        self.faces.iter().for_each(|face| face.ghosts.fill(GhostRule::Extrapolation, values));
    }
}
