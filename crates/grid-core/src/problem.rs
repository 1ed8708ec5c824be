//! The description of a flow that every method takes.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::condition::Part;
use crate::{Condition, Point, Side, VectorField};

/// The equations of motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equations {
    /// ∂u/∂t + (u·∇)u + ∇p = νΔu + f and ∇·u = 0.
    NavierStokes,
    /// The same without (u·∇)u: creeping flow.
    Stokes,
}

/// One of the vector fields of a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The body force.
    Force,
    /// The velocity to start from.
    InitialVelocity,
    /// The velocity on a side.
    BoundaryVelocity(Side),
    /// The traction on a side.
    BoundaryTraction(Side),
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Force => f.write_str("the body force"),
            Self::InitialVelocity => f.write_str("the initial velocity"),
            Self::BoundaryVelocity(side) => write!(f, "the velocity on the {side} side"),
            Self::BoundaryTraction(side) => write!(f, "the traction on the {side} side"),
        }
    }
}

/// Why a [`Problem`] is wrong in itself, or beyond the method it was given to.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The viscosity is out of range.
    #[error("the viscosity is {viscosity}: give a finite, positive value")]
    #[non_exhaustive]
    Viscosity {
        /// The value given.
        viscosity: f64,
    },
    /// A constant or a closure gave NaN or infinity.
    #[error("{quantity} is {value:?} at {position:?}: it must be finite wherever it is used")]
    #[non_exhaustive]
    NotFinite {
        /// Which data.
        quantity: Quantity,
        /// Where they were sampled.
        position: Vec<f64>,
        /// What they gave.
        value: Vec<f64>,
    },
    /// A steady method was given data that depend on time.
    #[error("{quantity} depends on time, but the method is steady: give it by position alone")]
    #[non_exhaustive]
    Unsteady {
        /// Which data.
        quantity: Quantity,
    },
    /// A condition was put on a side that the domain does not have.
    #[error("a problem in {dimensions} dimensions has no {side} side: remove its condition")]
    #[non_exhaustive]
    NoSuchSide {
        /// The side named.
        side: Side,
        /// The dimensions of the problem.
        dimensions: usize,
    },
    /// The method needs the velocity on a side that has another kind of condition.
    #[error("this method cannot treat the {side} side as {condition}: give a wall or a velocity")]
    #[non_exhaustive]
    UnsupportedCondition {
        /// The side.
        side: Side,
        /// The [name](Condition::name) of its condition.
        condition: &'static str,
    },
    /// The boundary velocities would fill or empty a closed domain.
    #[error(
        "the boundary velocities carry {inflow:.6e} in and {outflow:.6e} out, a net inflow of \
         {:.3e}: an incompressible flow needs the two equal, so rescale one of them",
        inflow - outflow
    )]
    #[non_exhaustive]
    NetInflow {
        /// The volume that enters per unit time.
        inflow: f64,
        /// The volume that leaves per unit time.
        outflow: f64,
    },
}

/// A flow to be solved: the fluid, the body force and the boundary conditions.
///
/// Any consistent units will do. Every side is a [wall](Condition::Wall) until told otherwise.
///
/// ```
/// use grid_core::{Condition, Problem, Side};
///
/// let parabola = |[_, y]: [f64; 2]| [4.0 * y * (1.0 - y), 0.0];
/// let channel = Problem::navier_stokes(0.01)
///     .with_boundary(Side::Left, Condition::velocity(parabola))
///     .with_boundary(Side::Right, Condition::Outflow);
/// assert_eq!(channel.condition(Side::Top).name(), "wall");
/// ```
#[derive(Clone, Debug)]
pub struct Problem<const D: usize> {
    equations: Equations,
    viscosity: f64,
    force: VectorField<D>,
    initial_velocity: VectorField<D>,
    default_condition: Condition<D>,
    conditions: BTreeMap<Side, Condition<D>>,
    parts: Vec<Part<D>>,
}

impl<const D: usize> Problem<D> {
    /// Navier-Stokes flow with this kinematic viscosity.
    pub fn navier_stokes(viscosity: f64) -> Self {
        Self::new(Equations::NavierStokes, viscosity)
    }

    /// Stokes flow with this kinematic viscosity.
    pub fn stokes(viscosity: f64) -> Self {
        Self::new(Equations::Stokes, viscosity)
    }

    /// Flow by the given equations, with this kinematic viscosity.
    pub fn new(equations: Equations, viscosity: f64) -> Self {
        Self {
            equations,
            viscosity,
            force: VectorField::ZERO,
            initial_velocity: VectorField::ZERO,
            default_condition: Condition::Wall,
            conditions: BTreeMap::new(),
            parts: Vec::new(),
        }
    }

    /// Sets the condition on one side.
    #[must_use]
    pub fn with_boundary(mut self, side: Side, condition: Condition<D>) -> Self {
        self.conditions.insert(side, condition);
        self
    }

    /// Sets another condition on the points of a side that `covers` accepts, such as an outlet in a
    /// wall. A later part overrules an earlier one. Only `splitstep` takes parts.
    #[must_use]
    pub fn with_boundary_part(
        mut self,
        side: Side,
        covers: impl Fn(Point<D>) -> bool + Send + Sync + 'static,
        condition: Condition<D>,
    ) -> Self {
        self.parts.push(Part { side, covers: Arc::new(covers), condition });
        self
    }

