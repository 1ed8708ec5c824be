//! What each kind of boundary condition does to each unknown.
//!
//! | Kind | Normal velocity | Tangential velocity | Pressure |
//! |---|---|---|---|
//! | `Velocity` | Dirichlet | Dirichlet | Neumann, from the momentum equation |
//! | `Symmetry` | Zero | Even | Neumann |
//! | `Outflow` | From ∇·u = 0 | Even | Dirichlet |

use overset::discrete::GhostRule;

/// One scalar unknown of the flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    /// A Cartesian component.
    Velocity(usize),
    Pressure,
}

impl Unknown {
    /// The unknown at place `k` of a node's values: the velocity, and then the pressure.
    pub(crate) fn numbered<const D: usize>(k: usize) -> Self {
        if k < D { Self::Velocity(k) } else { Self::Pressure }
    }
}

/// The condition at one boundary point. Other folders cannot name its variants, only ask it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The velocity is given: a no-slip wall, an inflow, or a known outflow.
    Velocity,
    /// A slip wall: a plane of symmetry, normal to a Cartesian axis.
    Symmetry {
        axis: usize,
    },
    Outflow,
}

impl Kind {
    /// Whether the whole velocity is given, so that the momentum equation is not solved there.
    pub(crate) fn gives_velocity(self) -> bool {
        self == Self::Velocity
    }

    /// Whether the flow through it is left to the solution, and not given.
    pub(crate) fn is_open(self) -> bool {
        self == Self::Outflow
    }

    /// Whether the unknown's value is given. Otherwise its normal derivative is.
    pub(crate) fn is_dirichlet(self, unknown: Unknown) -> bool {
        match self {
            Self::Velocity => unknown != Unknown::Pressure,
            Self::Symmetry { axis } => unknown == Unknown::Velocity(axis),
            Self::Outflow => unknown == Unknown::Pressure,
        }
    }

    /// How the unknown's ghosts are first set, before ∇·u = 0 or Neumann data correct them.
    pub(crate) fn ghost_rule(self, unknown: Unknown) -> GhostRule {
        match self {
            _ if !self.is_dirichlet(unknown) => GhostRule::Even,
            Self::Symmetry { .. } => GhostRule::Odd,
            // Equation (10).
            Self::Velocity | Self::Outflow => GhostRule::Extrapolation,
        }
    }

    /// Whether the ghosts are mirror images, which must follow each change to other ghosts.
    pub(super) fn is_mirror(self) -> bool {
        matches!(self, Self::Symmetry { .. })
    }
}
