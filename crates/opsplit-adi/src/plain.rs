//! The paper's iteration: the splitting alone, steps (ii) to (iv) of its §3.

use std::f64::consts::TAU;

use grid_core::{Failure, max_or_nan};

use crate::options::Units;
use crate::scheme::{AdiLevel, Scales};
use crate::watchdog::Watchdog;

/// The first τ tried, in units of the time scale: close to the paper's 0.09.
const FIRST_TAU: f64 = 0.1;
/// Steps allowed for the residual to halve, at least: a false alarm doubles the cost of the solve.
const LEAST_PATIENCE: usize = 2000;
const MAX_BACK_OFFS: u32 = 8;

#[derive(Clone, Debug)]
pub(crate) struct Plain {
    level: AdiLevel,
    scales: Scales,
    units: Units,
    tau: f64,
    /// Present when τ is the solver's to choose.
    watchdog: Option<Watchdog>,
}

impl Plain {
    pub(crate) fn new(mut level: AdiLevel, units: Units, tau: Option<f64>) -> Self {
        let natural = level.scales();
        let scales = if units == Units::AsGiven { Scales::UNIT } else { natural };
        level.physics.sound_speed_squared = scales.speed * scales.speed;
        // Where viscosity rules, the best τ lies midway between the longest and shortest waves.
        let spacing = level.metrics[0].axis.min_spacing().min(level.metrics[1].axis.min_spacing());
        let viscous_tau = natural.length * spacing / (TAU * level.physics.viscosity);
        Self {
            scales,
            units,
            tau: tau.unwrap_or(viscous_tau.min(FIRST_TAU * natural.time)),
            watchdog: tau.is_none().then(|| Watchdog::new(&level.state)),
            level,
        }
    }

    pub(crate) fn level(&self) -> &AdiLevel {
        &self.level
    }

    /// Takes a step, and returns its residual with the failure, if any, that ends the iteration.
    pub(crate) fn step(&mut self, tolerance: f64) -> (f64, Option<Failure>) {
        let level = &mut self.level;
        level.compute_rate(self.tau);
        let mut residual = level.relative_change(self.tau, &self.scales);
        let blown_up = !residual.is_finite();
        if !blown_up {
            level.advance(self.tau);
        }
        if residual <= tolerance {
            // The first scales may be those of a far faster guess.
            let own = level.scales();
            if self.units != Units::AsGiven && own.is_far_below(&self.scales) {
                let given_tau = self.watchdog.is_none().then_some(self.tau);
                *self = Self::new(self.level.clone(), self.units, given_tau);
                return self.step(tolerance);
            }
            residual = max_or_nan(residual, level.relative_divergence(&self.scales));
        }
        let verdict = if blown_up { Err(Failure::Diverged) } else { self.review(residual) };
        (residual, verdict.or_else(|failure| self.back_off(failure)).err())
    }

    fn review(&mut self, residual: f64) -> Result<(), Failure> {
        let Some(watchdog) = &mut self.watchdog else { return Ok(()) };
        // Viscosity alone would damp the longest wave, which decays like exp(−2π²νt/L²), e⁴ times.
        let decay_time = 0.2 * self.scales.length.powi(2) / self.level.physics.viscosity;
        let [nx, ny] = self.level.cells();
        let patience = ((decay_time / self.tau) as usize)
            .max((20 * nx.max(ny)).max(LEAST_PATIENCE) << watchdog.back_offs);
        watchdog.review(&self.level.state, residual, patience)
    }

    fn back_off(&mut self, failure: Failure) -> Result<(), Failure> {
        let watchdog = self.watchdog.as_mut().ok_or(failure)?;
        // A stall may be a slow transient, whose progress is worth keeping.
        if failure == Failure::Diverged {
            watchdog.restore(&mut self.level.state);
        }
        watchdog.back_off(failure, MAX_BACK_OFFS)?;
        self.tau /= 2.0;
        tracing::debug!(?failure, tau = self.tau, "halving tau");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use grid_core::{Axis, Condition, Problem};

    use super::*;
    use crate::Corners;

    /// On the paper's (4.1) at Re 10 the iteration diverges for τ of 0.05 and more.
    #[test]
    fn an_unstable_tau_is_halved_until_it_converges() {
        let velocity = |[x, y]: [f64; 2]| [0.1 - (x + y).exp(), 0.1 + (x + y).exp()];
        let problem = Problem::navier_stokes(0.1).with_boundaries(Condition::velocity(velocity));
        let axes = [(); 2].map(|()| Axis::uniform(0.0, 1.0, 32).unwrap());
        let level = AdiLevel::new(&problem, &axes, Corners::Paper).unwrap();
        let mut plain = Plain { tau: 0.2, ..Plain::new(level, Units::AsGiven, None) };
        assert!((0..20_000).any(|_| plain.step(1e-8).0 <= 1e-8));
        assert!(plain.tau < 0.05, "{}", plain.tau);
    }
}
