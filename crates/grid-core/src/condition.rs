//! Boundary conditions, on a whole side or on a part of one.

use std::fmt;
use std::sync::Arc;

use crate::{Point, Side, VectorField};

/// What holds on a boundary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition<const D: usize> {
    /// A wall at rest, with no slip.
    Wall,
    /// A given velocity: a sliding wall, an inflow, or a known outflow.
    Velocity(VectorField<D>),
    /// No flow through the side and no shear along it: a plane of symmetry.
    Slip,
    /// The fluid leaves freely, at pressure level zero.
    Outflow,
    /// A given ν ∂u/∂n − p n, where n is the outward normal: an opening at a known pressure.
    Traction(VectorField<D>),
    /// The flow repeats: what leaves here enters through the opposite side.
    Periodic,
}

impl<const D: usize> Condition<D> {
    /// A given velocity: an array, a closure of the position, or a [`VectorField`].
    pub fn velocity(velocity: impl Into<VectorField<D>>) -> Self {
        Self::Velocity(velocity.into())
    }

    /// A given traction: an array, a closure of the position, or a [`VectorField`].
    pub fn traction(traction: impl Into<VectorField<D>>) -> Self {
        Self::Traction(traction.into())
    }

    /// The name of the condition, in lower case.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Wall => "wall",
            Self::Velocity(_) => "velocity",
            Self::Slip => "slip",
            Self::Outflow => "outflow",
            Self::Traction(_) => "traction",
            Self::Periodic => "periodic",
        }
    }
}

/// A part of a side, with a condition of its own.
#[derive(Clone)]
pub(crate) struct Part<const D: usize> {
    pub(crate) side: Side,
    pub(crate) covers: Arc<dyn Fn(Point<D>) -> bool + Send + Sync>,
    pub(crate) condition: Condition<D>,
}

impl<const D: usize> fmt::Debug for Part<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} on a part of the {} side", self.condition, self.side)
    }
}
