//! Classical solutions of the Navier-Stokes equations that need no body force.

use std::f64::consts::TAU;

use crate::{DualNum, ExactSolution};

/// Kovasznay's steady wake behind a grid of unit spacing, in a stream of unit speed.
pub fn kovasznay(viscosity: f64) -> ExactSolution<2> {
    let decay = 0.5 / viscosity - (0.5 / viscosity).hypot(TAU);
    ExactSolution::steady(move |[x, y]| {
        let (wake, (sin, cos)) = ((x * decay).exp(), (y * TAU).sin_cos());
        ([-wake * cos + 1.0, wake * sin * (decay / TAU)], -wake * wake / 2.0)
    })
}

/// The decaying Taylor-Green vortices, of period 2π.
pub fn taylor_green(viscosity: f64) -> ExactSolution<2> {
    ExactSolution::unsteady(move |[x, y], t| {
        let decay = (t * (-2.0 * viscosity)).exp();
        let pressure = ((x * 2.0).cos() + (y * 2.0).cos()) * decay * decay / 4.0;
        ([x.sin() * y.cos() * decay, -x.cos() * y.sin() * decay], pressure)
    })
}

/// The decaying Arnold-Beltrami-Childress flow with unit coefficients, of period 2π.
pub fn beltrami(viscosity: f64) -> ExactSolution<3> {
    ExactSolution::unsteady(move |[x, y, z], t| {
        let decay = (t * -viscosity).exp();
        let [u, v, w] = [(z, y), (x, z), (y, x)].map(|(a, b)| (a.sin() + b.cos()) * decay);
        ([u, v, w], -(u * u + v * v + w * w) / 2.0)
    })
}
