//! The choices that a user can make.

use interp::{Formula, Radial};

/// How the fixed point is reached. The answer does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Iteration {
    /// Schwarz alternation with a multigrid cycle, or a direct solve, in place of each SOR sweep,
    /// under Anderson acceleration.
    #[default]
    Accelerated,
    /// The paper's iteration, with ω and γ chosen for each domain from its grid.
    Sor,
    /// The paper's iteration, with these parameters on every domain.
    SorWith {
        /// The over-relaxation of (4.1), between 0 and 2.
        omega: f64,
        /// The pressure step of (4.2), in units of the viscosity.
        gamma: f64,
    },
}

/// Which way the third difference of (6.11) to (6.14) is shifted. The velocity's goes the other way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shift {
    /// The pressure's goes forward, as printed.
    #[default]
    Forward,
    /// The pressure's goes backward.
    Backward,
}

impl Shift {
    pub(crate) fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// What becomes of the re-entrant corners of a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Corners {
    /// They are interior points, as in §5: that weakens the singularity in the pressure error.
    #[default]
    Rounded,
    /// They are interpolated like the rest of the hole's edge.
    Sharp,
    /// They are cut off along a diagonal two cells long, which leaves two angles of 225° (§5). A
    /// hole that is under four cells wide, or touches another hole or an obstacle, is rounded.
    Chopped,
}

/// How changes are measured for the stopping rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    /// By their root mean square, against the flow's own speed and size.
    Natural,
    /// By their L² norm in the user's units, as in the paper.
    AsGiven,
}

/// The settings of a [`Solver`](crate::Solver). The default needs no tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub(crate) iteration: Iteration,
    pub(crate) shift: Shift,
    pub(crate) corners: Corners,
    pub(crate) rectangle_formula: Formula,
    pub(crate) annulus_formula: Formula,
    pub(crate) units: Units,
    pub(crate) tolerance: f64,
    max_steps: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            iteration: Iteration::default(),
            shift: Shift::default(),
            corners: Corners::default(),
            rectangle_formula: Formula::SixPoint,
            annulus_formula: Formula::Fourier(Radial::Quadratic),
            units: Units::Natural,
            tolerance: 1e-8,
            max_steps: None,
        }
    }
}

impl Options {
    /// The paper's settings: SOR, stopped when the L² norms of the velocity changes and of the
    /// divergence's deviation are below 10⁻⁵. The paper also tunes ω and γ to each problem: give
    /// those with [`Iteration::SorWith`].
    pub fn paper() -> Self {
        Self {
            iteration: Iteration::Sor,
            units: Units::AsGiven,
            tolerance: 1e-5,
            ..Self::default()
        }
    }

    /// Sets the iteration.
    #[must_use]
    pub fn with_iteration(self, iteration: Iteration) -> Self {
        Self { iteration, ..self }
    }

    /// Sets the shift of the regularised differences.
    #[must_use]
    pub fn with_shift(self, shift: Shift) -> Self {
        Self { shift, ..self }
    }

    /// Sets the treatment of the corners of holes.
    #[must_use]
    pub fn with_corners(self, corners: Corners) -> Self {
        Self { corners, ..self }
    }

    /// Sets the formula for values taken from a rectangle. The default is (3.2).
    #[must_use]
    pub fn with_rectangle_formula(self, rectangle_formula: Formula) -> Self {
        Self { rectangle_formula, ..self }
    }

    /// Sets the formula for values taken from an annulus. The default is Fourier in the angle and
    /// quadratic in the radius.
    #[must_use]
    pub fn with_annulus_formula(self, annulus_formula: Formula) -> Self {
        Self { annulus_formula, ..self }
    }

    /// Sets the tolerance on the velocity changes and on the divergence's deviation from its mean.
    /// The default is 10⁻⁸.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most steps that a solve may take. The default is 10 000, or 500 000 for SOR.
    #[must_use]
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps: Some(max_steps), ..self }
    }

    pub(crate) fn max_steps(&self) -> usize {
        let is_accelerated = self.iteration == Iteration::Accelerated;
        self.max_steps.unwrap_or(if is_accelerated { 10_000 } else { 500_000 })
    }
}
