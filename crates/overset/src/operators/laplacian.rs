//! The discrete Laplacian of one block, by the chain rule with central differences.

use super::difference::{Difference, rows, sum, uniform_sum, weights_along, weights_at};
use crate::grid::{Block, Geometry, Metric, Node, Order, Run, shifted};

/// Cross terms below this fraction of the others are rounding: the grid is orthogonal.
const ORTHOGONAL: f64 = 1e-11;

/// One term of the chain rule.
#[derive(Clone, Copy, Debug)]
enum Derivative {
    First(usize),
    Second(usize),
    /// The lower direction stands first.
    Mixed(usize, usize),
}

/// The Laplacian on one block. Its methods panic if a run or a slice does not fit this rank's piece.
#[derive(Debug)]
pub struct Laplacian<const D: usize> {
    order: Order,
    start: usize,
    strides: [usize; D],
    first_differences: [Difference; D],
    second_differences: [Difference; D],
    /// Each term with its factor at every slot from `start` on. Empty if the block is not curved.
    curved: Vec<(Derivative, Vec<f64>)>,
}

impl<const D: usize> Laplacian<D> {
    /// `metrics` are the [block's own](Block::metrics), and are read only if it is curved.
    pub fn new(block: &Block<D>, metrics: &[Metric<D>]) -> Self {
        let (layout, order) = (block.layout(), block.order());
        let own = block.partition().own();
        let [start, end] = [
            own.each_ref().map(|own| own.start as isize),
            own.each_ref().map(|own| own.end as isize - 1),
        ]
        .map(|corner| layout.slot(corner));
        let is_skewed = |a, b| {
            metrics.iter().any(|m| {
                m.product(a, b).powi(2) > ORTHOGONAL.powi(2) * m.product(a, a) * m.product(b, b)
            })
        };
        let pairs = (0..D).flat_map(|b| (0..b).map(move |a| (a, b)));
        let mixed = pairs.filter(|&(a, b)| is_skewed(a, b)).map(|(a, b)| Derivative::Mixed(a, b));
        let plain = (0..D).flat_map(|d| [Derivative::Second(d), Derivative::First(d)]);
        let with_factors = |derivative| {
            let mut factors = vec![0.0; (end + 1).saturating_sub(start)];
            let all = layout.nodes().iter().zip(metrics);
            for (node, metric) in all.filter(|pair| block.partition().owns(pair.0)) {
                factors[layout.slot(node) - start] = match derivative {
                    Derivative::First(d) => metric.laplacians[d],
                    Derivative::Second(d) => metric.product(d, d),
                    Derivative::Mixed(a, b) => 2.0 * metric.product(a, b),
                };
            }
            (derivative, factors)
        };
        let is_curved = block.geometry() == Geometry::Curved;
        Self {
            order,
            start,
            strides: layout.strides(),
            first_differences: block.lines().each_ref().map(|line| Difference::new(line, order, 1)),
            second_differences: block
                .lines()
                .each_ref()
                .map(|line| Difference::new(line, order, 2)),
            curved: if is_curved { plain.chain(mixed).map(with_factors).collect() } else { vec![] },
        }
    }

    /// Visits every node that the Laplacian at `node` reads, some more than once, with a weight.
    pub fn terms(&self, node: Node<D>, slot: usize, mut visit: impl FnMut(Node<D>, f64)) {
        let mut along = |difference: &Difference, from: Node<D>, d: usize, factor: f64| {
            difference.taps(node[d]).for_each(|(k, w)| visit(shifted(from, d, k), factor * w));
        };
        if self.curved.is_empty() {
            (0..D).for_each(|d| along(&self.second_differences[d], node, d, 1.0));
        }
        for (derivative, factors) in &self.curved {
            let factor = factors[slot - self.start];
            match *derivative {
                Derivative::First(d) => along(&self.first_differences[d], node, d, factor),
                Derivative::Second(d) => along(&self.second_differences[d], node, d, factor),
                Derivative::Mixed(a, b) => {
                    for (k, w) in self.first_differences[b].taps(node[b]) {
                        along(&self.first_differences[a], shifted(node, b, k), a, factor * w);
                    }
                }
            }
        }
    }

