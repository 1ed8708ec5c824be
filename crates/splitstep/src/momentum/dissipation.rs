//! Artificial dissipation, for flow that is too fine for its grid.
//!
//! The smallest scale of a flow is where its differences in velocity fall to ν/h (Henshaw, Kreiss and
//! Reyna 1990). Where a wave two cells long has a larger amplitude A, the artificial viscosity Ah − ν
//! is added along that direction: as a second difference at second order, and a fourth at fourth.

use overset::Run;
use overset::discrete::shifted;

use super::Momentum;
use crate::Dissipation;
use crate::fields::Vector;
use crate::grid::{PIECE, Row};

/// A wave two cells long, of amplitude A, has |δ²u| = 4A. It is resolved while Ah/ν < 1.
pub(crate) const AMPLITUDE_PER_DIFFERENCE: f64 = 0.25;

impl<const D: usize> Momentum<'_, D> {
    /// Adds the dissipation to the tendency, sets the first row to the fastest decay that it
    /// causes, and counts the unresolved nodes outside the far field.
    #[inline(always)]
    pub(super) fn dissipate(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        [decay, inverse_spacing, coefficient, _]: &mut [Row; 4],
        out: &mut [&mut [f64]; D],
    ) -> usize {
        let (len, mut is_rough) = (piece.len.min(PIECE), false);
        decay[..len].fill(0.0);
        for a in (0..D).filter(|_| self.fluid.has_inertia()) {
            self.space.gradients[piece.block].inverse_spacing(piece, a, inverse_spacing);
            if self.artificial_viscosity(piece, a, u, inverse_spacing, coefficient) {
                (0..len).for_each(|i| decay[i] += 4.0 * coefficient[i]);
                self.smooth(piece, a, u, coefficient, out);
                is_rough = true;
            }
        }
        let counted = if is_rough { self.space.far_field.near_places(piece) } else { 0..0 };
        let unresolved = decay[counted].iter().filter(|&&decay| decay > 0.0).count();
        for a in (0..D).filter(|_| self.fluid.has_inertia()) {
            if let Some(rates) = self.space.far_field.rates(piece, a) {
                for (i, speed) in u[a][piece.start..][..len].iter().enumerate() {
                    coefficient[i] = speed.abs() * rates[if a == 0 { i } else { 0 }];
                    decay[i] += 4.0 * coefficient[i];
                }
                self.smooth(piece, a, u, coefficient, out);
            }
        }
        unresolved
    }

    /// Sets `out` to max(0, Ah − ν)/h² along one direction, and tells whether any is not zero.
    /// Where the flow is smooth Ah is O(h³), so this vanishes on a fine grid.
    #[inline(always)]
    fn artificial_viscosity(
        &self,
        piece: &Run<D>,
        a: usize,
        u: &Vector<D>,
        inverse_spacing: &Row,
        out: &mut Row,
    ) -> bool {
        let (len, viscosity) = (piece.len.min(PIECE), self.fluid.viscosity);
        out[..len].fill(0.0);
        for u in u {
            let [low, here, high] = self.rows(piece, a, u);
            (0..len).for_each(|i| out[i] += (low[i] + high[i] - 2.0 * here[i]).powi(2));
        }
        let is_rough =
            |i: usize| out[i] > (viscosity * inverse_spacing[i] / AMPLITUDE_PER_DIFFERENCE).powi(2);
        let any = (0..len).fold(false, |any, i| any | is_rough(i));
        for i in 0..if any { len } else { 0 } {
            let coefficient =
                AMPLITUDE_PER_DIFFERENCE * out[i].sqrt() - viscosity * inverse_spacing[i];
            out[i] = inverse_spacing[i] * coefficient.max(0.0);
        }
        any
    }

    /// Adds c δ²u at second order, and −c δ⁴u/4 at fourth.
    #[inline(always)]
    fn smooth(&self, piece: &Run<D>, a: usize, u: &Vector<D>, c: &Row, out: &mut [&mut [f64]; D]) {
        if self.dissipation == Dissipation::Off {
            return;
        }
        for (u, out) in u.iter().zip(out) {
            if self.space.grid.order().reach() == 1 {
                let [low, here, high] = self.rows(piece, a, u);
                (0..piece.len).for_each(|i| out[i] += c[i] * (low[i] + high[i] - 2.0 * here[i]));
            } else {
                let [lower, low, here, high, higher] = self.rows(piece, a, u);
                let fourth =
                    |i: usize| lower[i] + higher[i] - 4.0 * (low[i] + high[i]) + 6.0 * here[i];
                (0..piece.len).for_each(|i| out[i] -= 0.25 * c[i] * fourth(i));
                // Without the δ²u on the wall, which reads a ghost, the operator is −(δ²)ᵀδ².
                for (inward, places) in self.beside_walls(piece, a) {
                    let (ghost, wall) = if inward > 0 { (lower, low) } else { (higher, high) };
                    places
                        .for_each(|i| out[i] += 0.25 * c[i] * (ghost[i] - 2.0 * wall[i] + here[i]));
                }
            }
        }
    }

    /// For each wall across direction `a`: the step into the fluid, and the places of the piece
    /// that lie next to it.
    fn beside_walls(
        &self,
        piece: &Run<D>,
        a: usize,
    ) -> impl Iterator<Item = (isize, impl Iterator<Item = usize>)> {
        let walls = self
            .boundary
            .faces
            .iter()
            .filter(move |face| face.block == piece.block && face.side.direction() == a);
        walls.map(move |face| {
            let inward = face.side.end().pick(1, -1);
            let places = match usize::try_from(face.points[0].node[a] + inward - piece.first[a]) {
                Ok(place) if a == 0 && place < piece.len => place..place + 1,
                Ok(0) => 0..piece.len,
                _ => 0..0,
            };
            let block = &self.space.grid.blocks()[piece.block];
            let kind = move |i: usize| face.kind_near(block, shifted(piece.first, 0, i as isize));
            (inward, places.filter(move |&i| kind(i).gives_velocity()))
        })
    }

    /// The piece and its neighbours along one direction.
    #[inline(always)]
    fn rows<'u, const W: usize>(&self, piece: &Run<D>, a: usize, u: &'u [f64]) -> [&'u [f64]; W] {
        let stride = self.space.grid.blocks()[piece.block].layout().strides()[a];
        let mut rows = [&u[..0]; W];
        for k in 0..W {
            rows[k] = &u[piece.start + k * stride - W / 2 * stride..][..piece.len.min(PIECE)];
        }
        rows
    }
}
