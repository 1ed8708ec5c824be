//! A mapping known by its positions alone.

use std::array::from_fn;
use std::fmt;

use grid_core::vector::{axpy, dot, dual_basis, norm, sub};
use grid_core::{Axis, Mapping, Point, indices};
use rstar::RTree;
use rstar::primitives::GeomWithData;

const NEWTON_STEPS: usize = 20;
/// Newton's method starts from the nearest of at most so many nodes per direction.
const SEEDS: [usize; 2] = [256, 48];

/// A [`Mapping`] from a formula for the position. Its derivatives are differenced, and it is
/// inverted by Newton's method. The formula must be smooth a little beyond the axes too.
pub struct Formula<const D: usize> {
    position: Box<dyn Fn(Point<D>) -> Point<D> + Send + Sync>,
    lengths: Point<D>,
    /// Positions, each with its coordinates.
    seeds: RTree<GeomWithData<Point<D>, Point<D>>>,
}

impl<const D: usize> Formula<D> {
    /// The mapping for a grid with these axes.
    pub fn new(
        axes: &[Axis; D],
        position: impl Fn(Point<D>) -> Point<D> + Send + Sync + 'static,
    ) -> Self {
        let counts = axes.each_ref().map(|axis| axis.cells().min(SEEDS[D - 2]));
        let seed = |k: [usize; D]| {
            let at = from_fn(|d| axes[d].nodes()[k[d] * axes[d].cells() / counts[d]]);
            GeomWithData::new(position(at), at)
        };
        let seeds = indices(counts.map(|count| count + 1)).map(seed);
        let seeds = RTree::bulk_load(seeds.filter(|seed| norm(*seed.geom()).is_finite()).collect());
        Self { position: Box::new(position), lengths: axes.each_ref().map(Axis::length), seeds }
    }
}

impl<const D: usize> Mapping<D> for Formula<D> {
    fn position(&self, coordinates: Point<D>) -> Point<D> {
        (self.position)(coordinates)
    }

    fn coordinates(&self, position: Point<D>) -> Option<Point<D>> {
        let finite = norm(position).is_finite().then_some(position)?;
        let mut coordinates = self.seeds.nearest_neighbor(finite)?.data;
        for _ in 0..NEWTON_STEPS {
            let miss = sub(position, self.position(coordinates));
            let change = self.coordinate_gradients(coordinates).map(|gradient| dot(gradient, miss));
            coordinates = axpy(coordinates, 1.0, change);
            // The error that is left is about the square of the last change.
            if (0..D).all(|d| change[d].abs() <= 1e-9 * self.lengths[d]) {
                return Some(coordinates);
            }
        }
        None
    }

    fn coordinate_gradients(&self, coordinates: Point<D>) -> [Point<D>; D] {
        dual_basis(from_fn(|d| {
            let h = 1e-4 * self.lengths[d];
            let at =
                |k: f64| self.position(from_fn(|e| coordinates[e] + k * h * f64::from(e == d)));
            let (near, far) = (sub(at(1.0), at(-1.0)), sub(at(2.0), at(-2.0)));
            from_fn(|e| (8.0 * near[e] - far[e]) / (12.0 * h))
        }))
    }
}

impl<const D: usize> fmt::Debug for Formula<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula").finish_non_exhaustive()
    }
}
