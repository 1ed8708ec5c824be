//! What a composite grid is made from, at any refinement.

use grid_core::{Axis, lagrange};

use crate::error::AssemblyError;
use crate::generation::Body;
use crate::grid::{Component, MAX_WIDTH, MetricTerms, Order};

#[derive(Clone, Debug)]
pub(crate) struct Specification<const D: usize> {
    pub(crate) background: Component<D>,
    pub(crate) others: Vec<Part<D>>,
    pub(crate) order: Order,
    pub(crate) refinement: f64,
    pub(crate) metric_terms: MetricTerms,
}

#[derive(Clone, Debug)]
pub(crate) enum Part<const D: usize> {
    Grid(Component<D>),
    Body(Body<D>),
}

impl<const D: usize> Specification<D> {
    pub(crate) fn new(background: Component<D>) -> Self {
        let (order, metric_terms) = Default::default();
        Self { background, others: Vec::new(), order, refinement: 1.0, metric_terms }
    }

    pub(crate) fn coarsened(&self) -> Result<Self, AssemblyError> {
        let factor = 0.5 * self.refinement;
        let coarsened = |part: &Part<D>| match part.clone() {
            Part::Grid(component) => refined(component, factor).map(Part::Grid),
            Part::Body(mut body) => {
                let cells = &mut body.options.cells_around;
                *cells = cells.map(|cells| (cells as f64 * factor).round() as usize);
                Ok(Part::Body(body))
            }
        };
        let others = self.others.iter().map(coarsened).collect::<Result<_, _>>()?;
        let background = refined(self.background.clone(), factor)?;
        Ok(Self { others, metric_terms: self.metric_terms, ..Self::new(background) })
    }
}

pub(crate) fn refined<const D: usize>(
    mut component: Component<D>,
    factor: f64,
) -> Result<Component<D>, AssemblyError> {
    if factor != 1.0 {
        let mut axes = component.grid.axes().clone();
        for axis in &mut axes {
            *axis = resampled(axis, (axis.cells() as f64 * factor).round() as usize)?;
        }
        component.grid = component.grid.with_axes(axes);
    }
    Ok(component)
}

/// An axis with the same stretching and another number of cells.
fn resampled(axis: &Axis, cells: usize) -> Result<Axis, AssemblyError> {
    if axis.uniform_spacing().is_some() {
        return Ok(Axis::uniform(axis.low(), axis.high(), cells)?);
    }
    let (nodes, width) = (axis.nodes(), (MAX_WIDTH + 1).min(axis.cells() + 1));
    let steps: Vec<f64> = (0..width).map(|k| k as f64).collect();
    let node = |&index: &f64| {
        let first = (index as usize + 1).saturating_sub(width / 2).min(nodes.len() - width);
        (0..width)
            .map(|k| nodes[first + k] * lagrange::basis(&steps, k, index - first as f64))
            .sum()
    };
    let indices = Axis::uniform(0.0, axis.cells() as f64, cells)?;
    Ok(Axis::from_nodes(indices.nodes().iter().map(node))?)
}
