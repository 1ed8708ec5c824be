//! The inside test that hole cutting asks of a body.

use std::fmt::Debug;
use std::sync::Arc;

use grid_core::Point;

use super::Placed;

/// The inside of a body.
pub(crate) trait Solid<const D: usize>: Debug + Send + Sync {
    fn contains(&self, position: Point<D>) -> bool;
}

impl<S: Solid<D>, const D: usize> Solid<D> for Placed<S, D> {
    fn contains(&self, position: Point<D>) -> bool {
        self.inner.contains(self.frame.local(position))
    }
}

impl<const D: usize> Solid<D> for Arc<dyn Solid<D>> {
    fn contains(&self, position: Point<D>) -> bool {
        self.as_ref().contains(position)
    }
}
