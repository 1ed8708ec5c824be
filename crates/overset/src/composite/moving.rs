//! Moving grids rigidly.

use std::sync::Arc;

use geometry::fitting::Placed;
use geometry::{Frame, Solid};
use grid_core::{Grid, Mapping, Point, compiled_once};

use super::Composite;
use crate::error::{AssemblyError, require};
use crate::generation::check_frame;
use crate::grid::{Block, Component, Geometry, MovedCache, NodeCache, Origin};

impl<const D: usize> Composite<D> {
    /// The numbers of the blocks of a body, or of a patch. The background is neither.
    pub fn blocks_named(&self, name: &str) -> impl Iterator<Item = usize> {
        (1..self.components.len()).filter(move |&number| self.components[number].owner() == name)
    }

    /// The same grids with some bodies or patches moved, and the holes and donors found anew. Each frame
    /// carries the present positions to the new ones. Every node keeps its slot.
    ///
    /// To follow a motion, move the first composite each time: it keeps the nodes and the metrics
    /// of its curved grids for reuse. The result is whole, even if this grid is divided.
    ///
    /// # Errors
    /// If a name is unknown or a frame is not finite, or the grids are not valid in their new places.
    pub fn moved(&self, frames: &[(&str, Frame<D>)]) -> Result<Self, AssemblyError> {
        compiled_once!(
            Composite::displaced,
            fn(&Composite<D>, &[(&str, Frame<D>)]) -> Result<Composite<D>, AssemblyError>
        )(self, frames)
    }

    fn displaced(&self, frames: &[(&str, Frame<D>)]) -> Result<Self, AssemblyError> {
        let mut components = self.components.clone();
        let caches = self.caches.get_or_init(|| {
            let curved = |block: &Block<D>| {
                (block.geometry() == Geometry::Curved).then(|| Arc::new(NodeCache::new(block)))
            };
            self.blocks.iter().map(curved).collect()
        });
        for (component, nodes) in components.iter_mut().zip(caches) {
            component.cache =
                nodes.clone().map(|nodes| MovedCache { nodes, frame: Frame::at([0.0; D]) });
        }
        for &(name, frame) in frames {
            let count = self.blocks_named(name).count();
            require(count > 0, name, "number of grids", 0.0, "the name of a body or a patch")?;
            check_frame(name, frame)?;
            let mut solid = None;
            for number in self.blocks_named(name) {
                components[number].displace(frame, &mut solid);
            }
        }
        Ok(Self {
            corners: self.corners.clone(),
            walls: self.walls.clone(),
            ..Self::assemble(components, &self.specification)?
        })
    }
}

impl<const D: usize> Component<D> {
    fn owner(&self) -> &str {
        self.wall.as_ref().map_or(&self.name, |wall| &wall.body)
    }

    /// The grids of one body share its `solid`.
    fn displace(&mut self, frame: Frame<D>, solid: &mut Option<Arc<dyn Solid<D>>>) {
        self.grid = Grid::mapped(
            self.grid.axes().clone(),
            Placed { frame, inner: GridMapping(self.grid.clone()) },
        );
        // A rigid motion cannot spoil a mapping that has been checked.
        self.origin = Origin::Library;
        if self.geometry == Geometry::Cartesian {
            self.geometry = Geometry::Turned;
        }
        self.cache.iter_mut().for_each(|cache| cache.frame = frame);
        if let Some(own) = self.wall.as_mut().and_then(|wall| wall.solid.as_mut()) {
            let inner = Arc::clone(own);
            *own = Arc::clone(solid.get_or_insert_with(|| Arc::new(Placed { frame, inner })));
        }
    }
}

/// The mapping of a grid, which may be none.
#[derive(Debug)]
struct GridMapping<const D: usize>(Grid<D>);

impl<const D: usize> Mapping<D> for GridMapping<D> {
    fn position(&self, coordinates: Point<D>) -> Point<D> {
        self.0.position(coordinates)
    }

    fn coordinates(&self, position: Point<D>) -> Option<Point<D>> {
        self.0.coordinates(position)
    }

    fn coordinate_gradients(&self, coordinates: Point<D>) -> [Point<D>; D] {
        self.0.coordinate_gradients(coordinates)
    }
}

impl<const D: usize> NodeCache<D> {
    fn new(block: &Block<D>) -> Self {
        let positions = block.layout().nodes().iter().map(|node| block.position(node)).collect();
        Self { shape: block.layout().shape(), positions, metrics: block.metrics() }
    }
}
