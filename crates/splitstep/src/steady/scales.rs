//! The scales that make the unknowns and the equations of order one.

use std::array::from_fn;

use sparse::Values;

use super::equations::Equations;

/// A force may be balanced by the pressure, so only this fraction of the speed it could drive counts.
const FORCED_FRACTION: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    /// The speed of the flow, in each component, and the size of its pressure.
    pub(super) of_values: Values,
    /// The factor of each equation, for a node of unit volume.
    of_equations: Values,
    /// One over the time in which the flow passes the least length of the problem, and the greatest.
    pub(super) rates: [f64; 2],
}

impl Scales {
    pub(super) fn new<const D: usize>(
        equations: &Equations<D>,
        flow: &[Values],
        rate: f64,
    ) -> Self {
        let (viscosity, data) = (equations.spatial.fluid.viscosity, equations.data);
        let (lengths @ [length, _], has_inertia) =
            (equations.lengths(), equations.spatial.fluid.has_inertia());
        let creeping = data.force * length * length / viscosity;
        let forced =
            if has_inertia { creeping.min((data.force * length).sqrt()) } else { creeping };
        let given = data.speed.max(FORCED_FRACTION * forced);
        let speed = flow.iter().flat_map(|values| &values[..D]).fold(given, |s, u| s.max(u.abs()));
        let [speed] = equations.ranks().greatest([speed]);
        let speed = if speed > 0.0 { speed } else { viscosity / length };
        let rates = lengths.map(|l| (f64::from(has_inertia) * speed + viscosity / l) / l);
        let stress = rates[0] * speed * length;
        let [squares] =
            equations.ranks().sums([flow.iter().map(|values| values[D] * values[D]).sum()]);
        let pressure =
            stress.max((squares / equations.nodes.total as f64).sqrt()).max(data.force * length);
        // A sudden start pushes all the fluid at once.
        let pressure = pressure.max(rate * speed * lengths[1]);
        let per_volume = length / length.powi(D as i32);
        Self {
            of_values: from_fn(|k| if k < D { speed } else { pressure }),
            of_equations: from_fn(|k| per_volume / if k < D { stress } else { speed }),
            rates,
        }
    }

    /// The factors of the equations of a node with this volume.
    pub(super) fn weights(&self, volume: f64) -> Values {
        self.of_equations.map(|factor| factor * volume)
    }
}
