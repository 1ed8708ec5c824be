//! A time level as the [`Flow`] that every method returns.

use std::array::from_fn;

use grid_core::{Axis, Field, Flow, Grid, Patch, max_or_nan};
use overset::Block;

use super::discretisation::Discretisation;
use crate::fields::TimeLevel;

pub(crate) fn flow<const D: usize>(spatial: &Discretisation<D>, level: &TimeLevel<D>) -> Flow<D> {
    let Discretisation { space, boundary, .. } = spatial;
    let field = |block: &Block<D>, values: &[f64]| {
        let own = block.partition().own();
        let slot = |index: [usize; D]| block.slot(from_fn(|d| (own[d].start + index[d]) as isize));
        Field::from_indices(own_grid(block), |index| values[slot(index)])
            .with_holes(|index| !space.grid.status()[slot(index)].has_value())
    };
    let blocks = space.grid.blocks().iter().filter(|block| !block.partition().own()[0].is_empty());
    let patches = blocks.map(|block| {
        Patch::new(
            level.velocity.each_ref().map(|u| field(block, u)),
            field(block, &level.pressure),
        )
    });
    let mut divergence = space.zeros();
    space.divergence(&level.velocity, &mut divergence);
    let slots = boundary.non_dirichlet.iter().flat_map(|run| run.slots());
    let most = slots.fold(0.0, |most, slot| max_or_nan(most, divergence[slot].abs()));
    Flow::new(patches, space.grid.ranks().greatest([most])[0])
}

/// This rank's piece, with the cells up to the next one.
fn own_grid<const D: usize>(block: &Block<D>) -> Grid<D> {
    block.grid().with_axes(from_fn(|d| {
        let (own, axis) = (&block.partition().own()[d], &block.grid().axes()[d]);
        let nodes = &axis.nodes()[own.start..=own.end.min(axis.cells())];
        // Consecutive nodes of an axis always make one.
        Axis::from_nodes(nodes.iter().copied()).unwrap_or_else(|_| axis.clone())
    }))
}
