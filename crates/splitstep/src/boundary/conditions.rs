//! The condition on each surface of a grid.

use grid_core::{Condition, Problem, Side, VectorField};
use overset::{Composite, Surface};

use crate::Error;
use crate::bodies::body_number;

/// What holds on a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The velocity is given.
    Given,
    /// A plane of symmetry, normal to a Cartesian axis.
    Slip {
        axis: usize,
    },
    Outflow,
}

pub(crate) struct Conditions<'a, const D: usize> {
    problem: &'a Problem<D>,
    /// The name and the condition of each body.
    bodies: Vec<(&'a str, Condition<D>)>,
}

impl<'a, const D: usize> Conditions<'a, D> {
    pub(crate) fn new(
        problem: &'a Problem<D>,
        grid: &'a Composite<D>,
        body_velocities: &[(String, VectorField<D>)],
    ) -> Result<Self, Error> {
        for side in Side::all::<D>() {
            let is_joined = grid.blocks()[0].lines()[side.direction()].is_periodic();
            let condition =
                if is_joined { problem.own_condition(side) } else { Some(problem.condition(side)) };
            match condition {
                Some(condition) if matches!(condition, Condition::Periodic) != is_joined => {
                    return Err(Error::Periodicity { side });
                }
                Some(Condition::Wall | Condition::Velocity(_) | Condition::Slip)
                | Some(Condition::Outflow | Condition::Periodic)
                | None => {}
                Some(other) => return Err(Error::Unsupported { side, condition: other.name() }),
            }
        }
        let mut bodies: Vec<_> = grid.bodies().map(|name| (name, Condition::Wall)).collect();
        for (name, velocity) in body_velocities {
            bodies[body_number(grid, name)?].1 = Condition::Velocity(velocity.clone());
        }
        Ok(Self { problem, bodies })
    }

    pub(crate) fn of(&self, surface: Surface) -> &Condition<D> {
        match surface {
            Surface::Side(side) => self.problem.condition(side),
            Surface::Body(body) => &self.bodies[body].1,
            _ => &Condition::Wall,
        }
    }

    pub(crate) fn name(&self, surface: Surface) -> String {
        match surface {
            Surface::Side(side) => format!("the {side} side"),
            Surface::Body(body) => format!("the body {:?}", self.bodies[body].0),
            other => format!("{other:?}"),
        }
    }
}
