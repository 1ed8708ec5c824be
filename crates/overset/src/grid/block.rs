//! One grid of a composite: its nodes, its faces, and how to find a point in it.

use std::array::from_fn;

use geometry::BoundingBox;
use grid_core::vector::distance;
use grid_core::{End, Grid, Point, Side};

use super::{
    AxisLocation, Component, Face, Geometry, Layout, Line, MetricTerms, MovedCache, Node, NodeBox,
    Order, Partition, Surface, shifted,
};

/// How far beyond a face, in cells, rounding may put a point that lies on it.
pub(crate) const ROUNDING: f64 = 1e-6;

/// A point of a block: an [`AxisLocation`] along each direction.
pub type Location<const D: usize> = [AxisLocation; D];

/// One grid of a [`Composite`](crate::Composite).
#[derive(Clone, Debug)]
pub struct Block<const D: usize> {
    name: String,
    grid: Grid<D>,
    geometry: Geometry,
    lines: [Line; D],
    layout: Layout<D>,
    order: Order,
    pub(crate) faces: [[Face; 2]; D],
    pub(crate) bounds: BoundingBox<D>,
    pub(crate) cache: Option<MovedCache<D>>,
    pub(crate) metric_terms: MetricTerms,
    pub(crate) partition: Partition<D>,
}

impl<const D: usize> Block<D> {
    /// The block of a component, stored from slot `start` on. Its faces are overlaps or periodic.
    pub(crate) fn new(component: &Component<D>, order: Order, start: usize) -> Self {
        let periodic: [bool; D] = from_fn(|d| component.periodic.contains(&d));
        let lines: [Line; D] =
            from_fn(|d| Line::new(component.grid.axes()[d].clone(), periodic[d]));
        let mut block = Self {
            name: component.name.clone(),
            grid: component.grid.clone(),
            geometry: component.geometry,
            layout: Layout::new(lines.each_ref().map(Line::count), order.reach(), start),
            partition: Partition::whole(lines.each_ref().map(Line::count)),
            lines,
            order,
            faces: periodic.map(|closed| [if closed { Face::Periodic } else { Face::Overlap }; 2]),
            bounds: BoundingBox::of([]),
            cache: component.cache.clone(),
            metric_terms: component.metric_terms,
        };
        block.bounds = block.enclosure();
        block
    }

    /// The name of the grid.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The axes and the mapping.
    pub fn grid(&self) -> &Grid<D> {
        &self.grid
    }

    /// How the coordinates lie in space.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The nodes along each direction.
    #[doc(hidden)]
    pub fn lines(&self) -> &[Line; D] {
        &self.lines
    }

    /// Where the nodes stand among the values of the composite grid.
    pub fn layout(&self) -> &Layout<D> {
        &self.layout
    }

    /// How the block is partitioned among the ranks.
    #[doc(hidden)]
    pub fn partition(&self) -> &Partition<D> {
        &self.partition
    }

    /// Whether this rank owns a node or ghost node, or has it in its halo.
    #[inline]
    #[doc(hidden)]
    pub fn holds(&self, node: Node<D>) -> bool {
        // Mixed derivatives read ghosts to one side, whose conditions reach as far again.
        // Fourth differences tell short waves from smooth flow at either order.
        let depth = if self.geometry == Geometry::Curved { 2 * self.order.reach() } else { 2 };
        self.partition.ranks().is_alone() || self.is_near_own(node, depth)
    }

    /// Whether a node is within so many of this rank's own, along each direction.
    pub(crate) fn is_near_own(&self, node: Node<D>, depth: usize) -> bool {
        (1..D).all(|d| {
            let (own, line, depth) = (&self.partition.own()[d], &self.lines[d], depth as isize);
            let near = own.start as isize - depth..own.end as isize + depth;
            let period = if line.is_periodic() { line.count() as isize } else { 0 };
            let images = [-period, 0, period].map(|shift| line.wrap(node[d]) + shift);
            !own.is_empty() && images.iter().any(|index| near.contains(index))
        })
    }

    /// The order that the block was built for.
    pub fn order(&self) -> Order {
        self.order
    }

    /// What lies beyond a side.
    ///
    /// # Panics
    /// If a block in two dimensions is asked for its back or front.
    pub fn face(&self, side: Side) -> Face {
        self.faces[side.direction()][side.end().pick(0, 1)]
    }

    /// The sides at which the fluid ends, each with its surface.
    pub fn boundaries(&self) -> impl Iterator<Item = (Side, Surface)> {
        Side::all::<D>().filter_map(|side| match self.face(side) {
            Face::Boundary(surface) => Some((side, surface)),
            Face::Overlap | Face::Periodic => None,
        })
    }

    /// The nodes on a side.
    #[doc(hidden)]
    pub fn side_nodes(&self, side: Side) -> NodeBox<D> {
        self.layer(side, 0)
    }

    /// The nodes `depth` grid lines inward from a side.
    #[doc(hidden)]
    pub fn layer(&self, side: Side, depth: isize) -> NodeBox<D> {
        let (all, d) = (self.layout.nodes(), side.direction());
        all.slice(d, side.end().pick(depth, all.high[d] - depth))
    }

    /// The slot of a node. An index beyond a periodic boundary gives the node that it stands for.
    #[inline]
    pub fn slot(&self, node: Node<D>) -> usize {
        self.layout.slot(self.wrap(node))
    }

