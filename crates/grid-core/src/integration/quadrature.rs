//! Adaptive Simpson quadrature, for data that may have kinks and jumps.

use crate::Point;
use crate::vector::{axpy, distance, norm};

/// Gauss's rule of degree 5 on [0, 1], as places and weights.
pub const GAUSS: [(f64, f64); 3] =
    [(0.1127016653792583, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.8872983346207417, 5.0 / 18.0)];
/// Keeps noisy data from being bisected without end.
const MAX_BISECTIONS: u32 = 200;

/// When bisection ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub(crate) relative: f64,
    pub(crate) depth: u32,
    /// Errors are judged against no smaller value.
    pub(crate) least_size: f64,
}

impl Accuracy {
    /// It places a jump to 1e-9 of the interval.
    pub(crate) const FINE: Self = Self { relative: 1e-7, depth: 30, least_size: 0.0 };
    /// For integrals of integrals, whose cost multiplies.
    pub(crate) const ROUGH: Self = Self { relative: 1e-4, depth: 14, least_size: 0.0 };
}

/// The integral from `a` to `b`, to about seven digits. The ends themselves are never sampled.
///
/// # Errors
/// The first error of the integrand.
pub fn integrate<E>(integrand: impl Fn(f64) -> Result<f64, E>, range: [f64; 2]) -> Result<f64, E> {
    let [integral] = integrate_vector(&|x| Ok([integrand(x)?]), range, Accuracy::FINE)?;
    Ok(integral)
}

pub(crate) fn integrate_vector<const N: usize, E>(
    integrand: &dyn Fn(f64) -> Result<Point<N>, E>,
    [a, b]: [f64; 2],
    accuracy: Accuracy,
) -> Result<Point<N>, E> {
    // The ends are nudged inward: at a corner the data may be undefined, or another side's.
    let nudge = 1e-9 * (b - a);
    let samples = [integrand(a + nudge)?, integrand(a.midpoint(b))?, integrand(b - nudge)?];
    let mut quadrature = Quadrature {
        integrand,
        relative: accuracy.relative,
        bisections: 0,
        size: accuracy.least_size,
    };
    quadrature.refine([a, b], samples, accuracy.depth)
}

struct Quadrature<'a, const N: usize, E> {
    integrand: &'a dyn Fn(f64) -> Result<Point<N>, E>,
    relative: f64,
    bisections: u32,
    /// The greatest value so far, so that no effort goes into the far tail of a peak.
    size: f64,
}

impl<const N: usize, E> Quadrature<'_, N, E> {
    fn refine(&mut self, [a, b]: [f64; 2], f: [Point<N>; 3], depth: u32) -> Result<Point<N>, E> {
        let middle = a.midpoint(b);
        let left = [f[0], (self.integrand)(a.midpoint(middle))?, f[1]];
        let right = [f[1], (self.integrand)(middle.midpoint(b))?, f[2]];
        let mean = |f: [Point<N>; 3]| axpy(axpy(f[0], 4.0, f[1]), 1.0, f[2]).map(|x| x / 6.0);
        let finer = axpy(mean(left), 1.0, mean(right)).map(|x| 0.5 * x);
        self.size = f.into_iter().map(norm).fold(self.size, f64::max);
        let is_rough = distance(finer, mean(f)) > self.relative * self.size;
        if !is_rough || depth == 0 || self.bisections >= MAX_BISECTIONS {
            return Ok(finer.map(|x| x * (b - a)));
        }
        self.bisections += 1;
        let first = self.refine([a, middle], left, depth - 1)?;
        Ok(axpy(first, 1.0, self.refine([middle, b], right, depth - 1)?))
    }
}
