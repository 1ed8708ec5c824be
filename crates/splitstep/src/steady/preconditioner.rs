//! The preconditioner: sparse LU of the approximate Jacobian, or one multigrid cycle on it.

use std::array::from_fn;

use algebra::parallel;
use sparse::{Lu, Multigrid, Values};

use super::equations::Equations;
use super::jacobian::{Advection, Jacobian};
use super::scales::Scales;
use crate::Error;

/// The most nodes of a level of multigrid that is factored, in 2D and in 3D.
const COARSEST: [usize; 2] = [150_000, 1500];

#[derive(Debug)]
enum Method {
    Direct(Lu),
    Multigrid(Multigrid),
}

#[derive(Debug)]
pub(super) struct Preconditioner {
    method: Method,
    pub(super) scales: Scales,
    /// The σ that it was made for.
    pub(super) rate: f64,
}

impl Preconditioner {
    /// For the flow that was last evaluated. It reuses the elimination order of an `earlier` one.
    pub(super) fn new<const D: usize>(
        jacobian: &Jacobian<D>,
        equations: &Equations<D>,
        scales: Scales,
        rate: f64,
        earlier: Option<Self>,
    ) -> Result<Self, Error> {
        let factors = earlier.and_then(|earlier| match earlier.method {
            Method::Direct(lu) => Some(lu),
            Method::Multigrid(_) => None,
        });
        // Without walls or pseudo-time, a uniform velocity would have no equation.
        let matrix = jacobian.matrix(equations, &scales, rate.max(1e-3 * scales.rates[1]));
        let coarsest =
            if D == 2 { COARSEST[0].min(equations.nodes.total / 2) } else { COARSEST[1] };
        let method = match (jacobian.advection(), factors) {
            (Advection::Upwind, _) => Method::Multigrid(Multigrid::new(matrix, coarsest)?),
            (Advection::Central, None) => Method::Direct(Lu::new(&matrix)?),
            (Advection::Central, Some(mut lu)) => {
                lu.refactor(&matrix);
                Method::Direct(lu)
            }
        };
        Ok(Self { method, scales, rate })
    }

    /// Replaces a residual by the change that would remove it, in [`Scales`].
    pub(super) fn apply<const D: usize>(
        &mut self,
        equations: &Equations<D>,
        vector: &mut [Values],
    ) {
        let nodes = &equations.nodes;
        parallel::zip(vector, &nodes.volumes, |values, &volume| {
            let weights = self.scales.weights(volume);
            *values = from_fn(|k| values[k] * weights[k]);
        });
        match &mut self.method {
            Method::Direct(lu) => lu.solve(vector),
            Method::Multigrid(multigrid) => multigrid.solve(vector),
        }
        let sum = || equations.ranks().sums([vector.iter().map(|values| values[D]).sum()])[0];
        let level =
            if equations.spatial.boundary.is_closed() { sum() / nodes.total as f64 } else { 0.0 };
        parallel::zip(vector, &nodes.masks, |values, mask| {
            values[D] -= level;
            *values = from_fn(|k| values[k] * mask[k]);
        });
    }
}
