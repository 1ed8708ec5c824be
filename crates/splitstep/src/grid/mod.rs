//! The composite grid with its difference operators and, if it moves, its grid velocity.

mod far_field;
mod fourth_difference;
mod telescoping;
mod unequal_cells;

use std::array::from_fn;
use std::sync::Arc;

use grid_core::vector::dot;
use grid_core::{Cells, Integrated, Point, Side, VectorField};
use overset::discrete::{Gradient, Laplacian};
use overset::{Composite, Geometry, Run, Status};

use crate::Placement;
use crate::fields::{Vector, add_at};
use far_field::FarField;
pub(crate) use far_field::body_sizes;
use fourth_difference::FourthDifference;
pub(crate) use telescoping::quadratures;
pub(crate) use unequal_cells::line_quadratures;

/// Kernels take rows in pieces of this length, whose derivatives fit the first cache.
pub(crate) const PIECE: usize = 144;

/// One number for each node of a piece.
pub(crate) type Row = [f64; PIECE];

#[derive(Debug)]
pub(crate) struct Space<const D: usize> {
    pub(crate) grid: Arc<Composite<D>>,
    pub(crate) gradients: Vec<Gradient<D>>,
    pub(crate) laplacians: Vec<Laplacian<D>>,
    pub(crate) fourth_difference: FourthDifference<D>,
    pub(crate) far_field: FarField<D>,
    /// The placement of each block that moves. Empty if none does.
    pub(crate) rigid_frames: Vec<Option<Placement<D>>>,
    /// The velocity w of their nodes.
    pub(crate) grid_velocity: Vector<D>,
    /// The most cells of the background that they cross in unit time.
    pub(crate) grid_cfl_rate: f64,
}

impl<const D: usize> Space<D> {
    pub(crate) fn new(grid: Arc<Composite<D>>) -> Self {
        let operators = grid.blocks().iter().map(|block| {
            let metrics =
                if block.geometry() == Geometry::Curved { block.metrics() } else { vec![] };
            (Gradient::new(block, &metrics), Laplacian::new(block, &metrics))
        });
        let (gradients, laplacians) = operators.unzip();
        let (far_field, grid_velocity) = (FarField::new(&grid), from_fn(|_| Vec::new()));
        Self {
            fourth_difference: FourthDifference::new(&grid),
            grid,
            gradients,
            laplacians,
            far_field,
            rigid_frames: Vec::new(),
            grid_velocity,
            grid_cfl_rate: 0.0,
        }
    }

    /// With blocks that move.
    pub(crate) fn moving(grid: Arc<Composite<D>>, rigid_frames: Vec<Option<Placement<D>>>) -> Self {
        let (mut grid_velocity, mut squares): (Vector<D>, f64) =
            (from_fn(|_| vec![0.0; grid.slots()]), 0.0);
        for (block, rigid_frame) in grid.blocks().iter().zip(&rigid_frames) {
            let Some(rigid_frame) = rigid_frame else { continue };
            for node in block.layout().nodes().iter() {
                let velocity = rigid_frame.velocity_at(block.position(node));
                add_at(&mut grid_velocity, block.layout().slot(node), 1.0, velocity);
                squares = squares.max(dot(velocity, velocity));
            }
        }
        let spacings = grid.blocks()[0].grid().axes().iter().map(|axis| axis.min_spacing());
        let grid_cfl_rate = squares.sqrt() / spacings.fold(f64::INFINITY, f64::min);
        Self { rigid_frames, grid_velocity, grid_cfl_rate, ..Self::new(grid) }
    }

    #[inline(always)]
    pub(crate) fn rigid_frame(&self, block: usize) -> Option<&Placement<D>> {
        self.rigid_frames.get(block)?.as_ref()
    }

    pub(crate) fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.grid.slots()]
    }

    /// A field in the form that the nodes of a block, or of one of its sides, may sample. It is judged only
    /// where it `holds_at`.
    pub(crate) fn integrate(
        &self,
        field: &VectorField<D>,
        block: usize,
        side: Option<Side>,
        holds_at: &dyn Fn(Point<D>) -> bool,
    ) -> Integrated<D> {
        let block = &self.grid.blocks()[block];
        let periodic = block.lines().each_ref().map(|line| line.is_periodic());
        let is_active = |index: [usize; D]| {
            let node = index.map(|k| k as isize);
            self.grid.status()[block.slot(node)] == Status::Active && holds_at(block.position(node))
        };
        // At fourth order the ghosts in a corner are extrapolated from five nodes along each side.
        let corner_reach = if block.order().reach() == 1 { 0 } else { block.order().width() };
        Cells { periodic, corner_reach, ..Cells::new(block.grid(), side) }
            .integrate(field, &is_active)
    }

    /// Gives each rank the boundary data of a right side in its halo.
    pub(crate) fn exchange_data(&self, right_side: &mut [f64]) {
        (0..self.gradients.len())
            .for_each(|block| self.grid.exchange_ghosts(block, &mut [right_side]));
    }

    /// Sets `out` to S = Σ 1/h² on a piece.
    #[inline(always)]
    pub(crate) fn stiffness(&self, piece: &Run<D>, scratch: &mut Row, out: &mut Row) {
        out[..piece.len].fill(0.0);
        for a in 0..D {
            self.gradients[piece.block].inverse_spacing(piece, a, scratch);
            out[..piece.len].iter_mut().zip(&*scratch).for_each(|(sum, x)| *sum += x * x);
        }
    }

    /// Sets `out` to ∇·v at the active nodes. The ghosts of v must be set.
    pub(crate) fn divergence(&self, v: &Vector<D>, out: &mut [f64]) {
        self.grid.active().reduce([out], |run, [out]| {
            let mut gradient = [[0.0; PIECE]; D];
            out.fill(0.0);
            for (k, piece) in run.pieces(PIECE) {
                for m in 0..D {
                    self.gradients[run.block].apply(&piece, &v[m], &mut gradient);
                    out[k..][..piece.len]
                        .iter_mut()
                        .zip(&gradient[m])
                        .for_each(|(sum, x)| *sum += x);
                }
            }
            []
        });
    }
}
