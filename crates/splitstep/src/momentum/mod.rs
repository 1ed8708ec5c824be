//! The right side of the momentum equation (5).

pub(crate) mod dissipation;

use overset::{Run, Runs};

use crate::Dissipation;
use crate::boundary::{Boundary, Kind};
use crate::fluid::Fluid;
use crate::forcing::Forcing;
use crate::level::Level;
use crate::point::{dot, norm, step};
use crate::space::{PIECE, Row, Space, Vector, add_at, at, parts};
use crate::step::Treatment;
use crate::survey::{Look, Peak, Stability, Survey};

pub(crate) struct Momentum<'a, const D: usize> {
    pub(crate) space: &'a Space<D>,
    pub(crate) boundary: &'a Boundary<D>,
    /// Those whose rates are set.
    pub(crate) nodes: &'a Runs<D>,
    pub(crate) forcing: &'a Forcing<D>,
    pub(crate) fluid: Fluid,
    pub(crate) dissipation: Dissipation,
    pub(crate) stability: Stability,
}

/// The squares of the speed, the explicit rate and the advective rate of a [`Survey`].
type Peaks = [Peak; 3];

impl<const D: usize> Momentum<'_, D> {
    /// Sets the rate of a level from its velocity and pressure.
    pub(crate) fn evaluate(
        &self,
        level: &mut Level<D>,
        treatment: Treatment,
        look: Look,
    ) -> Survey {
        let _span = tracing::trace_span!("momentum").entered();
        let Level { velocity, pressure, rate } = level;
        let (velocity, peaks) = (&*velocity, Peaks::default());
        let [unresolved] = self.nodes.reduce(
            parts(rate),
            #[inline(always)]
            |run, mut rate| {
                let (mut slopes, mut rows) = ([[0.0; PIECE]; D], [[0.0; PIECE]; 4]);
                let mut unresolved = 0;
                for (k, piece) in run.pieces(PIECE) {
                    let mut rate = rate.each_mut().map(|all| &mut all[k..][..piece.len]);
                    self.drive(&piece, pressure, &mut slopes, &mut rate);
                    self.advect(&piece, velocity, &mut slopes, &mut rate);
                    if treatment == Treatment::Explicit {
                        self.diffuse(&piece, velocity, 1.0, &mut rows[0], &mut rate);
                    }
                    unresolved += self.dissipate(&piece, velocity, &mut rows, &mut rate);
                    if look == Look::Survey {
                        self.survey(&piece, velocity, &mut rows, &peaks);
                    }
                }
                [unresolved as f64]
            },
        );
        self.brake_backflow(velocity, rate);
        let [speed, explicit_rate, advective_rate] =
            self.space.grid.ranks().greatest(peaks.map(|peak| peak.value().sqrt()));
        // No node may pass over a cell in one step, or it would uncover those with no fluid near.
        let [explicit_rate, advective_rate] = [explicit_rate, advective_rate]
            .map(|rate| grid_core::max_or_nan(rate, self.space.sweep_rate));
        let unresolved = unresolved / self.nodes.total() as f64;
        Survey { speed, explicit_rate, advective_rate, unresolved }
    }

    /// Adds the viscous term to a level's rate, or takes it out, for a change of treatment.
    pub(crate) fn convert(&self, level: &mut Level<D>, to: Treatment) {
        let sign = if to == Treatment::Explicit { 1.0 } else { -1.0 };
        self.nodes.reduce(parts(&mut level.rate), |run, mut rate| {
            for (k, piece) in run.pieces(PIECE) {
                let mut rate = rate.each_mut().map(|all| &mut all[k..][..piece.len]);
                self.diffuse(&piece, &level.velocity, sign, &mut [0.0; PIECE], &mut rate);
            }
            []
        });
    }

    /// Sets the rate to F − ∇p.
    #[inline(always)]
    fn drive(&self, piece: &Run<D>, p: &[f64], slopes: &mut [Row; D], rate: &mut [&mut [f64]; D]) {
        self.space.gradients[piece.block].apply(piece, p, slopes);
        for m in 0..D {
            rate[m].iter_mut().zip(&slopes[m]).for_each(|(rate, slope)| *rate = -slope);
            if let Some((force, _)) = &self.forcing.values {
                rate[m].iter_mut().zip(&force[m][piece.slots()]).for_each(|(rate, f)| *rate += f);
            }
        }
    }

    /// Subtracts ((u − w)·∇)u, where w is the velocity of the nodes.
    #[inline(always)]
    fn advect(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        slopes: &mut [Row; D],
        rate: &mut [&mut [f64]; D],
    ) {
        let (has_inertia, drifts) =
            (self.fluid.has_inertia(), self.space.carrier(piece.block).is_some());
        for m in (0..D).filter(|_| has_inertia || drifts) {
            self.space.gradients[piece.block].apply(piece, &u[m], slopes);
            for a in (0..D).filter(|_| has_inertia) {
                let terms = u[a][piece.slots()].iter().zip(&slopes[a]);
                rate[m].iter_mut().zip(terms).for_each(|(rate, (u, slope))| *rate -= u * slope);
            }
            for a in (0..D).filter(|_| drifts) {
                let terms = self.space.drift[a][piece.slots()].iter().zip(&slopes[a]);
                rate[m].iter_mut().zip(terms).for_each(|(rate, (w, slope))| *rate += w * slope);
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
        rate: &mut [&mut [f64]; D],
    ) {
        let (row, factor) = (&mut row[..piece.len], sign * self.fluid.viscosity);
        for m in 0..D {
            self.space.laplacians[piece.block].subtract(piece, &u[m], row, |_, _| 0.0);
            rate[m].iter_mut().zip(&*row).for_each(|(rate, minus)| *rate -= factor * minus);
        }
    }

    /// Takes a piece into the peaks. `decay` is what the dissipation adds to the viscosity's.
    #[inline(always)]
    fn survey(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        [decay, scratch, stiffness, crossings]: &mut [Row; 4],
        [speed, explicit, advective]: &Peaks,
    ) {
        let (len, gradient) = (piece.len.min(PIECE), &self.space.gradients[piece.block]);
        self.space.stiffness(piece, scratch, stiffness);
        crossings[..len].fill(0.0);
        let (has_inertia, drifts) =
            (self.fluid.has_inertia(), self.space.carrier(piece.block).is_some());
        for a in (0..D).filter(|_| has_inertia || drifts) {
            gradient.crossings(piece, a, u.each_ref().map(Vec::as_slice), scratch);
            if drifts {
                let (mut own, inertia) = ([0.0; PIECE], f64::from(has_inertia));
                gradient.crossings(
                    piece,
                    a,
                    self.space.drift.each_ref().map(Vec::as_slice),
                    &mut own,
                );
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

    /// Where fluid comes back through an outflow, takes out the energy that its tangential motion
    /// brings in: the stress (u·n)u/2 of Braack and Mucha (2014), over half a cell.
    fn brake_backflow(&self, u: &Vector<D>, rate: &mut Vector<D>) {
        let is_open = |face: &&crate::boundary::Face<D>| face.kind == Kind::Outflow;
        for face in self.boundary.faces.iter().filter(is_open).filter(|_| self.fluid.has_inertia())
        {
            let block = &self.space.grid.blocks()[face.block];
            for (_, site) in face.active() {
                let velocity = at(u, site.slot);
                let outward = dot(velocity, site.normal);
                if outward < 0.0 {
                    let inward = face.side.end().pick(1, -1);
                    let inside =
                        block.position(overset::shifted(site.node, face.side.direction(), inward));
                    let spacing = norm(step(inside, -1.0, site.position));
                    add_at(
                        rate,
                        site.slot,
                        outward / spacing,
                        step(velocity, -outward, site.normal),
                    );
                }
            }
        }
    }
}
