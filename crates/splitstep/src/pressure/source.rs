//! The whole right side of the pressure equation.

use algebra::parallel;

use super::conservation::Conservation;
use super::equation::PressureEquation;
use super::product_rule::ProductRule;
use crate::Closure;
use crate::boundary::{Boundary, BoundaryPoint, COST_PER_POINT, Face, Kind};
use crate::fields::Vector;
use crate::grid::Space;

#[derive(Debug)]
pub(crate) struct PressureSource<const D: usize> {
    pub(crate) right_side: Vec<f64>,
    conservation: Conservation<D>,
    product_rule: ProductRule,
    /// Scratch: the data on one face, and their viscous part.
    data: Vec<[f64; 2]>,
    viscous: Vec<f64>,
}

/// The slot of the right side that holds p on an outflow, and ∂p/∂n elsewhere.
pub(super) fn datum_slot<const D: usize>(face: &Face<D>, point: &BoundaryPoint<D>) -> usize {
    face.ghosts.beyond(point.slot, isize::from(face.kind != Kind::Outflow))
}

impl<const D: usize> PressureSource<D> {
    pub(crate) fn new(space: &Space<D>, boundary: &Boundary<D>, closure: Closure) -> Self {
        let most_points = boundary.faces.iter().map(|face| face.points.len()).max();
        Self {
            right_side: space.zeros(),
            conservation: Conservation::new(&space.grid, boundary, closure),
            product_rule: ProductRule::new(&space.grid, boundary, closure),
            data: vec![[0.0; 2]; most_points.unwrap_or(0)],
            viscous: vec![0.0; most_points.unwrap_or(0)],
        }
    }

    /// Sets the right side of equation (6), and its boundary data.
    pub(crate) fn prepare(
        &mut self,
        equation: &PressureEquation<D>,
        boundary: &Boundary<D>,
        u: &Vector<D>,
    ) {
        let _span = tracing::trace_span!("pressure_source").entered();
        equation.interior(u, &self.conservation, &mut self.right_side);
        if equation.fluid.has_inertia() {
            self.product_rule.restore(equation.space, boundary, u, &mut self.right_side);
        }
        for (number, face) in boundary.faces.iter().enumerate() {
            let data = &mut self.data[..face.points.len()];
            parallel::update_costly(data, COST_PER_POINT, |index, datum| {
                let is_active = face.points[index].is_solved_here();
                *datum = if is_active { equation.datum(face, index, u) } else { [0.0; 2] };
            });
            self.viscous.iter_mut().zip(&*data).for_each(|(viscous, datum)| *viscous = datum[1]);
            self.conservation.telescope(number, &mut self.viscous);
            for (index, point) in face.active() {
                self.right_side[datum_slot(face, point)] = data[index][0] + self.viscous[index];
            }
        }
        equation.space.exchange_data(&mut self.right_side);
    }
}
