//! The whole right side of the pressure equation.

use algebra::parallel;

use super::conservation::Conservation;
use super::equation::Equation;
use super::product_rule::ProductRule;
use crate::Closure;
use crate::boundary::{Boundary, Face, Kind, POINTS_PER_SITE, Site};
use crate::space::{Space, Vector};

#[derive(Debug)]
pub(crate) struct Source<const D: usize> {
    pub(crate) right_side: Vec<f64>,
    conservation: Conservation<D>,
    product_rule: ProductRule,
    /// Scratch: the data on one face, and their viscous part.
    data: Vec<[f64; 2]>,
    viscous: Vec<f64>,
}

/// The slot of the right side that holds p on an outflow, and ∂p/∂n elsewhere.
pub(super) fn datum_slot<const D: usize>(face: &Face<D>, site: &Site<D>) -> usize {
    face.ghosts.beyond(site.slot, isize::from(face.kind != Kind::Outflow))
}

impl<const D: usize> Source<D> {
    pub(crate) fn new(space: &Space<D>, boundary: &Boundary<D>, closure: Closure) -> Self {
        let most_sites = boundary.faces.iter().map(|face| face.sites.len()).max();
        Self {
            right_side: space.zeros(),
            conservation: Conservation::new(&space.grid, boundary, closure),
            product_rule: ProductRule::new(&space.grid, boundary, closure),
            data: vec![[0.0; 2]; most_sites.unwrap_or(0)],
            viscous: vec![0.0; most_sites.unwrap_or(0)],
        }
    }

    /// Sets the right side of equation (6), and its boundary data.
    pub(crate) fn prepare(
        &mut self,
        equation: &Equation<D>,
        boundary: &Boundary<D>,
        u: &Vector<D>,
    ) {
        let _span = tracing::trace_span!("pressure_source").entered();
        equation.interior(u, &self.conservation, &mut self.right_side);
        if equation.fluid.has_inertia() {
            self.product_rule.restore(equation.space, boundary, u, &mut self.right_side);
        }
        for (number, face) in boundary.faces.iter().enumerate() {
            let data = &mut self.data[..face.sites.len()];
            parallel::update_costly(data, POINTS_PER_SITE, |index, datum| {
                let is_active = face.sites[index].is_solved_here();
                *datum = if is_active { equation.datum(face, index, u) } else { [0.0; 2] };
            });
            self.viscous.iter_mut().zip(&*data).for_each(|(viscous, datum)| *viscous = datum[1]);
            self.conservation.telescope(number, &mut self.viscous);
            for (index, site) in face.active() {
                self.right_side[datum_slot(face, site)] = data[index][0] + self.viscous[index];
            }
        }
        equation.space.exchange_data(&mut self.right_side);
    }
}