    /// The Cartesian position of a node or ghost node.
    #[inline]
    pub fn position(&self, node: Node<D>) -> Point<D> {
        let cached = self.cache.as_ref().and_then(|cache| cache.position(node));
        cached.unwrap_or_else(|| self.grid.position(self.coordinates(node)))
    }

    /// Finds a position, if it lies between the faces. Its nodes may be holes.
    #[inline]
    #[doc(hidden)]
    pub fn locate(&self, position: Point<D>) -> Option<Location<D>> {
        self.locate_within(position, ROUNDING)
    }

    /// As [`Self::locate`], up to `slack` cells beyond the faces.
    #[inline]
    pub(crate) fn locate_within(&self, position: Point<D>, slack: f64) -> Option<Location<D>> {
        if !self.bounds.contains(position) {
            return None;
        }
        let coordinates = self.grid.coordinates(position)?;
        let mut location = [AxisLocation::default(); D];
        for d in 0..D {
            location[d] = self.lines[d].find(coordinates[d], slack)?;
        }
        Some(location)
    }

    #[inline]
    pub(crate) fn coordinates(&self, node: Node<D>) -> Point<D> {
        from_fn(|d| self.lines[d].node(node[d]))
    }

    #[inline]
    pub(crate) fn wrap(&self, node: Node<D>) -> Node<D> {
        from_fn(|d| self.lines[d].wrap(node[d]))
    }

    /// The side that lies on a body, and the body's number.
    #[doc(hidden)]
    pub fn wall(&self) -> Option<(Side, usize)> {
        self.boundaries().find_map(|(side, surface)| match surface {
            Surface::Body(body) => Some((side, body)),
            Surface::Side(_) => None,
        })
    }

    pub(crate) fn touches(&self, surface: Surface) -> bool {
        self.faces.as_flattened().contains(&Face::Boundary(surface))
    }

    /// The surfaces on which a node lies.
    pub(crate) fn surfaces_at(&self, node: Node<D>) -> impl Iterator<Item = Surface> {
        let on = move |side: Side| self.side_nodes(side).holds(node);
        self.boundaries().filter(move |&(side, _)| on(side)).map(|(_, surface)| surface)
    }

    /// The length of the cell beside a node, along each direction.
    pub(crate) fn cell_sizes(&self, node: Node<D>) -> Point<D> {
        let toward_middle = |d: usize| shifted(node, d, if node[d] > 0 { -1 } else { 1 });
        let here = self.position(node);
        from_fn(|d| distance(here, self.position(toward_middle(d))))
    }

    /// The nodes that the equation at `node` reads. Near a boundary that is a whole stencil's
    /// width, since the ghost values are made from so many.
    #[inline]
    pub(crate) fn footprint(&self, node: Node<D>) -> NodeBox<D> {
        let width = self.order.width();
        NodeBox::cube(from_fn(|d| self.lines[d].window(node[d], width)), width)
    }

    /// The nodes whose [footprint](Self::footprint) holds `node`.
    #[inline]
    pub(crate) fn readers(&self, node: Node<D>) -> NodeBox<D> {
        let (reach, last) = (self.order.reach() as isize, self.layout.nodes().high);
        let near = |d: usize, end: End| {
            !self.lines[d].is_periodic() && end.pick(node[d], last[d] - node[d]) <= 2 * reach
        };
        NodeBox {
            low: from_fn(|d| if near(d, End::Low) { 0 } else { node[d] - reach }),
            high: from_fn(|d| if near(d, End::High) { last[d] } else { node[d] + reach }),
        }
    }

    /// The nodes that may lie within some bounds: all of them, unless the block is Cartesian.
    pub(crate) fn nodes_near(&self, bounds: &BoundingBox<D>) -> NodeBox<D> {
        let all = self.layout.nodes();
        if !self.bounds.intersects(bounds) {
            return NodeBox::cube([0; D], 0);
        }
        if self.geometry != Geometry::Cartesian {
            return all;
        }
        let cell = |d: usize, x: f64| self.lines[d].axis().cell_of(x) as isize;
        NodeBox {
            low: from_fn(|d| cell(d, bounds.low[d])),
            high: from_fn(|d| (cell(d, bounds.high[d]) + 1).min(all.high[d])),
        }
    }

    /// A box around the block, with room for a curved face to bulge between its nodes.
    fn enclosure(&self) -> BoundingBox<D> {
        let last = self.grid.cells().map(|cells| cells as isize);
        let corners = NodeBox::cube([0; D], 2).iter().map(|k| from_fn(|d| k[d] * last[d]));
        if self.geometry != Geometry::Curved {
            let bounds = BoundingBox::of(corners.map(|node| self.position(node)));
            return bounds.widened(1e-3 * bounds.diagonal());
        }
        let all = NodeBox { low: [0; D], high: last };
        let faces = (0..D).flat_map(|d| [all.slice(d, 0), all.slice(d, last[d])]);
        let bounds = BoundingBox::of(faces.flat_map(NodeBox::iter).map(|node| self.position(node)));
        let fewest = last.into_iter().min().unwrap_or(1) as f64;
        bounds.widened((0.25 / (fewest * fewest)).max(0.01) * bounds.diagonal())
    }
}
