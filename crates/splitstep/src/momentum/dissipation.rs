//! Artificial dissipation, for flow that is too fine for its grid.
//!
//! Where [short waves](grid_core::resolution) have an amplitude A above ν/h, the artificial viscosity
//! Ah − ν is added along that direction: as a second difference at second order, and a fourth at fourth.
//! Only advection along a direction makes such waves along it, so A counts up to the speed along it.
//! A parallel flow thus has none, however thin its layers are.

use grid_core::resolution::{AMPLITUDE_PER_DIFFERENCE, short_wave_amplitude};
use overset::Run;
use overset::discrete::shifted;

use super::Momentum;
use crate::Dissipation;
use crate::fields::Vector;
use crate::grid::{PIECE, Row};

impl<const D: usize> Momentum<'_, D> {
    /// Adds the dissipation to the tendency, sets the first row to the fastest decay that it
    /// causes, and counts the unresolved nodes outside the far field.
    #[inline(always)]
    pub(super) fn dissipate(
        &self,
        piece: &Run<D>,
        u: &Vector<D>,
        [decay, inverse_spacing, coefficient, excess]: &mut [Row; 4],
        out: &mut [&mut [f64]; D],
    ) -> usize {
        let (len, mut is_rough) = (piece.len.min(PIECE), false);
        decay[..len].fill(0.0);
        for a in (0..D).filter(|_| self.fluid.has_inertia()) {
            self.space.gradients[piece.block].inverse_spacing(piece, a, inverse_spacing);
            if self.wave_amplitude(piece, a, u, inverse_spacing, coefficient) {
                if !std::mem::replace(&mut is_rough, true) {
                    excess[..len].fill(0.0);
                }
                let mut crossings = [0.0; PIECE];
                let components = u.each_ref().map(Vec::as_slice);
                self.space.gradients[piece.block].crossings(piece, a, components, &mut crossings);
                for i in 0..len {
                    let viscous = self.fluid.viscosity * inverse_spacing[i] * inverse_spacing[i];
                    let rate = coefficient[i] * inverse_spacing[i];
                    excess[i] = excess[i].max(rate - viscous);
                    coefficient[i] = (rate.min(crossings[i].abs()) - viscous).max(0.0);
                    decay[i] += 4.0 * coefficient[i];
                }
                self.smooth(piece, a, u, coefficient, out);
            }
        }
        let counted = if is_rough { self.space.far_field.near_places(piece) } else { 0..0 };
        let unresolved = excess[counted].iter().filter(|&&excess| excess > 0.0).count();
        for a in (0..D).filter(|_| self.fluid.has_inertia()) {
            if let Some(rates) = self.space.far_field.rates(piece, a) {
                for (i, speed) in u[a][piece.start..][..len].iter().enumerate() {
                    coefficient[i] = speed.abs() * rates[if a == 0 { i } else { 0 }];
                    decay[i] += 4.0 * coefficient[i];
                }
                self.absorb(piece, a, u, coefficient, out);
            }
        }
        unresolved
    }

    /// Adds −c δ⁴u/4 at either order: a second difference would be upwinding, of first order.
    #[inline(always)]
    fn absorb(&self, piece: &Run<D>, a: usize, u: &Vector<D>, c: &Row, out: &mut [&mut [f64]; D]) {
        if self.space.grid.order().reach() == 2 || self.dissipation == Dissipation::Off {
            return self.smooth(piece, a, u, c, out);
        }
        let mut fourth = [[0.0; PIECE]; D];
        self.space.fourth_difference.apply(&self.space.grid, piece, a, u, &mut fourth);
        for (out, fourth) in out.iter_mut().zip(&fourth) {
            out.iter_mut().zip(c.iter().zip(fourth)).for_each(|(out, (c, d))| *out -= 0.25 * c * d);
        }
    }

    /// Tells whether Ah > ν anywhere along one direction, and if so sets `out` to A.
    #[inline(always)]
    fn wave_amplitude(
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
        // A is at most |δ²u|/4, which spares most pieces their fourth differences.
        if !(0..len).fold(false, |any, i| any | is_rough(i)) {
            return false;
        }
        let mut fourth = [[0.0; PIECE]; D];
        self.space.fourth_difference.apply(&self.space.grid, piece, a, u, &mut fourth);
        for i in 0..len {
            let fourth = (0..D).map(|m| fourth[m][i] * fourth[m][i]).sum::<f64>().sqrt();
            out[i] = short_wave_amplitude(out[i].sqrt(), fourth);
        }
        (0..len).any(|i| out[i] > viscosity * inverse_spacing[i])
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
