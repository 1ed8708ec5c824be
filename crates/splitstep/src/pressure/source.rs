//! The right side of the pressure equation Δp = α∇·u − ∇u:∇uᵀ + ∇·F, with its boundary data.

use algebra::parallel;

use super::conservation::Conservation;
use super::product_rule::ProductRule;
use crate::Closure;
use crate::boundary::{Boundary, COST_PER_POINT, PressureEquation, Unknown};
use crate::fields::Vector;
use crate::grid::{PIECE, Space};
use crate::time_step::DampingRate;

#[derive(Debug)]
pub(crate) struct PressureSource<const D: usize> {
    pub(crate) right_side: Vec<f64>,
    /// The most S that counts toward α on the background. The equation conserves the sum of α∇·u, which
    /// is that of the mass only if α is uniform. Beside the jumps of an inlet ∇·u is large enough to tell.
    pub(crate) most_stiffness: f64,
    conservation: Conservation<D>,
    product_rule: ProductRule,
    /// Scratch: the data on one face, and their viscous part.
    data: Vec<[f64; 2]>,
    viscous: Vec<f64>,
}

impl<const D: usize> PressureSource<D> {
    pub(crate) fn new(space: &Space<D>, boundary: &Boundary<D>, closure: Closure) -> Self {
        let most_points = boundary.faces.iter().map(|face| face.points.len()).max();
        let axes = space.grid.blocks()[0].grid().axes();
        let is_stretched = axes.iter().any(|axis| axis.uniform_spacing().is_none());
        let is_rough = is_stretched && space.grid.ranks().any(boundary.has_rough_inlet());
        let least = axes.iter().map(|axis| axis.max_spacing().powi(-2)).sum();
        let mut conservation = Conservation::new(&space.grid, boundary, closure);
        let mut most_stiffness = f64::INFINITY;
        if is_rough && closure == Closure::Conservative {
            conservation.fit_to_cells(&space.grid, boundary);
            most_stiffness = least;
        }
        Self {
            most_stiffness,
            right_side: space.zeros(),
            conservation,
            product_rule: ProductRule::new(&space.grid, boundary, closure),
            data: vec![[0.0; 2]; most_points.unwrap_or(0)],
            viscous: vec![0.0; most_points.unwrap_or(0)],
        }
    }

    /// Sets the right side of equation (6), and its boundary data.
    pub(crate) fn prepare(
        &mut self,
        equation: &PressureEquation<D>,
        damping: DampingRate,
        boundary: &Boundary<D>,
        u: &Vector<D>,
    ) {
        let _span = tracing::trace_span!("pressure_source").entered();
        self.interior(equation, damping, u);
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
                self.right_side[face.datum_slot(point, Unknown::Pressure)] =
                    data[index][0] + self.viscous[index];
            }
        }
        equation.space.exchange_data(&mut self.right_side);
    }

    /// Sets α∇·u − J + ∇·F at the active nodes, where J = ∇u:∇uᵀ.
    fn interior(&mut self, equation: &PressureEquation<D>, damping: DampingRate, u: &Vector<D>) {
        let DampingRate { viscous, advective, cap } = damping;
        let [inertia, conservative] = equation.inertia();
        equation.space.grid.active().reduce(
            [&mut self.right_side],
            #[inline(always)]
            |run, [out]| {
                let (mut gradient, mut stiffness) = ([[[0.0; PIECE]; D]; D], [0.0; PIECE]);
                let most = if run.block == 0 { self.most_stiffness } else { f64::INFINITY };
                for (k, piece) in run.pieces(PIECE) {
                    let out = &mut out[k..][..piece.len.min(PIECE)];
                    let (along, across) = self.conservation.weights(&piece);
                    let along = &along[..out.len()];
                    equation.space.stiffness(&piece, &mut gradient[0][0], &mut stiffness);
                    for m in 0..D {
                        equation.space.gradients[run.block].apply(&piece, &u[m], &mut gradient[m]);
                    }
                    for i in 0..out.len() {
                        let (mut divergence, mut j) = (0.0, 0.0);
                        for m in 0..D {
                            divergence += gradient[m][m][i];
                            (0..D).for_each(|n| j += gradient[m][n][i] * gradient[n][m][i]);
                        }
                        let stiffness = if stiffness[i] < most { stiffness[i] } else { most };
                        let rate = viscous * stiffness + advective * stiffness.sqrt();
                        let damping = along[i] * across * if rate < cap { rate } else { cap };
                        out[i] = damping * divergence
                            - inertia * (j - conservative * divergence * divergence);
                    }
                    if let Some((_, source)) = &equation.forcing.values {
                        out.iter_mut().zip(&source[piece.slots()]).for_each(|(out, f)| *out += f);
                    }
                }
                []
            },
        );
    }
}
