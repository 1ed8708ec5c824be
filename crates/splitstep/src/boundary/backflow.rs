//! Backflow stabilisation: the directional do-nothing condition of Braack and Mucha (2014).
//!
//! Fluid that enters through an outflow brings in kinetic energy, which the stress (u·n)u/2 takes
//! out. Its normal part is in the pressure condition, and its tangential part acts here as a force
//! on the half cell at the boundary.

use grid_core::vector::{axpy, distance, dot};
use overset::discrete::shifted;

use super::face::Face;
use crate::fields::{Vector, add_at, at};
use crate::grid::Space;

impl<const D: usize> Face<D> {
    pub(crate) fn stabilise_backflow(
        &self,
        space: &Space<D>,
        u: &Vector<D>,
        tendency: &mut Vector<D>,
    ) {
        if !self.has_opening() {
            return;
        }
        let (block, inward) = (&space.grid.blocks()[self.block], self.side.end().pick(1, -1));
        for (_, point) in self.active().filter(|entry| entry.1.kind.is_open()) {
            let velocity = at(u, point.slot);
            let outward = dot(velocity, point.normal);
            if outward < 0.0 {
                let inside = block.position(shifted(point.node, self.side.direction(), inward));
                let tangential = axpy(velocity, -outward, point.normal);
                add_at(
                    tendency,
                    point.slot,
                    outward / distance(inside, point.position),
                    tangential,
                );
            }
        }
    }
}
