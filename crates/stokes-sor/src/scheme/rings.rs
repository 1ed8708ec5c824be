//! Fourier series around the rings of an annulus, (6.15) to (6.18).

use std::fmt;
use std::sync::Arc;

use algebra::fft::{self, Complex64, Fft, FftDirection};

use crate::geometry::Layout;

/// Transforms between nodes, stored radius first, and modes, stored ring by ring.
#[derive(Clone)]
pub(crate) struct Rings {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    scratch: Vec<Complex64>,
    count: usize,
}

impl Rings {
    pub(crate) fn new(layout: &Layout) -> Self {
        let [across, around] = layout.grid.cells();
        let [forward, inverse] = [FftDirection::Forward, FftDirection::Inverse]
            .map(|direction| fft::plan(around, direction));
        let length = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Self { forward, inverse, scratch: vec![Complex64::ZERO; length], count: across + 1 }
    }

    /// The number of nodes, and of modes, on a ring.
    pub(crate) fn angles(&self) -> usize {
        self.forward.len()
    }

    /// Room for the modes of every ring.
    pub(crate) fn spectrum(&self) -> Vec<Complex64> {
        vec![Complex64::ZERO; self.count * self.angles()]
    }

    /// The wavenumber k of a slot.
    pub(crate) fn wavenumber(&self, slot: usize) -> f64 {
        slot as f64 - if 2 * slot > self.angles() { self.angles() as f64 } else { 0.0 }
    }

    /// The k of a first derivative. The highest mode is a cosine, whose derivative vanishes at the nodes.
    pub(super) fn derivative_wavenumber(&self, slot: usize) -> f64 {
        if 2 * slot == self.angles() { 0.0 } else { self.wavenumber(slot) }
    }

    /// Finds the modes of `value(place)`.
    pub(crate) fn analyse(&mut self, modes: &mut [Complex64], value: impl Fn(usize) -> Complex64) {
        let normalization = 1.0 / self.angles() as f64;
        for (i, ring) in modes.chunks_mut(self.angles()).enumerate() {
            ring.iter_mut()
                .enumerate()
                .for_each(|(j, mode)| *mode = value(i + j * self.count) * normalization);
        }
        self.forward.process_with_scratch(modes, &mut self.scratch);
    }

    /// Sums the modes in place, and calls `visit(ring, place, value)` at every node.
    pub(crate) fn synthesise(
        &mut self,
        modes: &mut [Complex64],
        mut visit: impl FnMut(usize, usize, Complex64),
    ) {
        self.inverse.process_with_scratch(modes, &mut self.scratch);
        for (i, ring) in modes.chunks(self.angles()).enumerate() {
            ring.iter().enumerate().for_each(|(j, &value)| visit(i, i + j * self.count, value));
        }
    }
}

impl fmt::Debug for Rings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} rings of {} angles", self.count, self.angles())
    }
}