    /// Sets `out` to the size of the diagonal on a run.
    #[inline(always)]
    pub fn diagonal(&self, run: &Run<D>, out: &mut [f64]) {
        let centre = |d: usize| {
            &self.second_differences[d].weights[self.order.reach()][run.first[d] as usize..]
        };
        let weight = |d: usize, i: usize| -centre(d)[if d == 0 { i } else { 0 }];
        let across: f64 = (1..D).map(|d| weight(d, 0)).sum();
        out.iter_mut().zip(centre(0)).for_each(|(out, along)| *out = across - along);
        if !self.curved.is_empty() {
            out.fill(0.0);
        }
        for (derivative, factors) in &self.curved {
            if let Derivative::Second(d) = *derivative {
                let factors = &factors[run.start - self.start..];
                (0..out.len()).for_each(|i| out[i] += factors[i] * weight(d, i));
            }
        }
    }

    /// Sets `out` to `start(i, u) − Δu` on a run, where i counts along it.
    #[inline(always)]
    pub fn subtract(
        &self,
        run: &Run<D>,
        values: &[f64],
        out: &mut [f64],
        start: impl Fn(usize, f64) -> f64,
    ) {
        match self.order.width() {
            3 => self.subtract_wide::<3>(run, values, out, start),
            _ => self.subtract_wide::<5>(run, values, out, start),
        }
    }

    #[inline(always)]
    fn subtract_wide<const W: usize>(
        &self,
        run: &Run<D>,
        values: &[f64],
        out: &mut [f64],
        start: impl Fn(usize, f64) -> f64,
    ) {
        let len = out.len();
        let here = &values[run.start..][..len];
        let first = run.first.map(|index| index as usize);
        if self.curved.is_empty() {
            let x = rows::<W>(values, run.start, 1, len);
            let y = rows::<W>(values, run.start, self.strides[1], len);
            let z = rows::<W>(values, run.start, self.strides[D - 1], len);
            if let [Some(wx), Some(wy), Some(wz)] =
                [0, 1, D - 1].map(|d| self.second_differences[d].uniform)
            {
                let delta2 = |low: f64, here: f64, high: f64| (low - here) + (high - here);
                for i in 0..len {
                    let planar = uniform_sum(&x, i, wx, delta2) + uniform_sum(&y, i, wy, delta2);
                    let laplacian =
                        if D == 3 { planar + uniform_sum(&z, i, wz, delta2) } else { planar };
                    out[i] = start(i, here[i]) - laplacian;
                }
                return;
            }
            let along = weights_along::<W>(&self.second_differences[0], first[0], len);
            let [wy, wz] =
                [1, D - 1].map(|d| weights_at::<W>(&self.second_differences[d], first[d]));
            for i in 0..len {
                let planar = sum(&x, i, |k| along[k][i]) + sum(&y, i, |k| wy[k]);
                let laplacian = if D == 3 { planar + sum(&z, i, |k| wz[k]) } else { planar };
                out[i] = start(i, here[i]) - laplacian;
            }
            return;
        }
        for i in 0..len {
            out[i] = start(i, here[i]);
        }
        for (derivative, factors) in &self.curved {
            let factors = &factors[run.start - self.start..][..len];
            let (difference, d, outer) = match *derivative {
                Derivative::First(d) => (&self.first_differences[d], d, None),
                Derivative::Second(d) => (&self.second_differences[d], d, None),
                Derivative::Mixed(a, b) => (&self.first_differences[a], a, Some(b)),
            };
            for tap in 0..if outer.is_some() { W } else { 1 } {
                let (centre, scale) = outer.map_or((run.start, 1.0), |b| {
                    let centre = run.start + tap * self.strides[b] - W / 2 * self.strides[b];
                    (centre, self.first_differences[b].weights[tap][first[b]])
                });
                let rows = rows::<W>(values, centre, self.strides[d], len);
                if scale != 0.0 && d == 0 {
                    let w = weights_along::<W>(difference, first[0], len);
                    for i in 0..len {
                        out[i] -= scale * factors[i] * sum(&rows, i, |k| w[k][i]);
                    }
                } else if scale != 0.0 {
                    let w = weights_at::<W>(difference, first[d]);
                    for i in 0..len {
                        out[i] -= scale * factors[i] * sum(&rows, i, |k| w[k]);
                    }
                }
            }
        }
    }
}
