//! The order of accuracy that a grid is built for.

/// The most nodes that a stencil has along one direction.
pub(crate) const MAX_WIDTH: usize = 5;

/// The order of the differences that a grid will carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Stencils three nodes wide, and one layer of ghost and interpolated points.
    #[default]
    Second,
    /// Stencils five nodes wide, and two layers.
    Fourth,
}

impl Order {
    /// How far a central difference reaches: also the number of ghost lines.
    pub fn reach(self) -> usize {
        match self {
            Self::Second => 1,
            Self::Fourth => 2,
        }
    }

    /// The width of differences and of interpolation. Interpolation needs one more than the order
    /// because the overlap shrinks with the cells (Chesshire and Henshaw 1990).
    pub fn width(self) -> usize {
        2 * self.reach() + 1
    }
}
