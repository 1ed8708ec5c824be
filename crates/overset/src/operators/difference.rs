//! Central differences along one line, a row at a time.

use std::array::from_fn;

use crate::grid::{Line, Order};

/// The weights of one derivative along a line.
#[derive(Debug)]
pub(crate) struct Difference {
    /// By tap and then by node.
    pub(crate) weights: Vec<Vec<f64>>,
    /// Where cells are equal: those of the next node and of the one after it, which the nodes
    /// behind mirror.
    pub(crate) uniform: Option<[f64; 2]>,
}

impl Difference {
    pub(crate) fn new(line: &Line, order: Order, degree: usize) -> Self {
        let (reach, width) = (order.reach(), order.width());
        let at = |node| line.differences(node - reach as isize, width, node)[degree - 1];
        let nodes: Vec<_> = (0..line.count() as isize).map(at).collect();
        Self {
            weights: (0..width).map(|tap| nodes.iter().map(|node| node[tap]).collect()).collect(),
            uniform: line.uniform_spacing().map(|_| [at(0)[reach + 1], at(0)[reach + 2]]),
        }
    }

    /// The offset and the weight of each tap at a node.
    pub(crate) fn taps(&self, node: isize) -> impl Iterator<Item = (isize, f64)> {
        (-(self.weights.len() as isize / 2)..)
            .zip(self.weights.iter().map(move |tap| tap[node as usize]))
    }
}

/// The rows that a difference with this stride reads, around `len` slots from `centre`.
#[inline(always)]
pub(crate) fn rows<const W: usize>(
    values: &[f64],
    centre: usize,
    stride: usize,
    len: usize,
) -> [&[f64]; W] {
    let mut rows = [&values[centre..][..len]; W];
    for k in 0..W {
        rows[k] = &values[centre + k * stride - W / 2 * stride..][..len];
    }
    rows
}

#[inline(always)]
pub(crate) fn weights_along<const W: usize>(
    difference: &Difference,
    first: usize,
    len: usize,
) -> [&[f64]; W] {
    let mut weights = [&difference.weights[0][first..][..len]; W];
    for k in 1..W {
        weights[k] = &difference.weights[k][first..][..len];
    }
    weights
}

#[inline(always)]
pub(crate) fn weights_at<const W: usize>(difference: &Difference, node: usize) -> [f64; W] {
    from_fn(|k| difference.weights[k][node])
}

/// A difference, taken from the centre value so that a large constant in u adds no rounding.
#[inline(always)]
pub(crate) fn sum<const W: usize>(
    rows: &[&[f64]; W],
    i: usize,
    weight: impl Fn(usize) -> f64,
) -> f64 {
    let centre = rows[W / 2][i];
    let mut total = weight(0) * (rows[0][i] - centre);
    for k in 1..W {
        if k != W / 2 {
            total += weight(k) * (rows[k][i] - centre);
        }
    }
    total
}

/// A difference on equal cells. `pair` takes the nodes behind, at and ahead of the centre.
#[inline(always)]
pub(crate) fn uniform_sum<const W: usize>(
    rows: &[&[f64]; W],
    i: usize,
    [near, far]: [f64; 2],
    pair: impl Fn(f64, f64, f64) -> f64,
) -> f64 {
    let term = |k: usize| pair(rows[W / 2 - k][i], rows[W / 2][i], rows[W / 2 + k][i]);
    if W == 3 { near * term(1) } else { near * term(1) + far * term(W / 2) }
}
