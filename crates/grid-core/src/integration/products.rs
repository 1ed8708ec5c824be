//! Means of a field that changes in time only by factors. They are taken once, and then scaled.

use std::sync::{Arc, OnceLock};

use crate::vector::{axpy, norm};
use crate::{Point, Product, VectorField};

pub(super) struct ProductMeans<const D: usize> {
    products: Arc<[Product<D>]>,
    /// Those of each product's steady field at each node. A constant has none.
    means: Vec<Vec<OnceLock<Point<D>>>>,
}

impl<const D: usize> ProductMeans<D> {
    /// Nothing, if the field is not known to be a sum of products.
    pub(super) fn new(field: &VectorField<D>, nodes: usize) -> Option<Self> {
        let products = Arc::clone(field.products()?);
        let room = |(shape, _): &Product<D>| {
            vec![OnceLock::new(); if shape.is_constant() { 0 } else { nodes }]
        };
        Some(Self { means: products.iter().map(room).collect(), products })
    }

    /// At the node in a place. Nothing, if the factors overflow where their product would not.
    pub(super) fn at(
        &self,
        place: usize,
        time: f64,
        mean_of: impl Fn(&VectorField<D>) -> Point<D>,
    ) -> Option<Point<D>> {
        let mut sum = [0.0; D];
        for ((shape, factor), means) in self.products.iter().zip(&self.means) {
            let mean = means.get(place).map(|mean| *mean.get_or_init(|| mean_of(shape)));
            sum = axpy(sum, factor(time), mean.unwrap_or_else(|| shape.at([0.0; D], 0.0)));
        }
        norm(sum).is_finite().then_some(sum)
    }
}
