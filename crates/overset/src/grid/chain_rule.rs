//! Computing the [`Metric`] of a curvilinear block, by differences of its nodes or from its mapping.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::{axpy, determinant, dot, dual_basis, sub};

use super::{Block, Metric, MetricTerms, Node, Weights, shifted};

/// At each node of a line: the offset of its stencil, and the weights of the first and the second
/// difference.
type Differences = Vec<(isize, [Weights; 2])>;

impl<const D: usize> Block<D> {
    /// The metric at every node, in the order of [`NodeBox::iter`](crate::NodeBox::iter).
    #[doc(hidden)]
    pub fn metrics(&self) -> Vec<Metric<D>> {
        match (&self.cache, self.metric_terms) {
            (Some(cache), _) => cache.metrics(),
            (None, MetricTerms::Differenced) => self.differenced_metrics(),
            (None, MetricTerms::Exact) => self.exact_metrics(),
        }
    }

    /// One-sided near a face, since a mapping need not hold beyond it.
    fn differences(&self) -> [Differences; D] {
        let width = self.order().width();
        self.lines().each_ref().map(|line| {
            let at = |node: isize| {
                let first = line.window(node, width);
                (first - node, line.differences(first, width, node))
            };
            (0..line.count() as isize).map(at).collect()
        })
    }

    fn exact_metrics(&self) -> Vec<Metric<D>> {
        let (differences, width) = (self.differences(), self.order().width());
        let gradients_at =
            |node| self.grid().coordinate_gradients(self.coordinates(self.wrap(node)));
        let metric = |node: Node<D>| {
            let (gradients, mut laplacians) = (gradients_at(node), [0.0; D]);
            // Δr_a = Σ ∇r_b·∂_b(∇r_a).
            for b in 0..D {
                let (first, [weights, _]) = differences[b][node[b] as usize];
                for (k, weight) in (first..).zip(&weights[..width]) {
                    let neighbour = gradients_at(shifted(node, b, k));
                    (0..D).for_each(|a| laplacians[a] += weight * dot(gradients[b], neighbour[a]));
                }
            }
            Metric { gradients, laplacians, volume: determinant(gradients).abs().recip() }
        };
        self.layout().nodes().iter().map(metric).collect()
    }

    fn differenced_metrics(&self) -> Vec<Metric<D>> {
        let (layout, width) = (self.layout(), self.order().width());
        let start = layout.slots().start;
        let mut positions = vec![[0.0; D]; layout.slots().len()];
        layout
            .nodes()
            .iter()
            .for_each(|node| positions[self.slot(node) - start] = self.position(node));
        let differences = self.differences();
        // A straight periodic direction, as along a cylinder, comes back shifted by its period.
        let periods: [Point<D>; D] = from_fn(|d| {
            let across = shifted([0; D], d, self.grid().cells()[d] as isize);
            sub(self.position(across), self.position([0; D]))
        });
        let position = |node: Node<D>| {
            let wrapped = self.wrap(node);
            let unwrap = |x, d: usize| axpy(x, (node[d] - wrapped[d]).signum() as f64, periods[d]);
            let stored = positions[layout.slot(wrapped) - start];
            if wrapped == node { stored } else { (0..D).fold(stored, unwrap) }
        };
        let metric = |node: Node<D>| {
            let here = position(node);
            let taps = |d: usize, degree: usize| {
                let (first, weights) = &differences[d][node[d] as usize];
                (*first..).zip(&weights[degree - 1][..width])
            };
            let along = |from: Node<D>, d: usize, degree: usize| {
                let term = |k| sub(position(shifted(from, d, k)), here);
                taps(d, degree).fold([0.0; D], |sum, (k, &w)| axpy(sum, w, term(k)))
            };
            let tangents: [Point<D>; D] = from_fn(|d| along(node, d, 1));
            let gradients = dual_basis(tangents);
            // Δx = 0 gives Σ Δr_a ∂_a x = −ΣΣ (∇r_a·∇r_b) ∂_a∂_b x.
            let mut second_order = [0.0; D];
            for a in 0..D {
                second_order =
                    axpy(second_order, dot(gradients[a], gradients[a]), along(node, a, 2));
                for b in 0..a {
                    let product = 2.0 * dot(gradients[a], gradients[b]);
                    for (k, &w) in taps(b, 1).filter(|tap| *tap.1 != 0.0) {
                        second_order =
                            axpy(second_order, product * w, along(shifted(node, b, k), a, 1));
                    }
                }
            }
            let laplacians = gradients.map(|gradient| -dot(gradient, second_order));
            Metric { gradients, laplacians, volume: determinant(tangents).abs() }
        };
        layout.nodes().iter().map(metric).collect()
    }
}
