//! Whether a grid is fine enough for its flow.

use crate::Flow;

/// A wave two cells long, of amplitude A, has |δ²u| = 4A.
const AMPLITUDE_PER_DELTA2: f64 = 0.25;

impl<const D: usize> Flow<D> {
    /// The fraction of the nodes at which the velocity has a wave two cells long whose Reynolds number
    /// Ah/ν is over 1 (Henshaw, Kreiss and Reyna 1990). A few always do, at a corner. Above 0.01,
    /// a Navier-Stokes flow needs a finer grid.
    pub fn unresolved_share(&self, viscosity: f64) -> f64 {
        let (mut rough, mut all) = (0_usize, 0_usize);
        for (velocity, pressure) in self.patches() {
            let grid = pressure.grid();
            let velocity = velocity.map(|field| field.on(grid).node_values());
            let (strides, cells) = (grid.strides(), grid.cells());
            let is_rough = |place: usize, index: [usize; D], d: usize| {
                let mut next = index;
                next[d] = Some(index[d] + 1).filter(|&k| k > 1 && k <= cells[d])?;
                let mut squares = 0.0;
                for u in &velocity {
                    squares +=
                        (u[place - strides[d]]? - 2.0 * u[place]? + u[place + strides[d]]?).powi(2);
                }
                let spacing = if grid.mapping().is_some() {
                    let (here, there) = (grid.node(index), grid.node(next));
                    (0..D).map(|a| (there[a] - here[a]).powi(2)).sum()
                } else {
                    let nodes = grid.axes()[d].nodes();
                    (nodes[next[d]] - nodes[index[d]]).powi(2)
                };
                Some(!(AMPLITUDE_PER_DELTA2 * (squares * spacing).sqrt() <= viscosity))
            };
            for (place, index) in grid.indices().enumerate() {
                rough += usize::from((0..D).any(|d| is_rough(place, index, d) == Some(true)));
                all += usize::from(velocity[0][place].is_some());
            }
        }
        rough as f64 / all.max(1) as f64
    }
}
