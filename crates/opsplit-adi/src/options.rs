//! The choices that a user can make.

/// How the steady state is reached. The answer does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Iteration {
    /// FAS multigrid with the splitting as its smoother. A step is one cycle.
    #[default]
    Multigrid,
    /// The splitting alone, with a τ that the solver chooses, and halves when the iteration grows
    /// or stalls.
    Plain,
    /// The splitting alone, with this increment τ of fictitious time.
    PlainWithTau(f64),
}

/// What happens where the boundary velocity jumps at a corner, as it does at the ends of a lid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Corners {
    /// The corner cells conserve mass, and the solution is second order.
    #[default]
    Conservative,
    /// The paper's (4.4) to (4.6), taken literally. Half a cell of the lid's flux passes through the
    /// side walls, which makes a driven cavity first order.
    Paper,
}

/// The units in which the pressure equation and the stopping rule are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Units {
    /// The flow's own speed and size, so that any system of units iterates alike.
    #[default]
    Natural,
    /// The user's, as in the paper.
    AsGiven,
}

/// The settings of a [`Solver`](crate::Solver). The default needs no tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub(crate) iteration: Iteration,
    pub(crate) corners: Corners,
    pub(crate) units: Units,
    pub(crate) tolerance: f64,
    max_steps: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            iteration: Iteration::default(),
            corners: Corners::default(),
            units: Units::default(),
            tolerance: 1e-8,
            max_steps: None,
        }
    }
}

impl Options {
    /// The paper's settings: its corners, the plain iteration with τ = 0.09, and ε = 10⁻¹⁰, for a
    /// problem whose speed and size are of order one.
    pub fn paper() -> Self {
        Self {
            iteration: Iteration::PlainWithTau(0.09),
            corners: Corners::Paper,
            units: Units::AsGiven,
            tolerance: 1e-10,
            max_steps: None,
        }
    }

    /// Sets the iteration.
    #[must_use]
    pub fn with_iteration(self, iteration: Iteration) -> Self {
        Self { iteration, ..self }
    }

    /// Sets the treatment of corners.
    #[must_use]
    pub fn with_corners(self, corners: Corners) -> Self {
        Self { corners, ..self }
    }

    /// Sets the ε of the stopping rule (3.5). The default is 10⁻⁸.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most steps that a solve may take. The default is 300 cycles, or 200 000 plain steps.
    #[must_use]
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps: Some(max_steps), ..self }
    }

    pub(crate) fn max_steps(&self) -> usize {
        self.max_steps.unwrap_or(if self.iteration == Iteration::Multigrid { 300 } else { 200_000 })
    }
}
