//! Derivatives and transfers at every node of a field at once.

use std::array::from_fn;

use crate::{Field, Grid, lagrange};

/// Five nodes give a fourth-order derivative.
const DIFFERENCE_WIDTH: usize = 5;
const CUBIC_WIDTH: usize = 4;

impl<const D: usize> Field<D> {
    /// The value at every node in the order of [`Grid::indices`], or nothing in a hole.
    pub fn node_values(&self) -> Vec<Option<f64>> {
        let values = self.values().reversed_axes();
        let values = values.as_standard_layout();
        let mut nodes: Vec<_> =
            values.as_slice().unwrap_or_default().iter().copied().map(Some).collect();
        if let Some(holes) = self.holes() {
            nodes.iter_mut().zip(holes.t()).filter(|pair| *pair.1).for_each(|pair| *pair.0 = None);
        }
        nodes
    }

    /// The derivative along a Cartesian direction at each node.
    pub(crate) fn derivative(&self, direction: usize) -> Vec<f64> {
        let (grid, values) = (self.grid(), self.node_values());
        let Some(mapping) = grid.mapping() else { return derivatives(grid, &values, direction) };
        let derivatives: [Vec<f64>; D] = from_fn(|a| derivatives(grid, &values, a));
        let chain_rule = |(k, index): (usize, [usize; D])| {
            let gradients =
                mapping.coordinate_gradients(from_fn(|a| grid.axes()[a].nodes()[index[a]]));
            (0..D).map(|a| derivatives[a][k] * gradients[a][direction]).sum()
        };
        grid.indices().enumerate().map(chain_rule).collect()
    }

    /// This field on another staggering of its grid, by cubic interpolation.
    pub(crate) fn on(&self, grid: &Grid<D>) -> Self {
        let mut differing = (0..D).filter(|&d| self.grid().axes()[d] != grid.axes()[d]);
        match (differing.next(), differing.next(), self.holes()) {
            (None, ..) => self.clone(),
            (Some(direction), None, None) => self.moved_along(direction, grid),
            _ => {
                let value = |index| self.at(grid.node(index)).ok();
                let field = Self::from_indices(grid.clone(), |index| value(index).unwrap_or(0.0));
                field.with_holes(|index| value(index).is_none())
            }
        }
    }

    fn moved_along(&self, d: usize, grid: &Grid<D>) -> Self {
        let (from, values) = (&self.grid().axes()[d], self.node_values());
        let width = CUBIC_WIDTH.min(from.nodes().len());
        let stencil = |&x: &f64| {
            let first = from.cell_of(x).saturating_sub(1).min(from.nodes().len() - width);
            (first, lagrange::weights::<1, CUBIC_WIDTH>(&from.nodes()[first..][..width], x)[0])
        };
        let stencils: Vec<_> = grid.axes()[d].nodes().iter().map(stencil).collect();
        let strides = self.grid().strides();
        let value = |mut index: [usize; D]| {
            let (first, weights) = &stencils[index[d]];
            index[d] = *first;
            let start: usize = (0..D).map(|a| index[a] * strides[a]).sum();
            (0..width).map(|k| weights[k] * values[start + k * strides[d]].unwrap_or(0.0)).sum()
        };
        Self::from_values(grid.clone(), grid.indices().map(value))
    }
}

/// The derivative along one axis, from the nearest nodes that no hole parts from each node.
fn derivatives<const D: usize>(grid: &Grid<D>, values: &[Option<f64>], d: usize) -> Vec<f64> {
    let (nodes, stride) = (grid.axes()[d].nodes(), grid.strides()[d]);
    let window = |i: usize, low: usize, high: usize| {
        let width = DIFFERENCE_WIDTH.min(high + 1 - low);
        let first = i.saturating_sub(DIFFERENCE_WIDTH / 2).clamp(low, high + 1 - width);
        first..first + width
    };
    let weights = |i: usize, low: usize, high: usize| -> [f64; DIFFERENCE_WIDTH] {
        lagrange::weights::<2, DIFFERENCE_WIDTH>(&nodes[window(i, low, high)], nodes[i])[1]
    };
    let last = nodes.len() - 1;
    let usual: Vec<_> = (0..=last).map(|i| (window(i, 0, last), weights(i, 0, last))).collect();
    let derivative = |(place, index): (usize, [usize; D])| {
        let i = index[d];
        let value = |k: usize| values[place - i * stride + k * stride];
        let sum = |window: std::ops::Range<usize>, weights: [f64; DIFFERENCE_WIDTH]| {
            window.zip(weights).map(|(k, weight)| Some(weight * value(k)?)).sum::<Option<f64>>()
        };
        let beside_hole = || {
            let low =
                (0..=i).rev().take(DIFFERENCE_WIDTH).take_while(|&k| value(k).is_some()).last()?;
            let high =
                (i..=last).take(DIFFERENCE_WIDTH).take_while(|&k| value(k).is_some()).last()?;
            sum(window(i, low, high), weights(i, low, high))
        };
        sum(usual[i].0.clone(), usual[i].1).or_else(beside_hole).unwrap_or(0.0)
    };
    grid.indices().enumerate().map(derivative).collect()
}
