//! The discrete gradient of one block, by the chain rule with central differences.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::identity;

use super::difference::{Difference, rows, sum, uniform_sum, weights_along, weights_at};
use crate::grid::{Block, Geometry, Metric, Order, Run};

/// The gradients ∇r_a of the coordinates.
#[derive(Debug)]
enum Directions<const D: usize> {
    Cartesian,
    Rotated([Point<D>; D]),
    /// Each component, and each length, at every slot of the block.
    Curved {
        components: [[Vec<f64>; D]; D],
        lengths: [Vec<f64>; D],
    },
}

/// The gradient on one block, and the size of its cells. Its methods fill the start of their
/// outputs, and panic if a run or a slice does not fit the block.
#[derive(Debug)]
pub struct Gradient<const D: usize> {
    order: Order,
    start: usize,
    strides: [usize; D],
    differences: [Difference; D],
    /// The cells per unit of each coordinate, at each node.
    inverse_spacings: [Vec<f64>; D],
    directions: Directions<D>,
}

impl<const D: usize> Gradient<D> {
    /// `metrics` are the [block's own](Block::metrics), and are read only if it is curved.
    pub fn new(block: &Block<D>, metrics: &[Metric<D>]) -> Self {
        let (layout, order) = (block.layout(), block.order());
        let start = layout.slots().start;
        let table = |value: &dyn Fn(&Metric<D>) -> f64| {
            let mut table = vec![0.0; layout.slots().len()];
            for (node, metric) in layout.nodes().iter().zip(metrics) {
                table[layout.slot(node) - start] = value(metric);
            }
            table
        };
        let directions = match block.geometry() {
            Geometry::Curved => Directions::Curved {
                components: from_fn(|a| from_fn(|m| table(&|metric| metric.gradients[a][m]))),
                lengths: from_fn(|a| table(&|metric| metric.product(a, a).sqrt())),
            },
            Geometry::Turned => Directions::Rotated(block.grid().coordinate_gradients([0.0; D])),
            Geometry::Cartesian => Directions::Cartesian,
        };
        let inverse_spacings = block.lines().each_ref().map(|line| {
            let inverse = |k: isize| (line.cell_width(k - 1) * line.cell_width(k)).sqrt().recip();
            (0..line.count() as isize).map(inverse).collect()
        });
        let differences = block.lines().each_ref().map(|line| Difference::new(line, order, 1));
        Self { order, start, strides: layout.strides(), differences, inverse_spacings, directions }
    }

    /// The gradient of each coordinate, at the node in a slot.
    pub fn of_coordinates(&self, slot: usize) -> [Point<D>; D] {
        match &self.directions {
            Directions::Cartesian => identity(),
            Directions::Rotated(gradients) => *gradients,
            Directions::Curved { components, .. } => {
                from_fn(|a| from_fn(|m| components[a][m][slot - self.start]))
            }
        }
    }

    /// Sets `out[m]` to ∂u/∂x_m on a run.
    #[inline(always)]
    pub fn apply(&self, run: &Run<D>, values: &[f64], out: &mut [impl AsMut<[f64]>; D]) {
        for a in 0..D {
            self.derivative(run, a, values, &mut out[a].as_mut()[..run.len]);
        }
        let out = out.each_mut().map(|out| &mut out.as_mut()[..run.len]);
        match &self.directions {
            Directions::Cartesian => {}
            Directions::Rotated(gradients) => chain_rule(out, |a, m, _| gradients[a][m]),
            Directions::Curved { components, .. } => {
                let mut factors = [[&values[..0]; D]; D];
                for k in 0..D * D {
                    factors[k / D][k % D] =
                        &components[k / D][k % D][run.start - self.start..][..run.len];
                }
                chain_rule(out, |a, m, i| factors[a][m][i]);
            }
        }
    }

