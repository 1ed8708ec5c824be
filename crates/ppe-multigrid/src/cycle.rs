//! The settings of the FAS cycle.

/// How often a cycle visits the next coarser grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Once.
    V,
    /// Twice.
    W,
}

/// The order in which a sweep visits the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ordering {
    /// Red, then black, as in §4. It is vectorised and threaded.
    RedBlack,
    /// Red-black, with the two rings of nodes next to the boundary also swept before and after.
    /// The wall rows act as a condition on the divergence, which one sweep smooths too little.
    RedBlackWithWalls,
    /// Row by row along the mean flow, for high Reynolds numbers.
    Downstream,
}

/// What the first step starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The problem's initial velocity.
    Initial,
    /// Full multigrid, with two cycles on every grid. That one step reaches the accuracy of the
    /// scheme.
    FullMultigrid,
}

/// What is done about the pressure equation of a closed box, which has no exact solution (Remark 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compatibility {
    /// A constant is taken from its right side, so that the residual can reach round-off.
    Adjusted,
    /// Nothing: the residual stalls at the level of the truncation error.
    Ignored,
}

/// A FAS cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cycle {
    pub(crate) shape: Shape,
    pub(crate) sweeps: [u8; 2],
    pub(crate) ordering: Ordering,
    pub(crate) start: Start,
    pub(crate) compatibility: Compatibility,
}

/// V(2,1) with wall sweeps, from full multigrid, adjusted for compatibility.
impl Default for Cycle {
    fn default() -> Self {
        Self::paper()
            .with_ordering(Ordering::RedBlackWithWalls)
            .with_start(Start::FullMultigrid)
            .with_compatibility(Compatibility::Adjusted)
    }
}

impl Cycle {
    /// The red-black V(2,1) cycle as §4 describes it. Its rate decays as the grid is refined.
    pub fn paper() -> Self {
        Self {
            shape: Shape::V,
            sweeps: [2, 1],
            ordering: Ordering::RedBlack,
            start: Start::Initial,
            compatibility: Compatibility::Ignored,
        }
    }

    /// Sets the shape.
    #[must_use]
    pub fn with_shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Sets the sweeps before and after each coarse correction.
    #[must_use]
    pub fn with_sweeps(self, before: u8, after: u8) -> Self {
        Self { sweeps: [before, after], ..self }
    }

    /// Sets the ordering.
    #[must_use]
    pub fn with_ordering(self, ordering: Ordering) -> Self {
        Self { ordering, ..self }
    }

    /// Sets the start.
    #[must_use]
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets the treatment of compatibility.
    #[must_use]
    pub fn with_compatibility(self, compatibility: Compatibility) -> Self {
        Self { compatibility, ..self }
    }
}
