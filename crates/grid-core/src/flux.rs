//! Whether boundary velocities conserve mass, judged on the data and not on a grid.

use crate::{Axis, Point, Problem, ProblemError, Quantity, Side};

/// The share of the through-flow by which inflow and outflow may differ: it lets pass constants
/// rounded to four digits, and no real leak.
const BALANCE_TOLERANCE: f64 = 2e-4;
/// The relative accuracy asked of the quadrature.
const ACCURACY: f64 = 1e-7;
/// Bisections enough to place a jump in the data to 1e-9 of a cell.
const MAX_DEPTH: u32 = 30;
/// Keeps noisy data from being bisected without end.
const MAX_BISECTIONS: u32 = 200;

impl Problem<2> {
    /// The velocity on a side of the box `axes`, at the coordinate `along` it.
    ///
    /// # Errors
    /// If the side has no steady, finite velocity there.
    pub fn boundary_velocity(
        &self,
        axes: &[Axis; 2],
        side: Side,
        along: f64,
    ) -> Result<Point<2>, ProblemError> {
        let Some(normal) = axes.get(side.direction()) else {
            return Err(ProblemError::NoSuchSide { side, dimensions: 2 });
        };
        let mut position = [along; 2];
        position[side.direction()] = side.end().pick(normal.low(), normal.high());
        self.sample(Quantity::BoundaryVelocity(side), position)
    }

    /// The flux through the stretch `[a, b]` of a side, positive along the axis normal to it. The
    /// quadrature is adaptive, so the data may have kinks and jumps.
    ///
    /// # Errors
    /// If the side has no steady, finite velocity there.
    pub fn boundary_flux(
        &self,
        axes: &[Axis; 2],
        side: Side,
        [a, b]: [f64; 2],
    ) -> Result<f64, ProblemError> {
        let integrand = |s| Ok(self.boundary_velocity(axes, side, s)?[side.direction()]);
        Quadrature { integrand, bisections: 0 }.integrate(a, b)
    }

    /// Checks that as much fluid leaves the box as enters it. The cells of `axes` are only where the quadrature starts.
    ///
    /// # Errors
    /// If inflow and outflow differ by more than 0.02 %, or a side has no steady, finite velocity.
    pub fn check_mass_balance(&self, axes: &[Axis; 2]) -> Result<(), ProblemError> {
        let (mut inflow, mut outflow, mut sliding) = (0.0, 0.0, 0.0);
        for side in Side::all::<2>() {
            let tangent = 1 - side.direction();
            for &[a, b] in axes[tangent].nodes().array_windows() {
                let flux = side.end().outward() * self.boundary_flux(axes, side, [a, b])?;
                outflow += flux.max(0.0);
                inflow -= flux.min(0.0);
                let velocity = self.boundary_velocity(axes, side, a.midpoint(b))?;
                sliding += velocity[tangent].abs() * (b - a);
            }
        }
        // A normal velocity such as sin(π), beside a sliding wall, is rounding and no leak.
        let allowed = BALANCE_TOLERANCE * f64::max(inflow, outflow) + 1e-12 * sliding;
        if f64::abs(inflow - outflow) <= allowed.max(self.rounding_flux(axes)?) {
            return Ok(());
        }
        Err(ProblemError::NetInflow { inflow, outflow })
    }

    /// The flux that rounding makes of data that vanish on the whole boundary, as a manufactured
    /// solution's may. Its scale is that of the flow which the body force drives.
    fn rounding_flux(&self, axes: &[Axis; 2]) -> Result<f64, ProblemError> {
        let size = axes[0].length().min(axes[1].length());
        let mut force: f64 = 0.0;
        for shares in [[0.3, 0.4], [0.8, 0.3], [0.6, 0.9]] {
            let position = [0, 1].map(|d| axes[d].low() + shares[d] * axes[d].length());
            let [fx, fy] = self.sample(Quantity::Force, position)?;
            force = force.max(fx.hypot(fy));
        }
        let speed = (force * size).sqrt().min(force * size * size / self.viscosity());
        Ok(1e-12 * speed * (axes[0].length() + axes[1].length()))
    }
}

/// Adaptive Simpson quadrature.
struct Quadrature<F> {
    integrand: F,
    bisections: u32,
}

impl<F: Fn(f64) -> Result<f64, ProblemError>> Quadrature<F> {
    fn integrate(&mut self, a: f64, b: f64) -> Result<f64, ProblemError> {
        // The ends are nudged inward: at a corner the data may be undefined, or another side's.
        let nudge = 1e-9 * (b - a);
        let f = &self.integrand;
        self.refine([a, b], [f(a + nudge)?, f(a.midpoint(b))?, f(b - nudge)?], MAX_DEPTH)
    }

    fn refine(&mut self, [a, b]: [f64; 2], f: [f64; 3], depth: u32) -> Result<f64, ProblemError> {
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
