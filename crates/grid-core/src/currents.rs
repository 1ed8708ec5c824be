//! The spurious currents of a force that jumps along its own direction.
//!
//! The pressure has a kink there. Unless the jump is normal to an axis, no discrete gradient matches the
//! force, and what is left over drives a flow where the true one may be at rest.

use std::array::from_fn;

use crate::{Cells, Grid, Problem, Quantity};

/// A jump J on cells h drives currents of up to so many times Jh²/ν, √(Jh) or Jt, whichever is least.
const CURRENTS: [f64; 3] = [0.12, 0.5, 0.25];
/// A smooth force acts as a jump if its second difference is this fraction of its greatest size.
const STEEP: f64 = 0.05;

impl<const D: usize> Problem<D> {
    /// A speed up to which a flow in a box may be nothing but such currents, at a time or when steady.
    /// A method that `balances_layers` has none if each component varies along its own axis alone.
    #[doc(hidden)]
    pub fn spurious_speed(&self, grid: &Grid<D>, time: Option<f64>, balances_layers: bool) -> f64 {
        let Some(force) = self.field(Quantity::Force).ok().filter(|f| !f.is_constant()) else {
            return 0.0;
        };
        let (mut speed, mut is_layered) = (0.0_f64, true);
        let [mut strongest, mut sharpest, mut noise] = [0.0_f64; 3];
        for d in 0..D {
            let nodes = grid.axes()[d].nodes();
            for index in grid.indices().filter(|index| (1..nodes.len() - 1).contains(&index[d])) {
                let at = |others: [usize; D], k: usize| {
                    let node = from_fn(|a| if a == d { k } else { others[a] });
                    force.at(grid.node(node), time.unwrap_or(0.0))[d]
                };
                let k = index[d];
                let [low, middle, high] = [k - 1, k, k + 1].map(|k| at(index, k));
                let (jump, h) = ((high - 2.0 * middle + low).abs(), nodes[k + 1] - nodes[k]);
                let lasting = time.map_or(f64::INFINITY, |time| jump * time);
                let scales = [jump * h * h / self.viscosity(), (jump * h).sqrt(), lasting];
                speed = speed
                    .max((0..3).map(|k| CURRENTS[k] * scales[k]).fold(f64::INFINITY, f64::min));
                is_layered &= middle == at([0; D], k);
                let mut beside = grid.node(index);
                beside[d] += 1e-9 * h;
                noise = noise.max((force.at(beside, time.unwrap_or(0.0))[d] - middle).abs());
                (strongest, sharpest) = (strongest.max(middle.abs()), sharpest.max(jump));
            }
        }
        let found = Cells::of(self, grid, None).integrate(force, &|_| true);
        let has_currents = match found.is_averaged {
            // Samples overstate a narrow peak, which has its own warning.
            true if found.narrow.is_some() => false,
            true => !(is_layered && balances_layers),
            // A force whose terms cancel is all rounding.
            false => sharpest > (STEEP * strongest).max(10.0 * noise),
        };
        if has_currents { speed } else { 0.0 }
    }
}
