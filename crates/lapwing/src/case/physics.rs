//! `[fluid]`, `[boundary]` and `[initial]`: the problem that every method takes.

use grid_core::{Condition, Point, Problem, Side, VectorField};

use super::domain::NOT_IN_2D;
use super::item::Item;
use super::table::Table;
use super::{Domain, Goal, Solve, keys};
use crate::document::{Located, Value, is_named};

/// The problem, the density and gravity.
pub(super) fn read<const D: usize>(
    root: &Table,
    domain: &Domain<D>,
    solve: &Solve,
) -> Result<(Problem<D>, f64, Point<D>), Located> {
    let fluid = root.required("fluid")?.table(keys::FLUID)?;
    let force = fluid.optional("force", |item| item.field(solve.goal))?;
    let mut problem = Problem::new(solve.equations, fluid.required("viscosity")?.positive()?)
        .with_force(force.unwrap_or(VectorField::ZERO));
    // It is balanced by the hydrostatic pressure, which is left out, and so moves only free bodies.
    let gravity = fluid.optional("gravity", |item| item.vector(Item::number))?;
    let initial = root.section("initial", keys::VELOCITY)?;
    let velocity = initial.optional("velocity", |item| item.field(Goal::Until(0.0)))?;
    problem = problem.with_initial_velocity(velocity.unwrap_or(VectorField::ZERO));
    let boundary = root.section("boundary", keys::BOUNDARY)?;
    boundary.forbid(&keys::BOUNDARY[2 * D..], NOT_IN_2D)?;
    for side in Side::all::<D>() {
        let (d, item) = (side.direction(), boundary.get(&side.to_string()));
        let says_periodic = |item: &Item| matches!(&item.node.value, Value::Text(word) if is_named(word, "periodic"));
        let condition = match (item, domain.periodic[d]) {
            (Some(item), true) if !says_periodic(&item) => {
                return Err(
                    item.unsuited("is a periodic side, which takes no condition: remove it")
                );
            }
            (_, true) => Condition::Periodic,
            (Some(item), false) if says_periodic(&item) => {
                return Err(item.unsuited(&format!(
                    "cannot be periodic by itself: add periodic = [\"{}\"] to [domain]",
                    keys::DIRECTIONS[d]
                )));
            }
            (Some(item), false) => condition(&item, solve.goal)?,
            (None, false) => continue,
        };
        problem = problem.with_boundary(side, condition);
    }
    Ok((
        problem,
        fluid.optional("density", Item::positive)?.unwrap_or(1.0),
        gravity.unwrap_or([0.0; D]),
    ))
}

fn condition<const D: usize>(item: &Item, goal: Goal) -> Result<Condition<D>, Located> {
    const CHOICES: &str = r#""wall", "slip", "outflow" or { velocity = [...] }"#;
    let words =
        [("wall", Condition::Wall), ("slip", Condition::Slip), ("outflow", Condition::Outflow)];
    match &item.node.value {
        Value::Text(word)
            if ["inflow", "inlet", "velocity"].iter().any(|name| is_named(word, name)) =>
        {
            Err(item.instead_of(format!("{word:?}"), CHOICES))
        }
        Value::Text(word) if is_named(word, "no-slip") || is_named(word, "noslip") => {
            Err(item.instead_of(format!("{word:?}"), r#""wall""#))
        }
        Value::Text(_) => item.word(&words),
        Value::Table(_) => {
            Ok(Condition::Velocity(item.table(keys::VELOCITY)?.required("velocity")?.field(goal)?))
        }
        _ => Err(item.expected(CHOICES)),
    }
}
