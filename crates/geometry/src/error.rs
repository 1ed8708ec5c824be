//! Why a shape cannot be made.

use grid_core::Point;

/// Why a shape cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A size, a coordinate or a count makes no sense.
    #[error("the {quantity} is {value}: give {expected}")]
    #[non_exhaustive]
    Parameter {
        /// What was given.
        quantity: &'static str,
        /// Its value.
        value: f64,
        /// What would do.
        expected: &'static str,
    },
    /// A bend of a path is too wide for the legs beside it.
    #[error(
        "the bend at ({}, {}) has room for a radius of only {most:.3e}: give a smaller radius",
        position[0],
        position[1]
    )]
    #[non_exhaustive]
    Bend {
        /// The corner of the line.
        position: Point<2>,
        /// The greatest radius that fits.
        most: f64,
    },
}

/// Within this size, the products that the predicates form stay in the range of a double.
const MAX_COORDINATE: f64 = 1e75;

pub(crate) fn require(
    holds: bool,
    quantity: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Parameter { quantity, value, expected })
}

pub(crate) fn check_size(quantity: &'static str, value: f64) -> Result<(), Error> {
    require(value > 0.0 && value.is_finite(), quantity, value, "a positive, finite number")
}

pub(crate) fn check_points(points: &[Point<2>]) -> Result<(), Error> {
    points.as_flattened().iter().try_for_each(|&x| {
        require(x.abs() <= MAX_COORDINATE, "coordinate of a point", x, "finite numbers, below 1e75")
    })
}
