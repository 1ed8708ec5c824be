//! Boundary conditions, methods and tolerances.

/// The condition on one surface. Its data g are part of the right side, and n points out of the
/// fluid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// u = g.
    Dirichlet,
    /// ∂u/∂n = g.
    Neumann,
    /// ∂u/∂n + κu = g, for this κ ≥ 0.
    Robin(f64),
}

impl Condition {
    pub(crate) fn is_dirichlet(self) -> bool {
        self == Self::Dirichlet
    }

    /// The κ of ∂u/∂n + κu = g, unless the condition is Dirichlet.
    pub(crate) fn robin_coefficient(self) -> Option<f64> {
        match self {
            Self::Dirichlet => None,
            Self::Neumann => Some(0.0),
            Self::Robin(kappa) => Some(kappa),
        }
    }
}

/// How the equations are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Sine, cosine and Hartley transforms: for one uniform box without Robin sides, on one rank.
    Transforms,
    /// Geometric multigrid: for any grid.
    Multigrid,
    /// Sparse LU: for any grid on one rank, but slow on a large one.
    Direct,
}

/// When to stop, as a fraction of the residual that u = 0 leaves, in the 2-norm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// This fraction. It is an error if rounding keeps the residual above it.
    Relative(f64),
    /// This fraction, or the rounding error of the residual if that is larger. Zero solves to
    /// rounding.
    RelativeOrRounding(f64),
}

impl Tolerance {
    pub(crate) fn fraction(self) -> f64 {
        let (Self::Relative(fraction) | Self::RelativeOrRounding(fraction)) = self;
        fraction
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::RelativeOrRounding(1e-10)
    }
}
