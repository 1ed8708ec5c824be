//! The polar equations (6.4) to (6.6): differences in the radius, Fourier series in the angle.
//!
//! The vector Laplacian couples the components by −(2/r²)∂v/∂θ and +(2/r²)∂u/∂θ. The paper prints
//! the opposite signs.

use algebra::fft::Complex64;

use super::rings::Rings;
use crate::geometry::Layout;

const I: Complex64 = Complex64::I;

#[derive(Clone, Debug)]
pub(super) struct Annulus {
    rings: Rings,
    radii: Vec<f64>,
    /// The weights of the inner and outer neighbour in (1/r)∂(r ∂u/∂r)/∂r, for each ring.
    radial: Vec<[f64; 2]>,
    /// The modes of the two components, then of their sources.
    modes: [Vec<Complex64>; 4],
    /// The eliminated upper diagonal of the direct solve.
    upper: Vec<f64>,
}

impl Annulus {
    pub(super) fn new(layout: &Layout) -> Self {
        let (rings, radii, dr) =
            (Rings::new(layout), layout.grid.axes()[0].nodes(), layout.spacing[0]);
        let weights = |&r: &f64| [-0.5, 0.5].map(|side| (r + side * dr) / (r * dr * dr));
        Self {
            radii: radii.to_vec(),
            radial: radii.iter().map(weights).collect(),
            modes: [(); 4].map(|()| rings.spectrum()),
            upper: vec![0.0; rings.spectrum().len()],
            rings,
        }
    }

    /// Adds `factor` times (1/r)∂/∂θ of `values` to `sums`.
    pub(super) fn add_angular_derivative(&mut self, factor: f64, values: &[f64], sums: &mut [f64]) {
        let modes = &mut self.modes[0];
        self.rings.analyse(modes, |place| values[place].into());
        for (ring, radius) in modes.chunks_mut(self.rings.angles()).zip(&self.radii) {
            let scale = factor / radius;
            ring.iter_mut().enumerate().for_each(|(slot, mode)| {
                *mode *= I * (scale * self.rings.derivative_wavenumber(slot))
            });
        }
        self.rings.synthesise(modes, |_, place, derivative| sums[place] += derivative.re);
    }

    /// Completes the divergence (6.6), given ∂u/∂r. The central difference is that of ru, and the
    /// third difference that of u: the reading that fits Table 3.
    ///
    /// The highest mode of the pressure has no angular derivative, so nothing else holds it. Adding
    /// +¼(−1)ʲc_J makes it decay by 1 − γ/2; the paper prints the other sign.
    pub(super) fn complete_divergence(
        &mut self,
        [u, v]: &[Vec<f64>; 2],
        pressure: &[f64],
        viscosity: f64,
        sums: &mut [f64],
    ) {
        self.add_angular_derivative(1.0, v, sums);
        let (pitch, angles) = (self.radii.len(), self.rings.angles());
        let weight = if angles.is_multiple_of(2) { 0.5 / (viscosity * angles as f64) } else { 0.0 };
        for i in 1..pitch - 1 {
            let ring = || (i..).step_by(pitch).zip([1.0, -1.0].into_iter().cycle()).take(angles);
            let highest = weight * ring().map(|(place, sign)| sign * pressure[place]).sum::<f64>();
            let per_diameter = 0.5 / self.radii[i];
            for (place, sign) in ring() {
                sums[place] += (u[place - 1] + u[place + 1]) * per_diameter + sign * highest;
            }
        }
    }

    /// One sweep of line SOR, ring by ring, u then v. The modes make each ring's system diagonal.
    pub(super) fn sweep(
        &mut self,
        omega: f64,
        velocity: &mut [Vec<f64>; 2],
        source: &[Vec<f64>; 2],
    ) {
        for (modes, values) in self.modes.iter_mut().zip(velocity.iter().chain(source)) {
            self.rings.analyse(modes, |place| values[place].into());
        }
        let (n, last) = (self.rings.angles(), self.radii.len() - 1);
        let [u, v, u_source, v_source] = &mut self.modes;
        for i in 1..last {
            let ([inner, outer], per_square) = (self.radial[i], self.radii[i].powi(-2));
            for (slot, k) in (0..n).zip(i * n..) {
                let per_diagonal = 1.0
                    / (inner + outer + (1.0 + self.rings.wavenumber(slot).powi(2)) * per_square);
                let coupling = I * (2.0 * self.rings.derivative_wavenumber(slot) * per_square);
                let solved = (u[k - n] * inner + u[k + n] * outer - coupling * v[k] - u_source[k])
                    * per_diagonal;
                u[k] = u[k] + (solved - u[k]) * omega;
                let solved = (v[k - n] * inner + v[k + n] * outer + coupling * u[k] - v_source[k])
                    * per_diagonal;
                v[k] = v[k] + (solved - v[k]) * omega;
            }
        }
        for (modes, values) in [u, v].into_iter().zip(velocity) {
            self.rings.synthesise(modes, |ring, place, value| {
                if (1..last).contains(&ring) {
                    values[place] = value.re;
                }
            });
        }
    }

    /// Solves for the velocity exactly. For w = u + iv the two equations are one, and each of its
    /// modes has a tridiagonal system in the radius.
    pub(super) fn solve(&mut self, [u, v]: &mut [Vec<f64>; 2], source: &[Vec<f64>; 2]) {
        let [w, w_source, ..] = &mut self.modes;
        self.rings.analyse(w, |place| Complex64::new(u[place], v[place]));
        self.rings.analyse(w_source, |place| Complex64::new(source[0][place], source[1][place]));
        let (n, last) = (self.rings.angles(), self.radii.len() - 1);
        for i in 1..last {
            let ([inner, outer], per_square) = (self.radial[i], self.radii[i].powi(-2));
            for (slot, k) in (0..n).zip(i * n..) {
                let angular = 1.0
                    + self.rings.wavenumber(slot).powi(2)
                    + 2.0 * self.rings.derivative_wavenumber(slot);
                let per_pivot =
                    1.0 / (inner + outer + angular * per_square - inner * self.upper[k - n]);
                (self.upper[k], w[k]) =
                    (outer * per_pivot, (w[k - n] * inner - w_source[k]) * per_pivot);
            }
        }
        for k in (n..last * n).rev() {
            w[k] = w[k] + w[k + n] * self.upper[k];
        }
        self.rings.synthesise(w, |ring, place, value| {
            if (1..last).contains(&ring) {
                (u[place], v[place]) = (value.re, value.im);
            }
        });
    }
}
