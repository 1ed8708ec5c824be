//! Whether a grid is fine enough for its flow.
//!
//! The smallest scale of a flow is where its differences in velocity fall to ν/h (Henshaw, Kreiss and
//! Reyna 1990). So a flow is unresolved where short waves have an amplitude A with Ah/ν > 1.

use std::array::from_fn;

use crate::Flow;

/// A wave two cells long, of amplitude A, has |δ²u| = 4A.
pub const AMPLITUDE_PER_DIFFERENCE: f64 = 0.25;

/// The amplitude A of the waves that are too short for a grid, from |δ²u| and |δ⁴u|.
///
/// A wave of n cells has δ⁴u = −4 sin²(π/n) δ²u. It counts in full up to 7 cells, and not at all from
/// 12.5 on. Nor does a parabola, however steep.
#[inline(always)]
pub fn short_wave_amplitude(second: f64, fourth: f64) -> f64 {
    AMPLITUDE_PER_DIFFERENCE * (2.0 * fourth - 0.5 * second).min(second).max(0.0)
}

/// The weights of δ⁴u on five nodes, of which the first or the last may be missing. They are exact for a
/// parabola at any spacing. A missing node leaves a third difference, and two leave −4δ²u.
pub fn fourth_difference(first: Option<f64>, inner: [f64; 3], last: Option<f64>) -> [f64; 5] {
    let [b, c, d] = inner;
    // The second derivative times the middle node's h², by its weights from `place` on.
    let second = |place: usize, [x, y, z]: [f64; 3]| {
        let scale = 2.0 * ((c - b) / (z - x)) * (d - c);
        let (low, high, mut weights) = (scale / (y - x), scale / (z - y), [0.0; 5]);
        weights[place..][..3].copy_from_slice(&[low, -low - high, high]);
        weights
    };
    let middle = second(1, inner);
    match (first.map(|a| second(0, [a, b, c])), last.map(|e| second(2, [c, d, e]))) {
        (Some(low), Some(high)) => from_fn(|k| low[k] + high[k] - 2.0 * middle[k]),
        (Some(outer), None) | (None, Some(outer)) => from_fn(|k| outer[k] - middle[k]),
        (None, None) => middle.map(|weight| -4.0 * weight),
    }
}

impl<const D: usize> Flow<D> {
    /// The fraction of the nodes at which the velocity has a wave of a few cells whose Reynolds number
    /// Ah/ν is over 1 (Henshaw, Kreiss and Reyna 1990). A few always do, at a corner. Above 0.01,
    /// a Navier-Stokes flow needs a finer grid.
    pub fn unresolved_share(&self, viscosity: f64) -> f64 {
        let (mut rough, mut all) = (0_usize, 0_usize);
        for (velocity, pressure) in self.patches() {
            let grid = pressure.grid();
            let velocity = velocity.map(|field| field.on(grid).node_values());
            let is_rough = |place: usize, index: [usize; D], d: usize| {
                let (nodes, stride) = (grid.axes()[d].nodes(), grid.strides()[d]);
                let line: [_; 5] = from_fn(|j| {
                    let x = *nodes.get((index[d] + j).checked_sub(2)?)?;
                    let place = place + j * stride - 2 * stride;
                    velocity[0][place].map(|_| (x, place))
                });
                let x = line.map(|node| node.map(|node| node.0));
                let fourth = fourth_difference(x[0], [x[1]?, x[2]?, x[3]?], x[4]);
                let size = |weights: [f64; 5]| {
                    let difference = |u: &Vec<Option<f64>>| -> f64 {
                        (0..5).filter_map(|j| Some(weights[j] * u[line[j]?.1]?)).sum()
                    };
                    velocity.iter().map(difference).fold(0.0, f64::hypot)
                };
                let (second, mut next) = (size([0.0, 1.0, -2.0, 1.0, 0.0]), index);
                next[d] += 1;
                let spacing = crate::vector::distance(grid.node(index), grid.node(next));
                Some(
                    second.is_nan()
                        || short_wave_amplitude(second, size(fourth)) * spacing > viscosity,
                )
            };
            for (place, index) in grid.indices().enumerate() {
                rough += usize::from((0..D).any(|d| is_rough(place, index, d) == Some(true)));
                all += usize::from(velocity[0][place].is_some());
            }
        }
        rough as f64 / all.max(1) as f64
    }
}
