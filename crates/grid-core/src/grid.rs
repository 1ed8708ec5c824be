//! Logically rectangular grids.

use std::array::from_fn;
use std::sync::Arc;

use crate::vector::identity;
use crate::{Axis, Mapping, Point};

/// The product of `D` axes: Cartesian, or carried into space by a [`Mapping`]. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Grid<const D: usize> {
    axes: [Axis; D],
    mapping: Option<Arc<dyn Mapping<D>>>,
}

impl<const D: usize> Grid<D> {
    /// The Cartesian grid with these axes, x first.
    pub fn new(axes: [Axis; D]) -> Self {
        Self { axes, mapping: None }
    }

    /// The grid whose axes are the coordinates of `mapping`.
    pub fn mapped(axes: [Axis; D], mapping: impl Mapping<D> + 'static) -> Self {
        Self { axes, mapping: Some(Arc::new(mapping)) }
    }

    /// The axes.
    pub fn axes(&self) -> &[Axis; D] {
        &self.axes
    }

    /// The mapping, unless the grid is Cartesian.
    pub fn mapping(&self) -> Option<&dyn Mapping<D>> {
        self.mapping.as_deref()
    }

    /// The number of cells along each axis.
    pub fn cells(&self) -> [usize; D] {
        self.axes.each_ref().map(Axis::cells)
    }

    /// The number of nodes along each axis.
    pub fn shape(&self) -> [usize; D] {
        self.cells().map(|cells| cells + 1)
    }

    /// The index of every node, the first direction running fastest.
    pub fn indices(&self) -> impl Iterator<Item = [usize; D]> + use<D> {
        indices(self.shape())
    }

    /// How far apart the neighbours along each axis stand in [`Grid::indices`].
    #[doc(hidden)]
    pub fn strides(&self) -> [usize; D] {
        from_fn(|d| self.shape()[..d].iter().product())
    }

    /// The Cartesian position of a node.
    ///
    /// # Panics
    /// If the index is beyond [`Grid::shape`].
    pub fn node(&self, index: [usize; D]) -> Point<D> {
        self.position(from_fn(|d| self.axes[d].nodes()[index[d]]))
    }

    /// The Cartesian position of coordinates along the axes.
    pub fn position(&self, coordinates: Point<D>) -> Point<D> {
        self.mapping().map_or(coordinates, |mapping| mapping.position(coordinates))
    }

    /// The inverse of [`Self::position`]. The coordinates may lie beyond the axes.
    #[doc(hidden)]
    pub fn coordinates(&self, position: Point<D>) -> Option<Point<D>> {
        self.mapping().map_or(Some(position), |mapping| mapping.coordinates(position))
    }

    /// The Cartesian gradient of each coordinate: row `a` is ∇r_a.
    #[doc(hidden)]
    pub fn coordinate_gradients(&self, coordinates: Point<D>) -> [Point<D>; D] {
        self.mapping().map_or_else(identity, |mapping| mapping.coordinate_gradients(coordinates))
    }

    /// The coordinates along the axes of a Cartesian position, if the grid covers it.
    pub fn locate(&self, position: Point<D>) -> Option<Point<D>> {
        let coordinates = self.coordinates(position)?;
        if (0..D).all(|d| self.axes[d].contains(coordinates[d])) {
            return Some(coordinates);
        }
        // Far from the origin, a position is rounded much more than its mapped coordinates are.
        let nearest = from_fn(|d| coordinates[d].clamp(self.axes[d].low(), self.axes[d].high()));
        let rounding = 16.0 * f64::EPSILON * position.iter().map(|x| x.abs()).sum::<f64>();
        let is_same =
            self.position(nearest).iter().zip(position).all(|(a, b)| (a - b).abs() <= rounding);
        (is_same && rounding.is_finite() && self.mapping.is_some()).then_some(nearest)
    }

    /// The first index of the most central block of `width` nodes that surrounds the coordinates
    /// and holds no hole.
    #[doc(hidden)]
    pub fn block_around(
        &self,
        coordinates: Point<D>,
        width: [usize; D],
        is_hole: impl Fn([usize; D]) -> bool,
    ) -> Option<[usize; D]> {
        let shape = self.shape();
        if (0..D).any(|d| width[d] == 0 || width[d] > shape[d]) {
            return None;
        }
        let central: [isize; D] = from_fn(|d| {
            let (axis, x) = (&self.axes[d], coordinates[d]);
            let anchor = if width[d] % 2 == 1 { axis.nearest_node(x) } else { axis.cell_of(x) };
            anchor as isize - (width[d] as isize - 1) / 2
        });
        // Attempts 0, 1, 2, 3, … along an axis shift the block by 0, 1, −1, 2, …
        let start = |attempts: [usize; D]| {
            from_fn(|d| {
                let shift =
                    attempts[d].div_ceil(2) as isize * if attempts[d] % 2 == 1 { 1 } else { -1 };
                (central[d] + shift).clamp(0, (shape[d] - width[d]) as isize) as usize
            })
        };
        let surrounds = |start: &[usize; D], d: usize| {
            let nodes = &self.axes[d].nodes()[start[d]..][..width[d]];
            let slack = 1e-9 * self.axes[d].length();
            (nodes[0] - slack..=nodes[width[d] - 1] + slack).contains(&coordinates[d])
        };
        indices(width.map(|nodes| nodes | 1)).map(start).find(|start| {
            (0..D).all(|d| surrounds(start, d))
                && !indices(width).any(|k| is_hole(from_fn(|d| start[d] + k[d])))
        })
    }

    /// This grid's mapping, if it has one, on other axes.
    #[must_use]
    #[doc(hidden)]
    pub fn with_axes(&self, axes: [Axis; D]) -> Self {
        Self { axes, mapping: self.mapping.clone() }
    }

    /// This grid with the axis `direction` [staggered](Axis::staggered).
    #[must_use]
    pub fn staggered(&self, direction: usize) -> Self {
        let axis = |d: usize| match d == direction {
            true => self.axes[d].staggered(),
            false => self.axes[d].clone(),
        };
        self.with_axes(from_fn(axis))
    }
}

/// Every index below `shape`, the first direction running fastest.
pub fn indices<const D: usize>(shape: [usize; D]) -> impl Iterator<Item = [usize; D]> {
    let mut next = [0; D];
    (0..shape.iter().product()).map(move |_: usize| {
        let index = next;
        for d in 0..D {
            next[d] += 1;
            if next[d] < shape[d] {
                break;
            }
            next[d] = 0;
        }
        index
    })
}
