//! The parameters of one time step.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// The time that it reaches.
    pub(crate) time: f64,
    pub(crate) size: f64,
    /// Its size over that of the step before, unless it has to start by itself.
    pub(crate) ratio: Option<f64>,
    pub(crate) treatment: Treatment,
    pub(crate) damping: DampingRate,
}

/// How the viscous term is being advanced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Explicit,
    Implicit,
}

/// α = min(`viscous` · S + `advective` · √S, `cap`).
#[derive(Clone, Copy, Debug)]
pub(crate) struct DampingRate {
    pub(crate) viscous: f64,
    pub(crate) advective: f64,
    pub(crate) cap: f64,
}
