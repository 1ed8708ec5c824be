//! Node positions and metrics of a curved block, kept so that a rigid motion need not recompute them.

use std::sync::Arc;

use geometry::Frame;
use grid_core::{Mapping, Point};

use super::{Metric, Node};

/// The position and the metric of each node, ghosts left out.
#[derive(Debug)]
pub(crate) struct NodeCache<const D: usize> {
    pub(crate) shape: [usize; D],
    pub(crate) positions: Vec<Point<D>>,
    pub(crate) metrics: Vec<Metric<D>>,
}

/// The cache of a block, and its rigid motion since that was made.
#[derive(Clone, Debug)]
pub(crate) struct MovedCache<const D: usize> {
    pub(crate) nodes: Arc<NodeCache<D>>,
    pub(crate) frame: Frame<D>,
}

impl<const D: usize> MovedCache<D> {
    /// Unless the node is a ghost.
    #[inline]
    pub(crate) fn position(&self, node: Node<D>) -> Option<Point<D>> {
        let NodeCache { shape, positions, .. } = &*self.nodes;
        let index = (0..D).rev().try_fold(0, |index, d| {
            usize::try_from(node[d]).ok().filter(|&k| k < shape[d]).map(|k| index * shape[d] + k)
        });
        Some(self.frame.position(positions[index?]))
    }

    pub(crate) fn metrics(&self) -> Vec<Metric<D>> {
        let rotated = |metric: &Metric<D>| Metric {
            gradients: metric.gradients.map(|gradient| self.frame.direction(gradient)),
            ..*metric
        };
        self.nodes.metrics.iter().map(rotated).collect()
    }
}
