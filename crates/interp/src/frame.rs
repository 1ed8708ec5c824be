//! The directions in which a grid holds the components of a vector.

use grid_core::vector::dot;
use grid_core::{Grid, Point};

/// Two directions in the plane, in which a vector has its components.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    directions: [Point<2>; 2],
}

impl Frame {
    /// x and y.
    pub const CARTESIAN: Self = Self { directions: [[1.0, 0.0], [0.0, 1.0]] };

    /// The unit normals to a grid's lines at a Cartesian position: its own axes if it is rotated,
    /// radial and tangential if it is polar.
    pub fn of(grid: &Grid<2>, position: Point<2>) -> Self {
        let gradients = grid
            .mapping()
            .and_then(|mapping| Some(mapping.coordinate_gradients(mapping.coordinates(position)?)));
        let unit = |[x, y]: Point<2>| [x / x.hypot(y), y / x.hypot(y)];
        gradients.map_or(Self::CARTESIAN, |gradients| Self { directions: gradients.map(unit) })
    }

    /// The components in this frame of a Cartesian vector.
    pub fn components(&self, vector: Point<2>) -> Point<2> {
        self.directions.map(|direction| dot(direction, vector))
    }

    /// The Cartesian vector that has these components in this frame.
    pub fn cartesian(&self, [first, second]: Point<2>) -> Point<2> {
        let [[a, b], [c, d]] = self.directions;
        let determinant = a * d - b * c;
        [(d * first - b * second) / determinant, (a * second - c * first) / determinant]
    }
}
