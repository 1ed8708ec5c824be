//! What the user chooses.

use crate::Error;

/// How the explicit terms are advanced. Both are of second order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stepper {
    /// Adams-Bashforth, equation (12): one pressure solve a step.
    AdamsBashforth,
    /// The same, then an Adams-Moulton corrector: two solves, longer steps, and a fifth of the
    /// error.
    #[default]
    PredictorCorrector,
}

/// How the viscous term is advanced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Viscous {
    /// Whichever is cheaper. The choice is reviewed after each step.
    #[default]
    Automatic,
    /// With the other terms, so that Δt falls like h²/ν.
    Explicit,
    /// By Crank-Nicolson: section 1.2.
    SemiImplicit,
}

/// The condition for the pressure where the velocity is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PressureCondition {
    /// Equation (18), which leaves the semi-implicit step free of h²/ν.
    #[default]
    CurlCurl,
    /// Equation (9): as accurate, but it ties the step to h²/ν.
    DivGrad,
    /// ∂p/∂n = 0, equation (21). It is wrong, and is here for comparison.
    ZeroGradient,
}

/// The rate α at which divergence decays, section 1.4. S is Σ 1/h² over the directions of the
/// grid, and α never exceeds 1/Δt, or 0.4/Δt without the corrector.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Damping {
    /// α = 2νS + U√S, where U is the greatest speed: it also acts at high Reynolds numbers.
    #[default]
    Automatic,
    /// α = C νS, for this C ≥ 0.
    Viscous(f64),
}

/// What happens to flow that is too fine for the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dissipation {
    /// Waves two cells long are damped where the viscosity is too weak to do it. Resolved flow is
    /// left exactly as it is.
    #[default]
    WhereNeeded,
    /// Nothing: it may blow up.
    Off,
}

/// The size of the steps. They shrink a little to divide the time to the end evenly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TimeStep {
    /// This fraction of the largest step that is stable and follows the flow. The default is 0.9.
    Automatic(f64),
    /// This step, stable or not.
    Fixed(f64),
}

/// How the first step is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The initial velocity is made free of divergence, and Heun's method takes the first step.
    #[default]
    Projected,
    /// The initial velocity is taken as it is, both at time zero and one step before: for a
    /// manufactured solution that is known there.
    FromPast,
}

/// How the equations are closed where the velocity is given. Both keep the order of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closure {
    /// The pressure equation sums to the flow through the boundary, so that a jump in the data, as
    /// at the ends of a lid, neither makes nor destroys fluid.
    #[default]
    Conservative,
    /// Equations (6) to (10) as they stand. At fourth order the tangential ghosts come from the
    /// momentum equation on the wall (Henshaw 1994), which suits only explicit steps and walls
    /// without flow through them.
    Paper,
}

/// The choices that the scheme leaves open. The default suits any flow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) stepper: Stepper,
    pub(crate) viscous: Viscous,
    pub(crate) pressure_condition: PressureCondition,
    pub(crate) damping: Damping,
    pub(crate) dissipation: Dissipation,
    pub(crate) time_step: TimeStep,
    pub(crate) start: Start,
    pub(crate) closure: Closure,
    pub(crate) tolerance: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            stepper: Stepper::default(),
            viscous: Viscous::default(),
            pressure_condition: PressureCondition::default(),
            damping: Damping::default(),
            dissipation: Dissipation::default(),
            time_step: TimeStep::Automatic(0.9),
            start: Start::default(),
            closure: Closure::default(),
            tolerance: None,
        }
    }
}

impl Options {
    /// The paper's scheme: explicit, with α = νS, no dissipation, and its own
    /// closure. It starts [from the past](Start::FromPast), so it reads an exact solution at −Δt too.
    pub fn paper() -> Self {
        Self {
            viscous: Viscous::Explicit,
            damping: Damping::Viscous(1.0),
            dissipation: Dissipation::Off,
            start: Start::FromPast,
            closure: Closure::Paper,
            tolerance: Some(1e-9),
            ..Self::default()
        }
    }

    /// Sets how the explicit terms are advanced.
    pub fn with_stepper(self, stepper: Stepper) -> Self {
        Self { stepper, ..self }
    }

    /// Sets how the viscous term is advanced.
    pub fn with_viscous(self, viscous: Viscous) -> Self {
        Self { viscous, ..self }
    }

    /// Sets the condition for the pressure.
    pub fn with_pressure_condition(self, pressure_condition: PressureCondition) -> Self {
        Self { pressure_condition, ..self }
    }

    /// Sets the damping of divergence.
    pub fn with_damping(self, damping: Damping) -> Self {
        Self { damping, ..self }
    }

    /// Sets what happens to unresolved flow.
    pub fn with_dissipation(self, dissipation: Dissipation) -> Self {
        Self { dissipation, ..self }
    }

    /// Sets the size of the steps.
    pub fn with_time_step(self, time_step: TimeStep) -> Self {
        Self { time_step, ..self }
    }

    /// Sets how the first step is taken.
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets how the equations are closed where the velocity is given.
    pub fn with_closure(self, closure: Closure) -> Self {
        Self { closure, ..self }
    }

    /// Sets the relative residual of the pressure solves. Viscous solves take a hundredth of it,
    /// and zero solves to rounding. The default is 1e-5 at second order and 1e-7 at fourth.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    pub(crate) fn tolerance(&self, order: overset::Order) -> f64 {
        self.tolerance.unwrap_or(if order.reach() == 1 { 1e-5 } else { 1e-7 })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let require = |name, value: f64, holds: bool, expected| match holds && value.is_finite() {
            true => Ok(()),
            false => Err(Error::BadNumber { name, value, expected }),
        };
        match self.time_step {
            TimeStep::Fixed(step) => require("time step", step, step > 0.0, "above 0")?,
            TimeStep::Automatic(fraction) => {
                let holds = fraction > 0.0 && fraction <= 1.0;
                require("fraction of the largest step", fraction, holds, "above 0, and 1 at most")?;
            }
        }
        if let Damping::Viscous(factor) = self.damping {
            require("damping", factor, factor >= 0.0, "of 0 or more")?;
        }
        let tolerance = self.tolerance.unwrap_or(0.0);
        require("tolerance", tolerance, (0.0..1.0).contains(&tolerance), "from 0 to below 1")
    }
}
