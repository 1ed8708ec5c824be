//! Whether boundary velocities conserve mass, judged on the data and not on a grid.

use crate::{Axis, Condition, Point, Problem, ProblemError, Quantity, Side, quadrature};

/// The fraction of the through-flow by which inflow and outflow may differ: it lets pass constants
/// rounded to four digits, and no real imbalance.
const BALANCE_TOLERANCE: f64 = 2e-4;

/// A tally of the flow through a closed boundary.
#[derive(Clone, Copy, Debug, Default)]
pub struct MassBalance {
    inflow: f64,
    outflow: f64,
    allowance: f64,
}

impl MassBalance {
    /// Counts the flux out through one stretch of the boundary.
    pub fn add(&mut self, outward_flux: f64) {
        self.outflow += outward_flux.max(0.0);
        self.inflow -= outward_flux.min(0.0);
    }

    /// Allows for the rounding of data of this speed over this length: a normal velocity such as
    /// sin(π), beside a sliding wall, is no imbalance.
    pub fn allow_rounding(&mut self, speed: f64, length: f64) {
        self.allow(1e-12 * speed * length);
    }

    /// Allows for a flux of this size that the tally may have missed.
    pub fn allow(&mut self, flux: f64) {
        self.allowance += flux;
    }

    /// Checks that as much fluid leaves as enters.
    ///
    /// # Errors
    /// If the two differ by more than 0.02 %.
    pub fn check(self) -> Result<(), ProblemError> {
        let Self { inflow, outflow, allowance } = self;
        if (inflow - outflow).abs() <= BALANCE_TOLERANCE * inflow.max(outflow) + allowance {
            return Ok(());
        }
        Err(ProblemError::NetInflow { inflow, outflow })
    }
}

impl Problem<2> {
    /// The velocity on a side of the box `axes`, at the coordinate `along` it.
    ///
    /// # Errors
    /// If the side has no steady, finite velocity there.
    #[doc(hidden)]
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
    fn boundary_flux(
        &self,
        axes: &[Axis; 2],
        side: Side,
        [a, b]: [f64; 2],
    ) -> Result<f64, ProblemError> {
        let integrand = |s| Ok(self.boundary_velocity(axes, side, s)?[side.direction()]);
        quadrature::integrate(integrand, [a, b])
    }

    /// Checks that as much fluid leaves the box as enters it, periodic sides apart. The cells of
    /// `axes` are only where the quadrature starts.
    ///
    /// # Errors
    /// If inflow and outflow differ by more than 0.02 %, or a side has no steady, finite velocity.
    #[doc(hidden)]
    pub fn check_mass_balance(&self, axes: &[Axis; 2]) -> Result<(), ProblemError> {
        let mut balance = MassBalance::default();
        balance.allow_rounding(self.driven_speed(axes)?, axes[0].length() + axes[1].length());
        let is_periodic = |side| matches!(self.condition(side), Condition::Periodic);
        for side in Side::all::<2>().filter(|&side| !is_periodic(side)) {
            let tangent = 1 - side.direction();
            for &[a, b] in axes[tangent].nodes().array_windows() {
                balance.add(side.end().outward() * self.boundary_flux(axes, side, [a, b])?);
                let velocity = self.boundary_velocity(axes, side, a.midpoint(b))?;
                balance.allow_rounding(velocity[tangent].abs(), b - a);
            }
        }
        balance.check()
    }

    /// A rough speed for the flow that the body force drives: the only scale there is when the data
    /// vanish on the whole boundary, as a manufactured solution's may.
    fn driven_speed(&self, axes: &[Axis; 2]) -> Result<f64, ProblemError> {
        let size = axes[0].length().min(axes[1].length());
        let mut force: f64 = 0.0;
        for fractions in [[0.3, 0.4], [0.8, 0.3], [0.6, 0.9]] {
            let position = [0, 1].map(|d| axes[d].low() + fractions[d] * axes[d].length());
            let [fx, fy] = self.sample(Quantity::Force, position)?;
            force = force.max(fx.hypot(fy));
        }
        Ok((force * size).sqrt().min(force * size * size / self.viscosity()))
    }
}
