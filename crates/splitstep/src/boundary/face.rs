//! One side of one block at which the fluid ends.

use grid_core::{Condition, Side, VectorField};
use overset::{Node, Status, Surface};

use super::conditions::{Conditions, Kind};
use super::data::BoundaryVelocity;
use super::ghosts::Ghosts;
use super::point::BoundaryPoint;
use super::stencils::Stencils;
use crate::Error;
use crate::grid::Space;
use crate::point::{dot, norm};

/// Directions that differ by less than this are the same.
const ALIGNED: f64 = 1e-9;

#[derive(Debug)]
pub(crate) struct Face<const D: usize> {
    pub(crate) block: usize,
    pub(crate) side: Side,
    pub(crate) surface: Surface,
    pub(crate) kind: Kind,
    /// Every node of the side, holes too.
    pub(crate) points: Vec<BoundaryPoint<D>>,
    /// The places in that list of the active sites that this rank holds.
    held: Vec<u32>,
    pub(crate) data: BoundaryVelocity<D>,
    pub(crate) stencils: Stencils<D>,
    pub(crate) ghosts: Ghosts,
    /// Scratch: what the closure adds along the normal, to the first and the second ghost.
    pub(super) corrections: Vec<[f64; 2]>,
}

impl<const D: usize> Face<D> {
    pub(super) fn new(
        space: &Space<D>,
        conditions: &Conditions<D>,
        number: usize,
        side: Side,
    ) -> Result<Self, Error> {
        let block = &space.grid.blocks()[number];
        let surface = match block.face(side) {
            overset::Face::Boundary(surface) => surface,
            _ => Surface::Side(side),
        };
        let makes_edge = |other: &(Side, Surface)| {
            other.0 != side && !matches!(conditions.of(other.1), Condition::Slip)
        };
        let others: Vec<_> =
            block.boundaries().filter(makes_edge).map(|other| block.side_nodes(other.0)).collect();
        let point = |node: Node<D>| {
            let slot = block.slot(node);
            let gradient = space.gradients[number].of_coordinates(slot)[side.direction()];
            BoundaryPoint {
                node,
                slot,
                position: block.position(node),
                normal: gradient.map(|x| side.end().outward() * x / norm(gradient)),
                status: space.grid.status()[slot],
                is_edge: others.iter().any(|other| other.holds(node)),
                is_own: block.partition().owns(node),
            }
        };
        let points: Vec<_> = block.side_nodes(side).iter().map(point).collect();
        let (kind, velocity) = match conditions.of(surface) {
            Condition::Velocity(velocity) => (Kind::Given, velocity.clone()),
            Condition::Outflow => (Kind::Outflow, VectorField::ZERO),
            Condition::Slip => (mirror(space, number, side, surface, &points)?, VectorField::ZERO),
            _ => (Kind::Given, VectorField::ZERO),
        };
        let rigid_frame =
            space.rigid_frame(number).copied().filter(|_| matches!(surface, Surface::Body(_)));
        let is_held =
            |point: &BoundaryPoint<D>| point.status == Status::Active && block.holds(point.node);
        Ok(Self {
            held: (0..).zip(&points).filter(|pair| is_held(pair.1)).map(|pair| pair.0).collect(),
            block: number,
            side,
            surface,
            kind,
            data: BoundaryVelocity::new(
                velocity,
                conditions.name(surface),
                points.len(),
                rigid_frame,
            ),
            stencils: Stencils::new(block, number, &points),
            ghosts: Ghosts::new(block, side),
            corrections: vec![[0.0; 2]; points.len()],
            points,
        })
    }

    /// This rank's sites at which the conditions hold, each with its place in the list.
    pub(crate) fn active(&self) -> impl Iterator<Item = (usize, &BoundaryPoint<D>)> {
        self.held().filter(|entry| entry.1.is_own)
    }

    /// Those, and the ones in its halo.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, &BoundaryPoint<D>)> {
        self.held.iter().map(|&index| (index as usize, &self.points[index as usize]))
    }

    /// Sets the ghosts of one component of the velocity, before the closure corrects them.
    pub(super) fn fill_component(&self, m: usize, values: &mut [f64]) {
        match self.kind {
            // Equation (10).
            Kind::Given => self.ghosts.extrapolate(values),
            Kind::Slip { axis } => self.ghosts.reflect(if m == axis { -1.0 } else { 1.0 }, values),
            Kind::Outflow => self.ghosts.reflect(1.0, values),
        }
    }

    /// Renews the ghosts that are copies of other ghosts, across seams and planes of symmetry.
    pub(super) fn refresh_images(&self, m: usize, values: &mut [f64]) {
        match self.kind {
            Kind::Slip { .. } => self.fill_component(m, values),
            Kind::Given | Kind::Outflow => self.ghosts.copy_periodic_images(values),
        }
    }
}

/// The kind of a slip face, if reflection in it maps the block to its ghosts.
fn mirror<const D: usize>(
    space: &Space<D>,
    block: usize,
    side: Side,
    surface: Surface,
    points: &[BoundaryPoint<D>],
) -> Result<Kind, Error> {
    let first = points[0].normal.map(f64::abs);
    let axis = (0..D).max_by(|&a, &b| first[a].total_cmp(&first[b])).unwrap_or(0);
    let is_square = |point: &&BoundaryPoint<D>| {
        let gradients = space.gradients[block].of_coordinates(point.slot);
        let is_along =
            |a: usize| dot(gradients[a], point.normal).abs() <= ALIGNED * norm(gradients[a]);
        (0..D).all(|m| m == axis || point.normal[m].abs() <= ALIGNED)
            && (0..D).all(|a| a == side.direction() || is_along(a))
    };
    match points.iter().find(|point| !is_square(point)) {
        None => Ok(Kind::Slip { axis }),
        Some(point) => {
            let side = if let Surface::Side(of_domain) = surface { of_domain } else { side };
            Err(Error::SlantedSlip { side, position: point.position.into() })
        }
    }
}