    /// Sets the condition on every boundary that has none of its own.
    #[must_use]
    pub fn with_boundaries(mut self, condition: Condition<D>) -> Self {
        self.default_condition = condition;
        self
    }

    /// Sets the body force per unit mass.
    #[must_use]
    pub fn with_force(mut self, force: impl Into<VectorField<D>>) -> Self {
        self.force = force.into();
        self
    }

    /// Sets the velocity to start from, in place of rest.
    #[must_use]
    pub fn with_initial_velocity(mut self, velocity: impl Into<VectorField<D>>) -> Self {
        self.initial_velocity = velocity.into();
        self
    }

    /// The equations of motion.
    pub fn equations(&self) -> Equations {
        self.equations
    }

    /// The kinematic viscosity.
    pub fn viscosity(&self) -> f64 {
        self.viscosity
    }

    /// The condition on a side, outside its parts.
    pub fn condition(&self, side: Side) -> &Condition<D> {
        self.own_condition(side).unwrap_or(&self.default_condition)
    }

    /// The condition at a point of a side.
    #[doc(hidden)]
    pub fn condition_at(&self, side: Side, position: Point<D>) -> &Condition<D> {
        let part = self.parts.iter().rfind(|part| part.side == side && (part.covers)(position));
        part.map_or_else(|| self.condition(side), |part| &part.condition)
    }

    /// The conditions on the parts of a side.
    #[doc(hidden)]
    pub fn part_conditions(&self, side: Side) -> impl Iterator<Item = &Condition<D>> {
        self.parts.iter().filter(move |part| part.side == side).map(|part| &part.condition)
    }

    /// The condition set for this side in particular, if any.
    #[doc(hidden)]
    pub fn own_condition(&self, side: Side) -> Option<&Condition<D>> {
        self.conditions.get(&side)
    }

    /// The condition on every boundary that has none of its own.
    #[doc(hidden)]
    pub fn default_condition(&self) -> &Condition<D> {
        &self.default_condition
    }

    /// One of the problem's vector fields. A wall has the velocity zero, and an outflow the traction.
    ///
    /// # Errors
    /// If it belongs to a side whose condition does not give it.
    #[doc(hidden)]
    pub fn field(&self, quantity: Quantity) -> Result<&VectorField<D>, ProblemError> {
        match quantity {
            Quantity::Force => Ok(&self.force),
            Quantity::InitialVelocity => Ok(&self.initial_velocity),
            Quantity::BoundaryVelocity(side) => match self.condition(side) {
                Condition::Wall => Ok(&const { VectorField::ZERO }),
                Condition::Velocity(velocity) => Ok(velocity),
                other => Err(ProblemError::UnsupportedCondition { side, condition: other.name() }),
            },
            Quantity::BoundaryTraction(side) => match self.condition(side) {
                Condition::Outflow => Ok(&const { VectorField::ZERO }),
                Condition::Traction(traction) => Ok(traction),
                other => Err(ProblemError::UnsupportedCondition { side, condition: other.name() }),
            },
        }
    }

    /// The value of a steady [field](Problem::field) at a point.
    ///
    /// # Errors
    /// If there is no such field, it depends on time, or its value is not finite.
    #[doc(hidden)]
    pub fn sample(&self, quantity: Quantity, position: Point<D>) -> Result<Point<D>, ProblemError> {
        let field = self.field(quantity)?;
        if !field.is_steady() && quantity != Quantity::InitialVelocity {
            return Err(ProblemError::Unsteady { quantity });
        }
        let value = field.at(position, 0.0);
        if value.iter().all(|component| component.is_finite()) {
            return Ok(value);
        }
        Err(ProblemError::NotFinite { quantity, position: position.into(), value: value.into() })
    }

    /// Checks what does not depend on a grid, for a method with these `abilities`.
    ///
    /// # Errors
    /// If the viscosity is not finite and positive, a condition names a side that the domain does
    /// not have, or the problem needs an ability that the method lacks.
    #[doc(hidden)]
    pub fn check(&self, abilities: &[Ability]) -> Result<(), ProblemError> {
        let is_euler = self.viscosity == 0.0 && self.equations == Equations::NavierStokes;
        let is_viscous = self.viscosity > 0.0 && self.viscosity.is_finite();
        if !(is_viscous || is_euler && abilities.contains(&Ability::Inviscid)) {
            return Err(ProblemError::Viscosity { viscosity: self.viscosity });
        }
        let mut sides = self.conditions.keys().chain(self.parts.iter().map(|part| &part.side));
        if let Some(&side) = sides.find(|side| side.direction() >= D) {
            return Err(ProblemError::NoSuchSide { side, dimensions: D });
        }
        match self.parts.first().filter(|_| !abilities.contains(&Ability::SidesInParts)) {
            Some(&Part { side, .. }) => {
                Err(ProblemError::UnsupportedCondition { side, condition: "several parts" })
            }
            None => Ok(()),
        }
    }
}

/// What only some methods can treat.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ability {
    /// The Euler equations.
    Inviscid,
    /// [`Problem::with_boundary_part`].
    SidesInParts,
}
