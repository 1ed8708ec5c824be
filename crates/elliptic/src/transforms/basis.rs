//! The eigenvectors of the second difference along one line.
//!
//! Extended oddly across a Dirichlet end and evenly across a Neumann end, the values are periodic.
//! Their Hartley transform is then the sine or cosine transform that fits the ends, and is its own
//! inverse. Two lines go through one complex FFT.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use algebra::fft::{self, Complex64, Fft, FftDirection};
use overset::Order;

/// The sign with which values are mirrored across an end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parity {
    Odd,
    Even,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    ToModes,
    ToNodes,
}

/// Where the unknowns of a line stand in one period.
struct Embedding {
    /// For each place in the period, an unknown and its sign, which may be zero.
    sources: Vec<(u32, f32)>,
    /// The first place that holds an unknown, and the step to the next.
    first: usize,
    step: usize,
}

pub(super) struct Basis {
    /// The nodes that are not Dirichlet nodes.
    pub(super) unknowns: Range<usize>,
    /// The eigenvalue of each mode.
    pub(super) eigenvalues: Vec<f64>,
    nodes: Embedding,
    modes: Embedding,
    fft: Arc<dyn Fft<f64>>,
}

impl Basis {
    /// `ends` is `None` on a periodic line.
    pub(super) fn new(cells: usize, spacing: f64, ends: Option<[Parity; 2]>, order: Order) -> Self {
        let is_odd = ends.map_or([false, true], |ends| ends.map(|end| end == Parity::Odd));
        let unknowns = usize::from(is_odd[0])..cells + usize::from(!is_odd[1]);
        let is_mixed = ends.is_some_and(|[low, high]| low != high);
        let period = cells
            * if ends.is_none() {
                1
            } else if is_mixed {
                4
            } else {
                2
            };
        let [low, high] = is_odd.map(|odd| if odd { -1.0 } else { 1.0 });
        let embed = |first: usize, step: usize, fold: &dyn Fn(usize) -> (usize, f32)| {
            let source = |place: usize| {
                let (place, sign) = if ends.is_some() { fold(place) } else { (place, 1.0) };
                let unknown =
                    place.checked_sub(first).filter(|k| k % step == 0 && k / step < unknowns.len());
                unknown.map_or((0, 0.0), |k| ((k / step) as u32, sign))
            };
            Embedding { sources: (0..period).map(source).collect(), first, step }
        };
        let about_zero =
            |place: usize| if 2 * place > period { (period - place, low) } else { (place, 1.0) };
        let about_both = |place: usize| match about_zero(place) {
            (place, sign) if place > cells => (2 * cells - place, sign * high),
            folded => folded,
        };
        // With unlike ends only the odd harmonics of the doubled period are present.
        let (first, step) = if is_mixed { (1, 2) } else { (unknowns.start, 1) };
        let eigenvalue = |mode: usize| {
            let second =
                (2.0 * (0.5 * TAU * (first + step * mode) as f64 / period as f64).sin()).powi(2);
            let correction = if order == Order::Fourth { second / 12.0 } else { 0.0 };
            -second * (1.0 + correction) / (spacing * spacing)
        };
        Self {
            eigenvalues: (0..unknowns.len()).map(eigenvalue).collect(),
            nodes: embed(unknowns.start, 1, &about_both),
            modes: embed(first, step, &about_zero),
            fft: fft::plan(period, FftDirection::Forward),
            unknowns,
        }
    }

    /// The factor by which a transform and its inverse multiply a line.
    pub(super) fn period(&self) -> usize {
        self.fft.len()
    }

    pub(super) fn scratch_len(&self) -> usize {
        self.period() + self.fft.get_inplace_scratch_len()
    }

    /// Transforms the real and the imaginary parts as two separate lines.
    #[inline(always)]
    pub(super) fn transform(&self, way: Way, lines: &mut [Complex64], scratch: &mut [Complex64]) {
        let (from, to) = match way {
            Way::ToModes => (&self.nodes, &self.modes),
            Way::ToNodes => (&self.modes, &self.nodes),
        };
        let (period, scratch) = scratch.split_at_mut(self.period());
        for (value, &(source, sign)) in period.iter_mut().zip(&from.sources) {
            *value = lines[source as usize] * f64::from(sign);
        }
        self.fft.process_with_scratch(period, scratch);
        for (k, value) in lines.iter_mut().enumerate() {
            let place = to.first + k * to.step;
            let (ahead, behind) =
                (period[place], period[if place == 0 { 0 } else { period.len() - place }]);
            let (even, odd) = (ahead + behind, ahead - behind);
            *value = 0.5 * Complex64::new(even.re - odd.im, even.im + odd.re);
        }
    }
}
