//! Old time levels for exposed points: nodes that were holes or interpolated before the grids moved.
//!
//! A step reads uⁿ, pⁿ and the tendencies at tⁿ and tⁿ⁻¹, which such a node does not have. Its
//! velocity and pressure are interpolated on the old grids, and its tendency is computed from them.

use grid_core::Point;
use overset::discrete::shifted;
use overset::{Node, Status};

use crate::fields::{TimeLevel, TimeLevels, Vector, add_at, parts};
use crate::momentum::Momentum;
use crate::physics::Forcing;
use crate::scheme::Discretisation;
use crate::time_step::{Cfl, Step};

/// Gives the present level all that a step on the `new` grids reads of it, where the `old` had none.
///
/// The older level gets the same, so such a node is predicted by Euler's rule for one step. The
/// corrector keeps the order.
pub(super) fn fill<const D: usize>(
    old: &Discretisation<D>,
    new: &Discretisation<D>,
    levels: &mut TimeLevels<D>,
    step: &Step,
) {
    let TimeLevels { before, now, next: scratch } = levels;
    let (was, grid) = (old.space.grid.status(), &new.space.grid);
    let exposed = grid.active().filtered(|slot| was[slot] != Status::Active);
    let active =
        exposed.iter().flat_map(|run| run.nodes().map(move |(node, slot)| (run.block, node, slot)));
    let interpolated = grid.receivers().iter().map(|r| (r.block, r.node, r.slot));
    for (block, node, slot) in active.chain(interpolated).filter(|entry| !was[entry.2].has_value())
    {
        let terms = donors(old, new, block, node);
        for (values, older) in now.flow_mut().zip(before.flow_mut()) {
            values[slot] = terms(values);
            older[slot] = values[slot];
        }
    }

    // The tendencies are computed again, on the old geometry with the new holes.
    scratch.tendency.iter_mut().for_each(|rate| rate.fill(0.0));
    for (copy, values) in scratch.flow_mut().zip(now.flow_mut()) {
        grid.exchange_periodic(values);
        copy.copy_from_slice(values);
    }
    new.boundary.extend(&mut scratch.velocity);
    new.boundary.extrapolate(&mut scratch.pressure);
    let nodes = new.boundary.non_dirichlet.filtered(|slot| was[slot] != Status::Active);
    let unforced = Forcing::none();
    let momentum = Momentum { nodes: &nodes, forcing: &unforced, ..old.momentum() };
    momentum.tendency(scratch, step.treatment, Cfl::Skip);
    for run in nodes.iter() {
        for (node, slot) in run.nodes() {
            let position = old.space.grid.blocks()[run.block].position(node);
            add_at(
                &mut scratch.tendency,
                slot,
                1.0,
                old.forcing.exact(position, step.time - step.size),
            );
            for m in 0..D {
                [now.tendency[m][slot], before.tendency[m][slot]] = [scratch.tendency[m][slot]; 2];
            }
        }
    }
}

/// The value of a function of the old grids, where a node then was.
///
/// In a narrow gap that may have been in a body. The node then takes the value of where it is now,
/// or else the mean of its neighbours.
fn donors<const D: usize>(
    old: &Discretisation<D>,
    new: &Discretisation<D>,
    block: usize,
    node: Node<D>,
) -> impl Fn(&[f64]) -> f64 {
    let grid = &old.space.grid;
    let places: [Point<D>; 2] =
        [old, new].map(|spatial| spatial.space.grid.blocks()[block].position(node));
    let probe = places.into_iter().find_map(|place| grid.probe(place).ok());
    let beside =
        (0..D).filter(|_| probe.is_none()).flat_map(|d| [-1, 1].map(|k| shifted(node, d, k)));
    let slots = beside.map(|node| grid.blocks()[block].slot(node));
    let slots: Vec<_> = slots.filter(|&slot| grid.status()[slot].has_value()).collect();
    move |values| match &probe {
        Some(probe) => probe.value(values),
        None => slots.iter().map(|&slot| values[slot] / slots.len() as f64).sum(),
    }
}

/// What a semi-implicit step must add for grids that have moved.
///
/// Its solve sees uⁿ with the interpolation of the new overlap, and not of the old. If that changes
/// uⁿ by d, the old half of Crank-Nicolson is off by νΔt Δd/2, which this takes out.
pub(super) fn viscous_lag<const D: usize>(
    new: &Discretisation<D>,
    now: &TimeLevel<D>,
    step: &Step,
) -> Vector<D> {
    let (space, factor) = (&new.space, 0.5 * new.fluid.viscosity * step.size);
    let differences = now.velocity.each_ref().map(|old| {
        let mut values = old.clone();
        space.grid.exchange(&mut values);
        values.iter_mut().zip(old).for_each(|(new, old)| *new = factor * (*new - old));
        values
    });
    let mut lag = std::array::from_fn(|_| space.zeros());
    new.boundary.non_dirichlet.reduce(
        parts(&mut lag),
        #[inline(always)]
        |run, lag| {
            for (out, values) in lag.into_iter().zip(&differences) {
                space.laplacians[run.block].subtract(run, values, out, |_, _| 0.0);
            }
            []
        },
    );
    lag
}
