//! The fluxes of §3 through one face, for either direction and either component.
//!
//! The paper's formulas are corrected as the manual lists. With unequal spacings, the velocity along
//! the face counts in cells crossed.

use super::operator::{Operator, P, Stencil, offset};
use crate::options::{Reading, Scheme};

/// The face between the nodes `low` and `low + 1` along `normal`.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub(super) normal: usize,
    pub(super) low: isize,
}

impl Operator {
    /// The viscous flux (3.4) with the upwind one (3.8) under the switch (3.5). It has no branches.
    #[inline(always)]
    pub(super) fn upwind_flux(&self, at: &impl Stencil, c: usize, face: Face) -> f64 {
        let d = face.normal;
        let (low, high) = (offset(d, face.low, 0), offset(d, face.low + 1, 0));
        let artificial = 0.25 * self.advection * (at(d, low) + at(d, high)).abs();
        let physical = self.viscosity * self.per_spacing[d];
        (if artificial > physical { artificial } else { physical }) * (at(c, high) - at(c, low))
    }

    /// What the chosen scheme adds to [`Operator::upwind_flux`].
    #[inline(always)]
    pub(super) fn correction_flux(
        &self,
        at: &impl Stencil,
        force: &impl Stencil,
        c: usize,
        Face { normal: d, low }: Face,
    ) -> f64 {
        let (t, high) = (1 - d, low + 1);
        let value = |field: usize, along: isize, across: isize| at(field, offset(d, along, across));
        let aspect = self.spacing[d] * self.per_spacing[t];
        let a = 0.5 * (value(d, low, 0) + value(d, high, 0));
        let b = 0.5 * (value(t, low, 0) + value(t, high, 0)) * aspect;
        let excess = self.advection * a.abs() - 2.0 * self.viscosity * self.per_spacing[d];
        if !(excess > 0.0) {
            return 0.0;
        }
        let (sign_a, upstream) = if a >= 0.0 { (1.0, low) } else { (-1.0, high) };
        let (sign_b, behind) = if b >= 0.0 { (1.0, -1) } else { (-1.0, 1) };
        // (3.13): the upwind difference along the face, on the upstream grid line.
        let cross =
            |field: usize| sign_b * (value(field, upstream, 0) - value(field, upstream, behind));

        let beta = |reading| {
            if reading == Reading::Box || a.abs() >= b.abs() { 1.0 } else { (a / b).abs() }
        };
        let continuity = || a.abs() * aspect * cross(t);
        let narrow = |beta: f64| sign_a * beta * b * cross(c);
        let zero_cross = |beta: f64| {
            narrow(beta) - (1.0 - beta) * a.abs() * (value(c, high, behind) - value(c, low, behind))
        };
        // `lean` is the fraction of the cross-stream pressure difference that is one-sided.
        let second_order = |beta: f64, lean: f64| {
            let rise = if c == d {
                value(P, high, 0) - value(P, low, 0)
            } else {
                let central = 0.5 * (value(P, upstream, 1) - value(P, upstream, -1));
                aspect * (lean * cross(P) + (1.0 - lean) * central)
            };
            let pushed = 0.5 * (force(c, offset(d, low, 0)) + force(c, offset(d, high, 0)));
            zero_cross(beta) + sign_a * beta * (rise - self.spacing[d] * pushed)
        };
        let correction = match self.scheme {
            Scheme::Nc | Scheme::Zc(_) | Scheme::Tc(_) if c == d => continuity(),
            Scheme::Upwind | Scheme::Nc => 0.0,
            Scheme::N => narrow(beta(Reading::Narrow)),
            Scheme::Z(reading) | Scheme::Zc(reading) => zero_cross(beta(reading)),
            Scheme::T(reading) | Scheme::Tc(reading) => second_order(beta(reading), 1.0),
            Scheme::ContinuousT => second_order(beta(Reading::Narrow), (b / a).abs().min(1.0)),
        };
        0.5 * excess / a.abs() * correction
    }
}
