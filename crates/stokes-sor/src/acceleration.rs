//! The scaling of u, v and p for Anderson acceleration of the Schwarz alternation.

use algebra::{Acceleration, Iterate};

use crate::scheme::Subdomain;

/// Steps remembered. Thin overlaps and long channels each add a few slow modes.
const DEPTH: usize = 12;
/// A velocity varies over about this fraction of its domain, which sets the pressure that goes with it.
const FEATURE_SIZE: f64 = 0.1;

/// The unknowns of all domains, as velocities.
pub(crate) struct Scaled<'a> {
    pub(crate) subdomains: &'a mut [Subdomain],
    pub(crate) viscosity: f64,
}

impl Scaled<'_> {
    /// An acceleration that starts here.
    pub(crate) fn accelerated(mut self) -> Acceleration {
        let length = self.parts().map(|(values, _)| values.len()).sum();
        let mut acceleration = Acceleration::new(length, DEPTH);
        acceleration.restart(&mut self);
        acceleration
    }
}

impl Iterate for Scaled<'_> {
    fn parts(&mut self) -> impl Iterator<Item = (&mut [f64], f64)> {
        let viscosity = self.viscosity;
        self.subdomains.iter_mut().flat_map(
            move |Subdomain { velocity: [u, v], pressure, layout, .. }| {
                [
                    (&mut u[..], 1.0),
                    (&mut v[..], 1.0),
                    (&mut pressure[..], FEATURE_SIZE * layout.width() / viscosity),
                ]
            },
        )
    }
}
