//! The discrete problem on one grid.

use algebra::parallel;
use grid_core::{Field, Flow, Grid, Patch, indices, max_or_nan};

use super::operator::{Operator, P, Stencil};

/// u, v and p, or anything laid out like them: a flat array each, x running fastest.
pub(crate) type Fields = [Vec<f64>; 3];

#[derive(Clone, Debug)]
pub(crate) struct PpeLevel {
    pub(crate) grid: Grid<2>,
    pub(crate) operator: Operator,
    pub(crate) state: Fields,
    pub(crate) right_side: Fields,
    /// The residual, or the changes of one colour.
    pub(crate) work: Fields,
    /// The body force, which the second-order fluxes hold; empty if there is none.
    pub(super) force: [Vec<f64>; 2],
    pub(super) threads: usize,
}

impl PpeLevel {
    /// The state around a node.
    #[inline(always)]
    fn around(&self, node: [usize; 2]) -> impl Stencil {
        let (place, count) = (self.operator.neighbours(node), self.state[P].len());
        let fields = [&self.state[0][..count], &self.state[1][..count], &self.state[P][..]];
        move |field: usize, offset| fields[field][place(offset)]
    }

    /// The force on a component, at an offset from a node.
    #[inline(always)]
    fn force_around(&self, node: [usize; 2]) -> impl Stencil {
        let place = self.operator.neighbours(node);
        move |c: usize, offset| self.force[c].get(place(offset)).copied().unwrap_or(0.0)
    }

    /// [`PpeLevel::residual_at`] an interior node, with its [`Operator::momentum_block`].
    #[inline(always)]
    pub(crate) fn interior_system(&self, node: [usize; 2]) -> ([f64; 3], [[f64; 2]; 2]) {
        let (operator, at, place) = (&self.operator, self.around(node), self.operator.place(node));
        if !operator.is_upwind_at(&at) {
            let mut block = operator.momentum_block(&at);
            operator.add_correction_derivatives(&at, &mut block);
            return (self.residual_at(node), block);
        }
        let (sides, block) = (operator.upwind_equations(&at), operator.momentum_block(&at));
        let residual = |k: usize| self.right_side[k][place] - sides[k];
        ([residual(0), residual(1), residual(P)], block)
    }

    /// The residual of the pressure equation on a velocity side.
    #[inline(always)]
    pub(crate) fn wall_residual(&self, node: [usize; 2]) -> f64 {
        self.right_side[P][self.operator.place(node)]
            - self.operator.wall_pressure_equation(node, &self.around(node))
    }

    /// The right sides less the left sides at one node.
    pub(crate) fn residual_at(&self, node: [usize; 2]) -> [f64; 3] {
        let (operator, at) = (&self.operator, self.around(node));
        let is_on_boundary = (0..2).any(|d| operator.side_at(node, d).is_some());
        let sides = match is_on_boundary {
            true => operator.boundary_equations(node, &at),
            false => operator.interior_equations(&at, &self.force_around(node)),
        };
        let place = operator.place(node);
        let residual = |k: usize| self.right_side[k][place] - sides[k];
        match is_on_boundary && operator.is_given(node, 0) {
            true => [0.0, 0.0, residual(P)],
            false => [residual(0), residual(1), residual(P)],
        }
    }

    /// Roughly how momentum on an open side depends on the node's own velocity.
    pub(crate) fn open_diagonal(&self, node: [usize; 2]) -> f64 {
        let at = self.around(node);
        self.operator.momentum_block(&|field, _| at(field, [0, 0]))[0][0]
    }

    /// Leaves the residual in `work`.
    pub(crate) fn compute_residual(&mut self) {
        let _span = tracing::trace_span!("residual").entered();
        self.sweep_rows(Output::Residual);
        for node in self.operator.ring(0) {
            let (residual, place) = (self.residual_at(node), self.operator.place(node));
            (0..3).for_each(|k| self.work[k][place] = residual[k]);
        }
    }

    /// Takes a constant from the right side of the pressure equation.
    pub(crate) fn adjust_compatibility(&mut self, constant: f64) {
        parallel::update(&mut self.right_side[P], |_, side| *side -= constant);
    }

    /// The largest velocity component.
    pub(crate) fn speed(&self) -> f64 {
        self.state[..P].iter().map(|values| parallel::reach(values, 0.0)).fold(0.0, max_or_nan)
    }

    /// The present iterate. In a closed box the pressure has zero mean.
    pub(crate) fn flow(&self) -> Flow<2> {
        let (operator, [u, v, p]) = (&self.operator, &self.state);
        let ([nx, ny], [per_dx, per_dy], pitch) =
            (operator.cells, operator.per_spacing, operator.pitch());
        let mut level = 0.0;
        if operator.is_closed() {
            let trapezoid =
                |row: &[f64]| row.iter().sum::<f64>() - row[0].midpoint(row[row.len() - 1]);
            level =
                trapezoid(&p.chunks(pitch).map(trapezoid).collect::<Vec<_>>()) / (nx * ny) as f64;
        }
        let field = |values: &[f64], level: f64| {
            Field::from_values(self.grid.clone(), values.iter().map(|value| value - level))
        };
        // The images stand in for the first nodes of a periodic direction.
        let inner = [0, 1].map(|d| operator.cells[d] - usize::from(!operator.is_periodic(d)));
        let divergence = |[i, j]: [usize; 2]| {
            let k = operator.neighbours([i + 1, j + 1]);
            let (du, dv) = (u[k([1, 0])] - u[k([-1, 0])], v[k([0, 1])] - v[k([0, -1])]);
            (du * per_dx + dv * per_dy).abs() / 2.0
        };
        let patch = Patch::new([field(u, 0.0), field(v, 0.0)], field(p, level));
        Flow::new([patch], indices(inner).map(divergence).fold(0.0, max_or_nan))
    }
}

/// What a pass over the interior leaves in `work`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Residual,
    /// The change that would relax each node, if its neighbours stood still.
    Changes,
}
