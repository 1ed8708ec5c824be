//! Adaptive Simpson quadrature, for data that may have kinks and jumps.

/// The relative accuracy asked of the quadrature.
const ACCURACY: f64 = 1e-7;
/// Bisections enough to place a jump in the data to 1e-9 of a cell.
const MAX_DEPTH: u32 = 30;
/// Keeps noisy data from being bisected without end.
const MAX_BISECTIONS: u32 = 200;

/// The integral from `a` to `b`, to about seven digits. The ends themselves are never sampled.
///
/// # Errors
/// The first error of the integrand.
pub fn integrate<E>(integrand: impl Fn(f64) -> Result<f64, E>, [a, b]: [f64; 2]) -> Result<f64, E> {
    Quadrature { integrand, bisections: 0 }.integrate(a, b)
}

struct Quadrature<F> {
    integrand: F,
    bisections: u32,
}

impl<E, F: Fn(f64) -> Result<f64, E>> Quadrature<F> {
    fn integrate(&mut self, a: f64, b: f64) -> Result<f64, E> {
        // The ends are nudged inward: at a corner the data may be undefined, or another side's.
        let nudge = 1e-9 * (b - a);
        let f = &self.integrand;
        self.refine([a, b], [f(a + nudge)?, f(a.midpoint(b))?, f(b - nudge)?], MAX_DEPTH)
    }

    fn refine(&mut self, [a, b]: [f64; 2], f: [f64; 3], depth: u32) -> Result<f64, E> {
        let middle = a.midpoint(b);
        let left = [f[0], (self.integrand)(a.midpoint(middle))?, f[1]];
        let right = [f[1], (self.integrand)(middle.midpoint(b))?, f[2]];
        let mean = |f: [f64; 3]| (f[0] + 4.0 * f[1] + f[2]) / 6.0;
        let finer = mean(left).midpoint(mean(right));
        let size = f.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let settled = (finer - mean(f)).abs() <= ACCURACY * size;
        if settled || depth == 0 || self.bisections >= MAX_BISECTIONS {
            return Ok(finer * (b - a));
        }
        self.bisections += 1;
        Ok(self.refine([a, middle], left, depth - 1)?
            + self.refine([middle, b], right, depth - 1)?)
    }
}
