//! One block with its boundary conditions and metric terms, as the set-up of a solver reads them.

use grid_core::vector::unit;
use grid_core::{Point, Side};
use overset::discrete::Metric;
use overset::{Block, Composite, Face, Geometry, Node, Status, Surface};

use crate::Condition;

/// The condition on every surface of a grid.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    pub(crate) surfaces: Vec<(Surface, Condition)>,
    /// The slots, in order, that are Dirichlet nodes of a side which has another condition.
    pub(crate) dirichlet_parts: Vec<(Surface, Vec<usize>)>,
}

impl Conditions {
    pub(crate) fn of(&self, surface: Surface) -> Condition {
        let entry = self.surfaces.iter().find(|entry| entry.0 == surface);
        entry.map_or(Condition::Neumann, |entry| entry.1)
    }

    pub(crate) fn is_dirichlet_at(&self, surface: Surface, slot: usize) -> bool {
        self.of(surface).is_dirichlet() || self.parts_at(slot).any(|other| other == surface)
    }

    pub(crate) fn is_in_dirichlet_part(&self, slot: usize) -> bool {
        self.parts_at(slot).next().is_some()
    }

    /// Whether no boundary fixes the additive constant.
    pub(crate) fn is_pure_neumann(&self) -> bool {
        self.dirichlet_parts.is_empty()
            && self.surfaces.iter().all(|entry| entry.1.robin_coefficient() == Some(0.0))
    }

    fn parts_at(&self, slot: usize) -> impl Iterator<Item = Surface> {
        let parts = self.dirichlet_parts.iter();
        parts.filter(move |part| part.1.binary_search(&slot).is_ok()).map(|part| part.0)
    }
}

pub(crate) struct BlockSetup<'a, const D: usize> {
    pub(crate) block: &'a Block<D>,
    pub(crate) conditions: &'a Conditions,
    pub(crate) status: &'a [Status],
    /// One for each node if the block is curved, and none otherwise.
    pub(crate) metrics: Vec<Metric<D>>,
    /// The direction and the index of each Dirichlet face.
    dirichlet_faces: Vec<(usize, isize)>,
}

impl<'a, const D: usize> BlockSetup<'a, D> {
    pub(crate) fn all(grid: &'a Composite<D>, conditions: &'a Conditions) -> Vec<Self> {
        let setup = |block: &'a Block<D>| {
            let dirichlet = block.boundaries().filter(|face| conditions.of(face.1).is_dirichlet());
            let index =
                |side: Side| (side.direction(), block.side_nodes(side).low[side.direction()]);
            Self {
                block,
                conditions,
                status: grid.status(),
                metrics: if is_curved(block) { block.metrics() } else { Vec::new() },
                dirichlet_faces: dirichlet.map(|(side, _)| index(side)).collect(),
            }
        };
        grid.blocks().iter().map(setup).collect()
    }

    pub(crate) fn is_curved(&self) -> bool {
        is_curved(self.block)
    }

    /// The condition on a side, if the fluid ends there.
    pub(crate) fn condition(&self, side: Side) -> Option<Condition> {
        let Face::Boundary(surface) = self.block.face(side) else { return None };
        Some(self.conditions.of(surface))
    }

    pub(crate) fn status_of(&self, node: Node<D>) -> Status {
        self.status[self.block.slot(node)]
    }

    pub(crate) fn is_on_dirichlet_face(&self, node: Node<D>) -> bool {
        self.dirichlet_faces.iter().any(|&(d, index)| node[d] == index)
            || self.conditions.is_in_dirichlet_part(self.block.slot(node))
    }

    pub(crate) fn is_equation(&self, node: Node<D>) -> bool {
        self.status_of(node) == Status::Active && !self.is_on_dirichlet_face(node)
    }

    /// The first side beyond which a node lies, periodic ones aside.
    pub(crate) fn side_beyond(&self, node: Node<D>) -> Option<Side> {
        Side::all::<D>().find(|side| {
            let (line, index) = (&self.block.lines()[side.direction()], node[side.direction()]);
            !line.is_periodic() && side.end().pick(index < 0, index >= line.count() as isize)
        })
    }

    /// The metric at a node of a curved block.
    pub(crate) fn metric(&self, node: Node<D>) -> Option<&Metric<D>> {
        let lines = self.block.lines();
        let index = |sum, d: usize| sum * lines[d].count() + lines[d].wrap(node[d]) as usize;
        self.metrics.get((0..D).rev().fold(0, index))
    }

    /// The volume of space in a unit volume of coordinates.
    pub(crate) fn jacobian(&self, node: Node<D>) -> f64 {
        self.metric(node).map_or(1.0, |metric| metric.volume)
    }

    /// The length in space of a unit step in one coordinate, across its level surfaces.
    pub(crate) fn scale(&self, node: Node<D>, d: usize) -> f64 {
        self.metric(node).map_or(1.0, |metric| metric.product(d, d).sqrt().recip())
    }

    /// The gradient of each coordinate.
    pub(crate) fn gradients(&self, node: Node<D>) -> [Point<D>; D] {
        let rigid = || self.block.grid().coordinate_gradients([0.0; D]);
        self.metric(node).map_or_else(rigid, |metric| metric.gradients)
    }

    /// The unit normal on a side, out of the block.
    pub(crate) fn normal(&self, node: Node<D>, side: Side) -> Point<D> {
        unit(self.gradients(node)[side.direction()]).map(|x| side.end().outward() * x)
    }
}

fn is_curved<const D: usize>(block: &Block<D>) -> bool {
    block.geometry() == Geometry::Curved
}
