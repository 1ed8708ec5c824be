//! From the user's condition on each surface to the kind and the data of each boundary point.

use grid_core::vector::{dot, norm, unit};
use grid_core::{Condition, Landmarks, Point, Problem, Side, VectorField};
use overset::{Composite, Surface};

use super::kind::Kind;
use super::point::BoundaryPoint;
use crate::Error;
use crate::bodies::body_number;

/// Unit vectors that differ by less than this are parallel.
const ALIGNED: f64 = 1e-9;

/// The directions along which a problem repeats.
pub(crate) fn periodic_directions<const D: usize>(
    problem: &Problem<D>,
) -> impl Iterator<Item = usize> {
    let is_periodic = |side: &Side| matches!(problem.condition(*side), Condition::Periodic);
    Side::all::<D>().filter(is_periodic).map(Side::direction)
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
            for part in problem.part_conditions(side) {
                if is_joined || matches!(part, Condition::Periodic) {
                    return Err(Error::Unsupported { side, condition: "partly periodic" });
                }
                if !matches!(
                    part,
                    Condition::Wall | Condition::Velocity(_) | Condition::Slip | Condition::Outflow
                ) {
                    return Err(Error::Unsupported { side, condition: part.name() });
                }
            }
        }
        let mut bodies: Vec<_> = grid.bodies().map(|name| (name, Condition::Wall)).collect();
        for (name, velocity) in body_velocities {
            bodies[body_number(grid, name)?].1 = Condition::Velocity(velocity.clone());
        }
        Ok(Self { problem, bodies })
    }

    /// The kind at a point of a block's side, where the grid coordinates have these `gradients`.
    pub(super) fn kind_at(
        &self,
        surface: Surface,
        side: Side,
        position: Point<D>,
        gradients: [Point<D>; D],
    ) -> Result<Kind, Error> {
        match self.at(surface, position) {
            Condition::Outflow => Ok(Kind::Outflow),
            Condition::Slip => {
                let axis = symmetry_axis(gradients, side.direction());
                let side = if let Surface::Side(of_domain) = surface { of_domain } else { side };
                let slanted = || Error::SlantedSlip { side, position: position.into() };
                Ok(Kind::Symmetry { axis: axis.ok_or_else(slanted)? })
            }
            _ => Ok(Kind::Velocity),
        }
    }

    /// Checks that each part of a side holds a node: one that does not would vanish in silence.
    pub(super) fn check_parts(
        &self,
        surface: Surface,
        points: &[BoundaryPoint<D>],
    ) -> Result<(), Error> {
        let Surface::Side(side) = surface else { return Ok(()) };
        let is_used = |part| {
            points
                .iter()
                .any(|point| std::ptr::eq(self.problem.condition_at(side, point.position), part))
        };
        match self.problem.part_conditions(side).find(|&part| !is_used(part)) {
            Some(part) => Err(Error::EmptyPart { side, condition: part.name() }),
            None => Ok(()),
        }
    }

    /// The velocity g on a surface: zero unless one is given.
    pub(super) fn velocity(&self, surface: Surface) -> VectorField<D> {
        let Surface::Side(side) = surface else {
            return given_velocity(self.at(surface, [0.0; D])).clone();
        };
        let whole = given_velocity(self.problem.condition(side));
        let parts: Vec<_> = self.problem.part_conditions(side).map(given_velocity).collect();
        if parts.is_empty() {
            return whole.clone();
        }
        let problem = self.problem.clone();
        let piecewise = move |x, time| given_velocity(problem.condition_at(side, x)).at(x, time);
        let unsteady: Vec<_> =
            parts.into_iter().chain([whole]).filter(|field| !field.is_steady()).collect();
        if unsteady.is_empty() {
            return VectorField::steady(move |x| piecewise(x, 0.0));
        }
        let landmarks =
            Landmarks::of_times(unsteady.iter().map(|field| field.landmarks().clone()).collect());
        VectorField::unsteady(piecewise).with_landmarks(landmarks)
    }

    /// Whether a face that meets this surface ends there. Through a plane of symmetry it goes on.
    pub(super) fn makes_edge(&self, surface: Surface, position: Point<D>) -> bool {
        !matches!(self.at(surface, position), Condition::Slip)
    }

    pub(super) fn gives_velocity(&self, surface: Surface, position: Point<D>) -> bool {
        matches!(self.at(surface, position), Condition::Wall | Condition::Velocity(_))
    }

    fn at(&self, surface: Surface, position: Point<D>) -> &Condition<D> {
        match surface {
            Surface::Side(side) => self.problem.condition_at(side, position),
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

fn given_velocity<const D: usize>(condition: &Condition<D>) -> &VectorField<D> {
    match condition {
        Condition::Velocity(velocity) => velocity,
        _ => &const { VectorField::ZERO },
    }
}

/// The Cartesian axis normal to a face across direction `d`, if there is one and the grid meets the
/// face at right angles. Only then does reflection map nodes to ghosts.
fn symmetry_axis<const D: usize>(gradients: [Point<D>; D], d: usize) -> Option<usize> {
    let normal = unit(gradients[d]);
    let is_tangent = |a: usize| dot(gradients[a], normal).abs() <= ALIGNED * norm(gradients[a]);
    let is_along = |axis: &usize| (0..D).all(|m| m == *axis || normal[m].abs() <= ALIGNED);
    (0..D).find(is_along).filter(|_| (0..D).all(|a| a == d || is_tangent(a)))
}
