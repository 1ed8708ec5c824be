//! One side of one block at which the fluid ends.

use grid_core::vector::unit;
use grid_core::{Integrated, Side};
use overset::discrete::GhostLines;
use overset::{Block, Geometry, Node, Status, Surface};

use super::conditions::Conditions;
use super::data::BoundaryVelocity;
use super::flow_rate::line_ends;
use super::kind::{Kind, Unknown};
use super::point::BoundaryPoint;
use super::stencils::Stencils;
use crate::Error;
use crate::grid::Space;

#[derive(Debug)]
pub(crate) struct Face<const D: usize> {
    pub(crate) block: usize,
    pub(crate) side: Side,
    pub(crate) surface: Surface,
    /// The kinds among its points, on all ranks.
    pub(super) kinds: Vec<Kind>,
    /// Every node of the side, holes too.
    pub(crate) points: Vec<BoundaryPoint<D>>,
    /// The places in that list of the active points that this rank holds.
    held: Vec<u32>,
    pub(crate) data: BoundaryVelocity<D>,
    pub(crate) stencils: Stencils<D>,
    pub(crate) ghosts: GhostLines,
    /// If there are several kinds: each slot that has ghosts behind it, with its kind.
    pub(super) mixed: Vec<(usize, Kind)>,
    /// Scratch: what the closure adds along the normal, to the first and the second ghost.
    pub(super) corrections: Vec<[f64; 2]>,
}

impl<const D: usize> Face<D> {
    /// Its data are those of the `earlier` face, if the grids have moved.
    pub(super) fn new(
        space: &Space<D>,
        conditions: &Conditions<D>,
        number: usize,
        (side, surface): (Side, Surface),
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let block = &space.grid.blocks()[number];
        let others = block.boundaries().filter(|other| other.0 != side);
        let others: Vec<_> =
            others.map(|(side, surface)| (block.side_nodes(side), surface)).collect();
        let point = |node: Node<D>| {
            let (slot, position) = (block.slot(node), block.position(node));
            let gradients = space.gradients[number].of_coordinates(slot);
            Ok(BoundaryPoint {
                node,
                slot,
                position,
                normal: unit(gradients[side.direction()]).map(|x| side.end().outward() * x),
                status: space.grid.status()[slot],
                kind: conditions.kind_at(surface, side, position, gradients)?,
                is_edge: others.iter().any(|(nodes, other)| {
                    nodes.holds(node) && conditions.makes_edge(*other, position)
                }),
                is_own: block.partition().owns(node),
            })
        };
        let points: Vec<_> =
            block.side_nodes(side).iter().map(point).collect::<Result<_, Error>>()?;
        let mut kinds = Vec::new();
        for point in &points {
            if !kinds.contains(&point.kind) {
                kinds.push(point.kind);
            }
        }
        conditions.check_parts(surface, &points)?;
        let (velocity, name) = (conditions.velocity(surface), conditions.name(surface));
        let rigid_frame =
            space.rigid_frame(number).copied().filter(|_| matches!(surface, Surface::Body(_)));
        let velocity = match earlier {
            // Means belong to a place, so a grid that moves takes samples.
            _ if space.rigid_frame(number).is_some() => Integrated::sampled(velocity),
            Some(earlier) => earlier.data.given.clone(),
            None => space.integrate(&velocity, number, Some(side), &|x| {
                conditions.gives_velocity(surface, x)
            }),
        };
        let has_means = velocity.is_averaged && block.geometry() == Geometry::Cartesian;
        let ends = if has_means { line_ends(block, side, &points, conditions) } else { Vec::new() };
        let is_held =
            |point: &BoundaryPoint<D>| point.status == Status::Active && block.holds(point.node);
        let mut face = Self {
            held: (0..).zip(&points).filter(|pair| is_held(pair.1)).map(|pair| pair.0).collect(),
            block: number,
            side,
            surface,
            kinds,
            data: BoundaryVelocity::new(velocity, ends, surface, name, points.len(), rigid_frame),
            stencils: Stencils::new(block, number, &points),
            ghosts: GhostLines::new(block, side),
            mixed: Vec::new(),
            corrections: vec![[0.0; 2]; points.len()],
            points,
        };
        if face.kinds.len() > 1 {
            face.mixed = face.kinds_by_slot(block);
        }
        Ok(face)
    }

    /// Over the side, and its continuation among the ghosts of the other directions.
    fn kinds_by_slot(&self, block: &Block<D>) -> Vec<(usize, Kind)> {
        let (mut padded, reach) = (block.side_nodes(self.side), block.order().reach() as isize);
        for a in (0..D).filter(|&a| a != self.side.direction()) {
            (padded.low[a], padded.high[a]) = (padded.low[a] - reach, padded.high[a] + reach);
        }
        let held = padded.iter().filter(|&node| block.holds(node));
        held.map(|node| (block.layout().slot(node), self.kind_near(block, node))).collect()
    }

    /// The kind of the point that is nearest to a node or ghost of the face's block.
    pub(crate) fn kind_near(&self, block: &Block<D>, node: Node<D>) -> Kind {
        if let [kind] = self.kinds[..] {
            return kind;
        }
        let (side, mut index) = (block.side_nodes(self.side), 0);
        for a in (0..D).rev() {
            let (low, high) = (side.low[a], side.high[a]);
            index =
                index * (high + 1 - low) + block.lines()[a].wrap(node[a]).clamp(low, high) - low;
        }
        self.points[index as usize].kind
    }

    /// Whether the velocity is given at all its points.
    pub(crate) fn gives_velocity(&self) -> bool {
        self.kinds.iter().all(|kind| kind.gives_velocity())
    }

    /// Whether any of its points is on an outflow.
    pub(super) fn has_opening(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_open())
    }

    /// Whether a node of its block lies in its plane.
    pub(crate) fn touches(&self, node: Node<D>) -> bool {
        node[self.side.direction()] == self.points[0].node[self.side.direction()]
    }

    /// The slot in which an elliptic right side holds a point's datum: the point's own for a value,
    /// and its first ghost's for a normal derivative.
    pub(crate) fn datum_slot(&self, point: &BoundaryPoint<D>, unknown: Unknown) -> usize {
        self.ghosts.beyond(point.slot, isize::from(!point.kind.is_dirichlet(unknown)))
    }

    /// This rank's points at which the conditions hold, each with its place in the list.
    pub(crate) fn active(&self) -> impl Iterator<Item = (usize, &BoundaryPoint<D>)> {
        self.held().filter(|entry| entry.1.is_own)
    }

    /// Those, and the ones in its halo.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, &BoundaryPoint<D>)> {
        self.held.iter().map(|&index| (index as usize, &self.points[index as usize]))
    }
}
