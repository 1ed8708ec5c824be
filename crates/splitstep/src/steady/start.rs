//! The flow that an iteration starts from.

use grid_core::VectorField;
use sparse::{Values, WIDTH};

use super::equations::Equations;
use crate::Error;
use crate::bodies::resized;
use crate::fields::at;
use crate::physics::sample_field;

/// The problem's initial velocity.
pub(super) fn given<const D: usize>(
    equations: &mut Equations<D>,
    initial: &VectorField<D>,
) -> Result<Vec<Values>, Error> {
    let (quantity, velocity) =
        (grid_core::Quantity::InitialVelocity, &mut equations.level.velocity);
    sample_field(&equations.spatial.space, initial, quantity, 0.0, velocity)?;
    Ok(equations.nodes.slots.iter().map(|&slot| resized(at(velocity, slot))).collect())
}

/// The flow on a coarser grid. Corners are rounder there, so a node may lie inside a body: it takes
/// the values of the node before it.
pub(super) fn interpolated<const D: usize>(
    equations: &Equations<D>,
    coarse: &mut Equations<D>,
) -> Vec<Values> {
    let grid = &equations.spatial.space.grid;
    let positions = grid
        .active()
        .iter()
        .flat_map(|run| run.nodes().map(move |(node, _)| grid.blocks()[run.block].position(node)));
    let mut functions: Vec<_> = coarse.level.flow_mut().map(Vec::as_mut_slice).collect();
    let (mut flow, mut last) = (Vec::with_capacity(grid.active().count()), [0.0; WIDTH]);
    coarse.spatial.space.grid.sample(&mut functions, positions, |found| {
        found.inspect(|values| last[..=D].copy_from_slice(values));
        flow.push(last);
    });
    flow
}
