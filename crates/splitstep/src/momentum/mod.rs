//! The tendency: the right side of the momentum equation (5).
//!
//! ```text
//! E = F − ∇p − ((u − w)·∇)u + νΔu + artificial dissipation
//! ```
//!
//! w is the grid velocity. A semi-implicit step leaves νΔu to `viscous`.

mod dissipation;
pub(crate) mod viscous;

use overset::{Run, Runs};

use crate::Dissipation;
use crate::boundary::Boundary;
use crate::fields::{TimeLevel, Vector, parts};
use crate::grid::{PIECE, Row, Space};
use crate::physics::{Fluid, Forcing};
use crate::time_step::{AtomicMax, Cfl, CflEstimate, Stability, Treatment};

pub(crate) struct Momentum<'a, const D: usize> {
    pub(crate) space: &'a Space<D>,
    pub(crate) boundary: &'a Boundary<D>,
    /// Those whose tendencies are set.
    pub(crate) nodes: &'a Runs<D>,
    pub(crate) forcing: &'a Forcing<D>,
    pub(crate) fluid: Fluid,
    pub(crate) dissipation: Dissipation,
    pub(crate) stability: Stability,
}

/// The squares of the speed, the explicit rate and the advective rate of a [`CflEstimate`].
type Maxima = [AtomicMax; 3];

