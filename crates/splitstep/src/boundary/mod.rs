//! The velocity on the boundary and behind it.

mod closure;
mod conditions;
mod data;
mod face;
mod flux_balance;
mod ghosts;
mod point;
mod stencils;

use std::sync::Arc;

use algebra::parallel;
use overset::Runs;

use crate::fields::{Vector, add_at, at};
use crate::grid::Space;
use crate::point::dot;
use crate::{Error, Placement};
pub(crate) use closure::WallMomentum;
pub(crate) use conditions::{Conditions, Kind};
pub(crate) use data::SampleTime;
pub(crate) use face::Face;
use flux_balance::FluxBalance;
pub(crate) use point::{BoundaryPoint, COST_PER_POINT};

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
    /// An `earlier` one, of the same grids in other places, lends its quadratures.
    pub(crate) fn new(
        space: &Space<D>,
        conditions: &Conditions<D>,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let grid = &space.grid;
        let mut faces = Vec::new();
        for (number, block) in grid.blocks().iter().enumerate() {
            for (side, _) in block.boundaries() {
                faces.push(Face::new(space, conditions, number, side)?);
            }
        }
        let mut given = Vec::new();
        for (number, face) in faces.iter().enumerate().filter(|face| face.1.kind == Kind::Given) {
            given.extend(face.held().map(|(index, point)| (point.slot, (number, index))));
        }
        given.sort_unstable();
        let mut is_given = vec![false; grid.slots()];
        given.iter().for_each(|entry| is_given[entry.0] = true);
        let shared = given.chunk_by(|a, b| a.0 == b.0).filter(|entries| entries.len() > 1);
        let is_open = |face: &Face<D>| {
            face.kind == Kind::Outflow || face.data.is_moving() && !face.data.is_zero()
        };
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
        self.faces.iter_mut().for_each(|face| face.data.set_rigid_frames(rigid_frames[face.block]));
    }

    /// Checks that the sampled data conserve mass, in a flow of this speed.
    pub(crate) fn check_balance(&self, time: f64, speed: f64) -> Result<(), Error> {
        let outcome = self.balance.as_ref().map_or(Ok(()), |all| all.check(&self.faces, speed));
        outcome.map_err(|imbalance| Error::NetInflow { time, imbalance })
    }

    pub(crate) fn is_steady(&self) -> bool {
        self.faces.iter().all(|face| face.data.is_steady())
    }

    /// Sets the velocity on the boundary: equation (7).
    pub(crate) fn impose(&self, velocity: &mut Vector<D>) {
        for face in self.faces.iter().filter(|face| face.kind == Kind::Given) {
            for (index, point) in face.held() {
                (0..D).for_each(|m| velocity[m][point.slot] = face.data.value(index)[m]);
            }
        }
        self.edges.iter().for_each(|edge| self.impose_on_edge(edge, velocity));
        for face in &self.faces {
            if let Kind::Slip { axis } = face.kind {
                face.held().for_each(|(_, point)| velocity[axis][point.slot] = 0.0);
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

    /// Sets all but the moving nodes: the boundary, the interpolated nodes, and the ghosts. Those
    /// behind a given velocity are only extrapolated so far.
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
            self.faces.iter().for_each(|face| face.fill_component(m, component));
        });
    }

    /// Corrects the ghosts behind the faces of one kind.
    pub(crate) fn close(
        &mut self,
        kind: Kind,
        space: &Space<D>,
        velocity: &mut Vector<D>,
        momentum: Option<&WallMomentum<D>>,
    ) {
        let mut faces = self.faces.iter_mut().filter(|face| face.kind == kind).peekable();
        if faces.peek().is_some() {
            faces.for_each(|face| face.close(space, velocity, momentum));
            for (m, component) in velocity.iter_mut().enumerate() {
                self.faces.iter().for_each(|face| face.refresh_images(m, component));
            }
        }
    }

    /// Sets the ghosts of any smooth function whose nodes and periodic images are set.
    pub(crate) fn extrapolate(&self, values: &mut [f64]) {
        self.faces.iter().for_each(|face| face.ghosts.extrapolate(values));
    }
}
