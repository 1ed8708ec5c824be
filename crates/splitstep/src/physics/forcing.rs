//! The body force and its divergence at the nodes.

use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

use grid_core::vector::norm;
use grid_core::{Integrated, Point, Quantity, VectorField};

use super::well_balanced::WellBalanced;
use crate::Error;
use crate::fields::{Vector, at, parts};
use crate::grid::Space;

/// A number at each position and time.
#[derive(Clone)]
pub(crate) struct ScalarFunction<const D: usize>(
    pub(crate) Arc<dyn Fn(Point<D>, f64) -> f64 + Send + Sync>,
);

impl<const D: usize> fmt::Debug for ScalarFunction<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("f(x, t)")
    }
}

#[derive(Debug)]
pub(crate) struct Forcing<const D: usize> {
    pub(crate) given: Integrated<D>,
    exact_divergence: Option<ScalarFunction<D>>,
    /// F and ∇·F. Absent if there is no force.
    pub(crate) values: Option<(Vector<D>, Vec<f64>)>,
    /// Present if the force has jumps.
    well_balanced: Option<WellBalanced<D>>,
    /// The greatest |F|, once it has been sampled.
    strength: Option<f64>,
}

impl<const D: usize> Forcing<D> {
    pub(crate) fn new(
        space: &Space<D>,
        given: Integrated<D>,
        exact_divergence: Option<ScalarFunction<D>>,
    ) -> Self {
        let values = (!given.field.is_zero()).then(|| (from_fn(|_| space.zeros()), space.zeros()));
        // The divergence of the means is not that of the force.
        let exact_divergence = exact_divergence.filter(|_| !given.is_averaged);
        let well_balanced = given.is_averaged.then(|| WellBalanced::new(space)).flatten();
        Self { given, exact_divergence, values, well_balanced, strength: None }
    }

    pub(crate) fn none() -> Self {
        Self {
            given: Integrated::sampled(VectorField::ZERO),
            exact_divergence: None,
            values: None,
            well_balanced: None,
            strength: None,
        }
    }

    pub(crate) fn field(&self) -> &VectorField<D> {
        &self.given.field
    }

    pub(crate) fn exact(&self, position: Point<D>, time: f64) -> Point<D> {
        self.given.field.at(position, time)
    }

    pub(crate) fn at(&self, slot: usize) -> Point<D> {
        self.values.as_ref().map_or([0.0; D], |(force, _)| at(force, slot))
    }

    /// Samples the force for a time, and returns its greatest size. `extrapolate` sets the ghosts.
    pub(crate) fn sample(
        &mut self,
        space: &Space<D>,
        extrapolate: impl Fn(&mut [f64]),
        time: f64,
    ) -> Result<f64, Error> {
        let Some((force, divergence)) = &mut self.values else { return Ok(0.0) };
        if let Some(strength) = self.strength.filter(|_| self.given.field.is_steady()) {
            return Ok(strength);
        }
        let (_, strength) = sample_field(space, &self.given.field, Quantity::Force, time, force)?;
        if let Some(ScalarFunction(exact)) = &self.exact_divergence {
            space.grid.active().reduce([divergence], |run, [out]| {
                let block = &space.grid.blocks()[run.block];
                run.nodes()
                    .zip(out)
                    .for_each(|((node, _), out)| *out = exact(block.position(node), time));
                []
            });
        } else {
            force.iter_mut().for_each(|component| extrapolate(component));
            space.divergence(force, divergence);
            self.well_balanced.iter_mut().for_each(|form| form.apply(space, force, divergence));
        }
        Ok(*self.strength.insert(strength))
    }
}

/// Sets the nodes in use and their periodic images to a field, and returns the slot and the size of
/// its greatest value.
pub(crate) fn sample_field<const D: usize>(
    space: &Space<D>,
    field: &VectorField<D>,
    quantity: Quantity,
    time: f64,
    out: &mut Vector<D>,
) -> Result<(usize, f64), Error> {
    let (grid, blocks) = (&space.grid, space.grid.blocks());
    grid.active().reduce(parts(out), |run, mut out| {
        for (k, (node, _)) in run.nodes().enumerate() {
            let value = field.at(blocks[run.block].position(node), time);
            out.iter_mut().zip(value).for_each(|(out, value)| out[k] = value);
        }
        []
    });
    let mut worst = (0, 0.0);
    for slot in grid.active().iter().flat_map(|run| run.slots()) {
        let size = norm(at(out, slot));
        worst = if size <= worst.1 { worst } else { (slot, size) };
        if !size.is_finite() {
            break;
        }
    }
    let (slot, greatest) = grid.ranks().worst(worst);
    if !greatest.is_finite() {
        let position = grid.position(slot).map_or(Vec::new(), Vec::from);
        let (data, quantity) = (quantity.to_string(), Some(quantity));
        return Err(Error::NotFinite { data, quantity, position, time });
    }
    out.iter_mut().for_each(|component| grid.exchange(component));
    Ok((slot, greatest))
}