impl<const D: usize> Momentum<'_, D> {
    /// Sets the tendency of a level from its velocity and pressure.
    pub(crate) fn tendency(
        &self,
        level: &mut TimeLevel<D>,
        treatment: Treatment,
        cfl: Cfl,
    ) -> CflEstimate {
        let _span = tracing::trace_span!("momentum").entered();
        let TimeLevel { velocity, pressure, tendency } = level;
        let (velocity, maxima) = (&*velocity, Maxima::default());
        let [unresolved] = self.nodes.reduce(
            parts(tendency),
            #[inline(always)]
            |run, mut tendency| {
                let (mut gradient, mut rows) = ([[0.0; PIECE]; D], [[0.0; PIECE]; 4]);
                let mut unresolved = 0;
                for (k, piece) in run.pieces(PIECE) {
                    let mut tendency = tendency.each_mut().map(|all| &mut all[k..][..piece.len]);
                    self.set_forces(&piece, pressure, &mut gradient, &mut tendency);
                    self.advect(&piece, velocity, &mut gradient, &mut tendency);
                    if treatment == Treatment::Explicit {
                        self.diffuse(&piece, velocity, 1.0, &mut rows[0], &mut tendency);
                    }
                    unresolved += self.dissipate(&piece, velocity, &mut rows, &mut tendency);
                    if cfl == Cfl::Estimate {
                        self.estimate_cfl(&piece, velocity, &mut rows, &maxima);
                    }
                }
                [unresolved as f64]
            },
        );
        if self.fluid.has_inertia() {
            let faces = self.boundary.faces.iter();
            faces.for_each(|face| face.stabilise_backflow(self.space, velocity, tendency));
        }
        let [speed, explicit_rate, advective_rate] =
            self.space.grid.ranks().greatest(maxima.map(|maximum| maximum.value().sqrt()));
        // No node may pass over a cell in one step, or it would expose points with no fluid near.
        let [explicit_rate, advective_rate] = [explicit_rate, advective_rate]
            .map(|limit| grid_core::max_or_nan(limit, self.space.grid_cfl_rate));
        let unresolved = unresolved / self.nodes.total() as f64;
        CflEstimate { speed, explicit_rate, advective_rate, unresolved }
    }

    /// Adds the viscous term to a level's tendency, or takes it out, for a change of treatment.
    pub(crate) fn convert(&self, level: &mut TimeLevel<D>, to: Treatment) {
        let sign = if to == Treatment::Explicit { 1.0 } else { -1.0 };
        self.nodes.reduce(parts(&mut level.tendency), |run, mut tendency| {
            for (k, piece) in run.pieces(PIECE) {
                let mut tendency = tendency.each_mut().map(|all| &mut all[k..][..piece.len]);
                self.diffuse(&piece, &level.velocity, sign, &mut [0.0; PIECE], &mut tendency);
            }
            []
        });
    }

    /// Sets `out` to F − ∇p.
    #[inline(always)]
    fn set_forces(
        &self,
        piece: &Run<D>,
        p: &[f64],
        gradient: &mut [Row; D],
        out: &mut [&mut [f64]; D],
    ) {
        self.space.gradients[piece.block].apply(piece, p, gradient);
        for m in 0..D {
            out[m].iter_mut().zip(&gradient[m]).for_each(|(out, d)| *out = -d);
            if let Some((force, _)) = &self.forcing.values {
                out[m].iter_mut().zip(&force[m][piece.slots()]).for_each(|(out, f)| *out += f);
            }
        }
    }

    /// Subtracts ((u − w)·∇)u, where w is the grid velocity.
    #[inline(always)]
    fn advect(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        gradient: &mut [Row; D],
        out: &mut [&mut [f64]; D],
    ) {
        let (has_inertia, grid_moves) =
            (self.fluid.has_inertia(), self.space.rigid_frame(piece.block).is_some());
        for m in (0..D).filter(|_| has_inertia || grid_moves) {
            self.space.gradients[piece.block].apply(piece, &u[m], gradient);
            for a in (0..D).filter(|_| has_inertia) {
                let terms = u[a][piece.slots()].iter().zip(&gradient[a]);
                out[m].iter_mut().zip(terms).for_each(|(out, (u, d))| *out -= u * d);
            }
            for a in (0..D).filter(|_| grid_moves) {
                let terms = self.space.grid_velocity[a][piece.slots()].iter().zip(&gradient[a]);
                out[m].iter_mut().zip(terms).for_each(|(out, (w, d))| *out += w * d);
            }
        }
    }

    /// Adds `sign` times νΔu.
    #[inline(always)]
    fn diffuse(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        sign: f64,
        row: &mut Row,
        out: &mut [&mut [f64]; D],
    ) {
        let (row, factor) = (&mut row[..piece.len], sign * self.fluid.viscosity);
        for m in 0..D {
            self.space.laplacians[piece.block].subtract(piece, &u[m], row, |_, _| 0.0);
            out[m].iter_mut().zip(&*row).for_each(|(out, minus)| *out -= factor * minus);
        }
    }

    /// Takes a piece into the maxima. `decay` is what the dissipation adds to the viscosity's.
    #[inline(always)]
    fn estimate_cfl(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        [decay, scratch, stiffness, crossings]: &mut [Row; 4],
        [speed, explicit, advective]: &Maxima,
    ) {
        let (len, gradient) = (piece.len.min(PIECE), &self.space.gradients[piece.block]);
        self.space.stiffness(piece, scratch, stiffness);
        crossings[..len].fill(0.0);
        let (has_inertia, grid_moves) =
            (self.fluid.has_inertia(), self.space.rigid_frame(piece.block).is_some());
        for a in (0..D).filter(|_| has_inertia || grid_moves) {
            gradient.crossings(piece, a, u.each_ref().map(Vec::as_slice), scratch);
            if grid_moves {
                let (mut own, inertia) = ([0.0; PIECE], f64::from(has_inertia));
                let w = self.space.grid_velocity.each_ref().map(Vec::as_slice);
                gradient.crossings(piece, a, w, &mut own);
                (0..len).for_each(|i| scratch[i] = inertia * scratch[i] - own[i]);
            }
            (0..len).for_each(|i| crossings[i] += scratch[i].abs());
        }
        scratch[..len].fill(0.0);
        for u in u {
            scratch.iter_mut().zip(&u[piece.slots()]).for_each(|(square, u)| *square += u * u);
        }
        speed.include(len, |i| scratch[i]);
        let scales = self.stability;
        let rate = |i: usize, viscosity: f64| {
            let real = scales.viscosity * viscosity * stiffness[i] + scales.decay * decay[i];
            real * real + (scales.advection * crossings[i]).powi(2)
        };
        explicit.include(len, |i| rate(i, self.fluid.viscosity));
        advective.include(len, |i| rate(i, 0.0));
    }
}
