//! The scales of a flow, and the stopping rule.

use std::ops::Range;

use algebra::parallel;
use grid_core::max_or_nan;
use ndarray::Array2;

use super::spread::Spread;
use super::{AdiLevel, Location};

/// A quantity that is nearly zero everywhere is judged against this fraction of its natural scale,
/// not against its own round-off.
const FLOOR: f64 = 1e-2;
/// ∇·u is a difference of velocities, so it is allowed this much more than the tolerance.
const DIVERGENCE_ALLOWANCE: f64 = 10.0;
/// A change of velocity this many times the speed that drives the flow is a blow-up.
const BLOW_UP: f64 = 1e6;
/// Scales so many times those of the flow would loosen the tolerance.
const STALE: f64 = 4.0;

/// The units in which the iteration is steered and judged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub(crate) speed: f64,
    /// The shorter side.
    pub(crate) length: f64,
    /// The time for the flow to cross `length`, or for viscosity to, if that is shorter.
    pub(crate) time: f64,
}

impl Scales {
    /// The paper's: the problem is taken to be dimensionless already.
    pub(crate) const UNIT: Self = Self { speed: 1.0, length: 1.0, time: 1.0 };

    pub(crate) fn pressure(&self) -> f64 {
        self.speed * self.length / self.time
    }

    pub(crate) fn is_far_below(&self, other: &Self) -> bool {
        STALE * self.speed < other.speed
    }
}

impl AdiLevel {
    /// The scales of the present velocity, or of what the force could drive if that is more.
    pub(crate) fn scales(&self) -> Scales {
        self.scales_for(0.0, 1.0)
    }

    /// The scales of the greatest of three speeds: the present one, `known_speed`, and
    /// `force_fraction` of what the force could drive.
    pub(crate) fn scales_for(&self, known_speed: f64, force_fraction: f64) -> Scales {
        let length = self.metrics[0].axis.length().min(self.metrics[1].axis.length());
        let viscous_speed = self.physics.viscosity / length;
        let force = self.forcing.as_ref().map_or(0.0, |force| self.largest_vector(&force.velocity));
        // The peak of channel flow under that force, or the speed of free fall across the box.
        let mut driven = force * length / (8.0 * viscous_speed);
        if self.physics.advection != 0.0 {
            driven = driven.min((force * length).sqrt());
        }
        let speed = max_or_nan(known_speed, self.speed().max(force_fraction * driven));
        let speed = if speed == 0.0 { viscous_speed } else { speed };
        Scales { speed, length, time: length / viscous_speed.max(self.physics.advection * speed) }
    }

    /// The largest velocity component, on the walls too.
    pub(crate) fn speed(&self) -> f64 {
        self.largest_vector(&self.state.velocity)
    }

    fn largest_vector(&self, vector: &[Array2<f64>; 2]) -> f64 {
        let [nx, ny] = self.cells();
        let u = Spread::of(&vector[0], [1..nx + 1, 0..ny + 1]);
        let v = Spread::of(&vector[1], [0..nx + 1, 1..ny + 1]);
        max_or_nan(u.distance_from(0.0), v.distance_from(0.0))
    }

    /// The left side of (3.5) for the rate in `work`, in units of the time scale; infinite if
    /// the iterate has blown up. Pressures count from their mean, as (1.7) has it.
    pub(crate) fn relative_change(&self, tau: f64, scales: &Scales) -> f64 {
        let change = |location: Location| {
            let unknowns = location.interior(&self.metrics);
            let [rate, value] =
                [&self.work, &self.state].map(|f| Spread::of(&f[location], unknowns.clone()));
            if location == Location::Node {
                let size = value.distance_from(value.mean).max(scales.pressure() * FLOOR);
                return rate.distance_from(rate.mean) / size;
            }
            let size = value.distance_from(0.0).max(scales.speed * FLOOR);
            let blown_up = tau * rate.distance_from(0.0) > BLOW_UP * scales.speed;
            if blown_up { f64::INFINITY } else { rate.distance_from(0.0) / size }
        };
        Location::ALL.map(change).into_iter().fold(0.0, max_or_nan) * scales.time
    }

    /// The divergence, on the scale of [`AdiLevel::relative_change`]. That rule alone gives too little
    /// weight to short waves, which the splitting hardly moves.
    pub(crate) fn relative_divergence(&self, scales: &Scales) -> f64 {
        self.max_divergence() * scales.length / (scales.speed * DIVERGENCE_ALLOWANCE)
    }

    pub(crate) fn max_divergence(&self) -> f64 {
        let [columns, rows] = Location::Node.interior(&self.metrics);
        let of_row = |j| {
            columns
                .clone()
                .map(|i| self.state.divergence(&self.metrics, [i, j]).abs())
                .fold(0.0, max_or_nan)
        };
        let of_rows = |rows: Range<usize>| rows.map(of_row).fold(0.0, max_or_nan);
        parallel::reduce(rows, columns.len(), &of_rows, max_or_nan)
    }
}
