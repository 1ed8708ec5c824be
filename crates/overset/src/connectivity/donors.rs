//! The donor search: for each fringe node, the interpolation stencil of least cost in another grid.

use std::collections::VecDeque;

use super::assembly::{Assembly, Connected, NodeId, PointClass};
use super::{Receiver, Status, Stencil};
use crate::grid::{Location, Node, NodeBox};

/// The cost of a stencil is the weight that it puts on nodes which cannot be active, plus this
/// much for each squared cell off centre,
const OFF_CENTER_COST: f64 = 0.05;
/// plus this much if it brings covered nodes back into use.
const REACTIVATION_COST: f64 = 0.001;

struct Donor<const D: usize> {
    block: usize,
    location: Location<D>,
    first: Node<D>,
}

impl<const D: usize> Assembly<'_, D> {
    /// Finds donors for the inactive nodes that are needed, or fails with the orphans.
    ///
    /// A covered donor becomes active again if it can. So the overlap is the least that makes the
    /// interpolation explicit, and interpolation is implicit only where there is no room for that.
    pub(super) fn connect(
        &self,
        (mut status, inactive): (Vec<Status>, Vec<NodeId<D>>),
    ) -> Result<Connected<D>, Vec<NodeId<D>>> {
        let (mut waiting, mut receivers, mut orphans) = (VecDeque::new(), Vec::new(), Vec::new());
        for (number, node) in inactive {
            let block = &self.blocks[number];
            if block.readers(node).iter().any(|reader| status[block.slot(reader)] == Status::Active)
            {
                self.request((number, node), &mut status, &mut waiting);
            } else if self.is_boundary_orphan((number, node), &status) {
                orphans.push((number, node));
            }
        }
        while let Some((number, node)) = waiting.pop_front() {
            let slot = self.blocks[number].slot(node);
            if status[slot] == Status::Active {
                continue;
            }
            let Some(Donor { block: donor, location, first }) = self.donor((number, node), &status)
            else {
                match self.class[slot] {
                    PointClass::Field => self.activate((number, node), &mut status, &mut waiting),
                    _ => orphans.push((number, node)),
                }
                continue;
            };
            let block = &self.blocks[donor];
            for source in NodeBox::cube(first, block.order().width()).iter().map(|n| block.wrap(n))
            {
                let slot = block.layout().slot(source);
                match (status[slot], self.class[slot]) {
                    (Status::Active, _) => {}
                    (_, PointClass::Field) => {
                        self.activate((donor, source), &mut status, &mut waiting)
                    }
                    _ => self.request((donor, source), &mut status, &mut waiting),
                }
            }
            let stencil = Stencil::new(block, &location, first);
            receivers.push(Receiver { block: number, node, slot, donor, stencil });
        }
        receivers.retain(|receiver| status[receiver.slot] == Status::Interpolated);
        if orphans.is_empty() { Ok((status, receivers)) } else { Err(orphans) }
    }

    /// Whether a node that no equation reads is all the same the only one on its piece of boundary.
    fn is_boundary_orphan(&self, (number, node): NodeId<D>, status: &[Status]) -> bool {
        let block = &self.blocks[number];
        self.class[block.slot(node)] == PointClass::Fringe
            && block.surfaces_at(node).next().is_some()
            && self.donor((number, node), status).is_none()
    }

    /// Fringe nodes go first: they settle which covered nodes come back into use.
    fn request(&self, at: NodeId<D>, status: &mut [Status], waiting: &mut VecDeque<NodeId<D>>) {
        let slot = self.blocks[at.0].slot(at.1);
        if status[slot] == Status::Covered {
            status[slot] = Status::Interpolated;
            match self.class[slot] {
                PointClass::Field => waiting.push_back(at),
                _ => waiting.push_front(at),
            }
        }
    }

    fn activate(&self, at: NodeId<D>, status: &mut [Status], waiting: &mut VecDeque<NodeId<D>>) {
        let (number, block) = (at.0, &self.blocks[at.0]);
        status[block.slot(at.1)] = Status::Active;
        for node in block.footprint(at.1).iter() {
            self.request((number, block.wrap(node)), status, waiting);
        }
    }

    /// Where a node lies in the other blocks, the last first. A node on a boundary is looked for
    /// only in blocks that have the same boundary.
    pub(super) fn locations(
        &self,
        (number, node): NodeId<D>,
    ) -> impl Iterator<Item = (usize, Location<D>)> {
        let (own, position) = (&self.blocks[number], self.blocks[number].position(node));
        let others = self.blocks.iter().enumerate().rev().filter(move |other| other.0 != number);
        others.filter_map(move |(other, block)| {
            let location = block.locate(position)?;
            own.surfaces_at(node).all(|surface| block.touches(surface)).then_some((other, location))
        })
    }

    fn donor(&self, at: NodeId<D>, status: &[Status]) -> Option<Donor<D>> {
        let mut best: Option<(f64, Donor<D>)> = None;
        for (number, location) in self.locations(at) {
            let block = &self.blocks[number];
            let first = block.central_stencil(&location);
            if block.stencil_all(first, |slot| status[slot] == Status::Active) {
                return Some(Donor { block: number, location, first });
            }
            let least =
                |best: &Option<(f64, _)>| best.as_ref().map_or(f64::INFINITY, |best| best.0);
            if block.stencil_all(first, |slot| self.class[slot] == PointClass::Field) {
                if REACTIVATION_COST < least(&best) {
                    best = Some((REACTIVATION_COST, Donor { block: number, location, first }));
                }
                continue;
            }
            for (first, off_center) in block.stencils(&location) {
                let mut cost = REACTIVATION_COST + OFF_CENTER_COST * off_center;
                let usable =
                    |slot| matches!(self.class[slot], PointClass::Field | PointClass::Fringe);
                if cost >= least(&best) || !block.stencil_all(first, usable) {
                    continue;
                }
                let stencil = Stencil::new(block, &location, first);
                let on_fringe =
                    stencil.terms().filter(|term| self.class[term.0] == PointClass::Fringe);
                cost += on_fringe.map(|(_, weight)| weight.abs()).sum::<f64>();
                if cost < least(&best) {
                    best = Some((cost, Donor { block: number, location, first }));
                }
            }
        }
        best.map(|(_, donor)| donor)
    }
}