    /// Sets `out` to one over the size in space of the cells along direction `a`.
    #[inline(always)]
    pub fn inverse_spacing(&self, run: &Run<D>, a: usize, out: &mut [f64]) {
        let out = &mut out[..run.len];
        match &self.directions {
            Directions::Curved { lengths, .. } => {
                out.copy_from_slice(&lengths[a][run.start - self.start..][..run.len]);
            }
            _ => out.fill(1.0),
        }
        self.per_cell(run, a, out);
    }

    /// Sets `out` to the contravariant velocity along direction `a` over the spacing: the signed
    /// Courant number of a unit time step.
    #[inline(always)]
    pub fn crossings(&self, run: &Run<D>, a: usize, velocity: [&[f64]; D], out: &mut [f64]) {
        let out = &mut out[..run.len];
        out.fill(0.0);
        for m in 0..D {
            self.add_scaled(run, [a, m], &velocity[m][run.slots()], out);
        }
        self.per_cell(run, a, out);
    }

    #[inline(always)]
    fn per_cell(&self, run: &Run<D>, a: usize, out: &mut [f64]) {
        let inverse_spacings = &self.inverse_spacings[a][run.first[a] as usize..];
        if a == 0 {
            out.iter_mut().zip(inverse_spacings).for_each(|(out, inverse)| *out *= inverse);
        } else {
            out.iter_mut().for_each(|out| *out *= inverse_spacings[0]);
        }
    }

    /// Adds ∂r_a/∂x_m times `values`.
    #[inline(always)]
    fn add_scaled(&self, run: &Run<D>, [a, m]: [usize; 2], values: &[f64], out: &mut [f64]) {
        let pairs = out.iter_mut().zip(values);
        match &self.directions {
            Directions::Cartesian if a == m => pairs.for_each(|(out, x)| *out += x),
            Directions::Cartesian => {}
            Directions::Rotated(gradients) => {
                pairs.for_each(|(out, x)| *out += gradients[a][m] * x)
            }
            Directions::Curved { components, .. } => {
                let factors = &components[a][m][run.start - self.start..];
                pairs.zip(factors).for_each(|((out, x), factor)| *out += factor * x);
            }
        }
    }

    #[inline(always)]
    fn derivative(&self, run: &Run<D>, a: usize, values: &[f64], out: &mut [f64]) {
        match self.order.width() {
            3 => self.derivative_wide::<3>(run, a, values, out),
            _ => self.derivative_wide::<5>(run, a, values, out),
        }
    }

    #[inline(always)]
    fn derivative_wide<const W: usize>(
        &self,
        run: &Run<D>,
        a: usize,
        values: &[f64],
        out: &mut [f64],
    ) {
        let (len, first) = (out.len(), run.first[a] as usize);
        let rows = rows::<W>(values, run.start, self.strides[a], len);
        if let Some(weights) = self.differences[a].uniform {
            for i in 0..len {
                out[i] = uniform_sum(&rows, i, weights, |low, _, high| high - low);
            }
        } else if a == 0 {
            let weights = weights_along::<W>(&self.differences[0], first, len);
            for i in 0..len {
                out[i] = sum(&rows, i, |k| weights[k][i]);
            }
        } else {
            let weights = weights_at::<W>(&self.differences[a], first);
            for i in 0..len {
                out[i] = sum(&rows, i, |k| weights[k]);
            }
        }
    }
}

/// Converts derivatives along the coordinates into Cartesian ones, given ∂r_a/∂x_m at each place.
#[inline(always)]
fn chain_rule<const D: usize>(
    derivatives: [&mut [f64]; D],
    factor: impl Fn(usize, usize, usize) -> f64,
) {
    for i in 0..derivatives[0].len() {
        let mut along = [0.0; D];
        (0..D).for_each(|a| along[a] = derivatives[a][i]);
        for m in 0..D {
            derivatives[m][i] =
                (1..D).fold(factor(0, m, i) * along[0], |sum, a| sum + factor(a, m, i) * along[a]);
        }
    }
}
