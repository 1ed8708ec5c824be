//! Means of a field that changes in time only by factors. They are taken once, and then scaled.

use std::sync::{Arc, OnceLock};

use super::cells::Cells;
use crate::vector::{axpy, norm};
use crate::{Point, Product, VectorField};

pub(super) struct ProductMeans<const D: usize> {
    products: Arc<[Product<D>]>,
    /// Those of each product's steady field at each node. A constant has none.
    means: Vec<Vec<OnceLock<Point<D>>>>,
}

impl<const D: usize> ProductMeans<D> {
    /// Nothing, if the field is not known to be a sum of products.
    pub(super) fn new(cells: &Cells<D>, field: &VectorField<D>) -> Option<Self> {
        let products = Arc::clone(field.products()?);
        let nodes = cells.directions().map(|d| cells.grid.shape()[d]).product();
        let room = |(shape, _): &Product<D>| {
            vec![OnceLock::new(); if shape.is_constant() { 0 } else { nodes }]
        };
        Some(Self { means: products.iter().map(room).collect(), products })
    }

    /// Nothing, if the factors overflow where their product would not.
    pub(super) fn at(&self, cells: &Cells<D>, node: [usize; D], time: f64) -> Option<Point<D>> {
        let place = cells.directions().fold(0, |place, d| place * cells.grid.shape()[d] + node[d]);
        let mut sum = [0.0; D];
        for ((shape, factor), means) in self.products.iter().zip(&self.means) {
            let take = || cells.mean(shape, &cells.landmarks(shape), node, [0.0; 2]);
            let mean = means.get(place).map(|mean| *mean.get_or_init(take));
            sum = axpy(sum, factor(time), mean.unwrap_or_else(|| shape.at([0.0; D], 0.0)));
        }
        norm(sum).is_finite().then_some(sum)
    }
}
