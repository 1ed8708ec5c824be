//! The choices that a user can make.

use crate::cycle::Cycle;

/// The artificial flux of §3, which the switch (3.5) turns on where the cell Reynolds number exceeds
/// 2. Below that, all are the same central scheme, of second order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// (3.8), first order.
    Upwind,
    /// The narrow scheme (3.9), first order.
    N,
    /// The narrow scheme corrected by continuity (3.15), first order.
    Nc,
    /// The zero cross-diffusion scheme (3.16), first order.
    Z(Reading),
    /// Z, corrected by continuity (3.17), first order.
    Zc(Reading),
    /// Z with the pressure gradient (3.18), second order.
    T(Reading),
    /// T, corrected by continuity (3.20), second order.
    Tc(Reading),
    /// T in its narrow reading, with the cross-stream pressure difference centred as the flow lines
    /// up with the grid. T jumps there, which can leave it with no exact solution. Second order.
    #[default]
    ContinuousT,
}

/// The two ways to mend the misprinted (3.16).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// Keeps the printed indices, and the α and β of (3.10).
    Narrow,
    /// Keeps the printed coefficients, with α = β = 1: a box scheme, closer to Table 5.2.
    Box,
}

/// Whether the pressure equation pulls the divergence to zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Damping {
    /// It does, which keeps the order and stops the leak at singular corners.
    #[default]
    On,
    /// It does not, as in the paper. The driven cavity at Re 1000 is then plainly wrong.
    Off,
}

/// How the discrete equations are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Iteration {
    /// Newton corrections by a linear multigrid cycle, under Anderson acceleration, from a
    /// continuation in the Reynolds number.
    #[default]
    Newton,
    /// The paper's nonlinear cycle: much faster and leaner where viscosity rules, but not robust
    /// beyond that. It is meant for [`Damping::Off`]. It alone takes periodic sides.
    Fas(Cycle),
}

/// The settings of a [`Solver`](crate::Solver). The default needs no tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub(crate) iteration: Iteration,
    pub(crate) scheme: Scheme,
    pub(crate) damping: Damping,
    pub(crate) tolerance: f64,
    pub(crate) max_steps: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            iteration: Iteration::default(),
            scheme: Scheme::default(),
            damping: Damping::default(),
            tolerance: 1e-8,
            max_steps: 2000,
        }
    }
}

impl Options {
    /// The paper's settings: the TC scheme, no damping, and [`Cycle::paper`].
    pub fn paper() -> Self {
        let (iteration, scheme) = (Iteration::Fas(Cycle::paper()), Scheme::Tc(Reading::Box));
        Self { iteration, scheme, damping: Damping::Off, tolerance: 1e-10, ..Self::default() }
    }

    /// Sets the iteration.
    #[must_use]
    pub fn with_iteration(self, iteration: Iteration) -> Self {
        Self { iteration, ..self }
    }

    /// Sets the advection scheme.
    #[must_use]
    pub fn with_scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Sets the divergence damping.
    #[must_use]
    pub fn with_damping(self, damping: Damping) -> Self {
        Self { damping, ..self }
    }

    /// Sets the tolerance: on Newton's relative correction, or on the mean residual of FAS, in
    /// the flow's own units. The default is 10⁻⁸.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most steps that a solve may take. The default is 2000.
    #[must_use]
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }
}
