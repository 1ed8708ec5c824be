//! Weights for many points, stored for reuse.

use algebra::SparseMatrix;
use grid_core::Point;

use crate::error::check_length;
use crate::{Donor, Error, Frame};

/// Interpolates a scalar from a donor's nodes to fixed points.
#[derive(Clone, Debug)]
pub struct Transfer {
    weights: SparseMatrix,
}

impl Transfer {
    /// Finds the donors and weights of each Cartesian position.
    ///
    /// # Errors
    /// If a position has no donor.
    pub fn new<const D: usize>(
        donor: &Donor<D>,
        positions: impl IntoIterator<Item = Point<D>>,
    ) -> Result<Self, Error> {
        let mut weights = SparseMatrix::new(donor.node_count());
        for position in positions {
            weights.push_row(donor.weights(position)?);
        }
        Ok(Self { weights })
    }

    /// Writes the value at each point, given the value at each of the donor's nodes.
    ///
    /// # Errors
    /// If either slice has the wrong length.
    pub fn apply(&self, nodes: &[f64], points: &mut [f64]) -> Result<(), Error> {
        check_length(self.weights.width(), nodes.len())?;
        check_length(self.weights.height(), points.len())?;
        for (row, value) in points.iter_mut().enumerate() {
            *value = self.weights.row_times(row, nodes);
        }
        Ok(())
    }
}

/// Interpolates a plane vector. The donor's own components are interpolated one by one, and then
/// rotated into each receiver's frame.
#[derive(Clone, Debug)]
pub struct VectorTransfer {
    scalar: Transfer,
    /// For each point, the receiver's components of the donor's two unit components.
    rotations: Vec<[Point<2>; 2]>,
}

impl VectorTransfer {
    /// Finds the donors and weights of each receiver: a Cartesian position, and a frame.
    ///
    /// # Errors
    /// If a position has no donor.
    pub fn new(
        donor: &Donor<2>,
        receivers: impl IntoIterator<Item = (Point<2>, Frame)>,
    ) -> Result<Self, Error> {
        let mut rotations = Vec::new();
        let positions = receivers.into_iter().map(|(position, frame)| {
            let own = Frame::of(donor.grid(), position);
            rotations
                .push([[1.0, 0.0], [0.0, 1.0]].map(|unit| frame.components(own.cartesian(unit))));
            position
        });
        let scalar = Transfer::new(donor, positions)?;
        Ok(Self { scalar, rotations })
    }

    /// Writes the vector at each point, given each component at each of the donor's nodes.
    ///
    /// # Errors
    /// If a slice has the wrong length.
    pub fn apply(&self, nodes: [&[f64]; 2], points: &mut [Point<2>]) -> Result<(), Error> {
        let weights = &self.scalar.weights;
        nodes.iter().try_for_each(|component| check_length(weights.width(), component.len()))?;
        check_length(weights.height(), points.len())?;
        for (row, (vector, rotation)) in points.iter_mut().zip(&self.rotations).enumerate() {
            let [first, second] = nodes.map(|component| weights.row_times(row, component));
            *vector = [0, 1].map(|d| first * rotation[0][d] + second * rotation[1][d]);
        }
        Ok(())
    }
}
