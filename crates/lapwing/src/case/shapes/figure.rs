//! A plane shape as the user gave it, and what was made of that.

use geometry::Outline;
use grid_core::Point;

/// It is in its own coordinates while it is read, and then in those of the domain.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) name: String,
    pub(crate) outline: Outline,
    /// The user's own.
    pub(crate) points: Vec<Point<2>>,
    /// That of its file, before any `scale`.
    pub(crate) unit: Option<String>,
    /// What its file's reader passed over or repaired.
    pub(crate) notes: Vec<String>,
    /// Signs that it is not what the user means.
    pub(crate) doubts: Vec<String>,
    /// Where points that were taken for a curve, unasked, are furthest from being a polygon, and how far.
    pub(crate) bulge: Option<(Point<2>, f64)>,
    /// A point of the shape that its outline lacks.
    pub(crate) missed: Option<Point<2>>,
    /// The bodies that it became.
    pub(crate) pieces: Vec<String>,
}

impl From<Outline> for Figure {
    fn from(outline: Outline) -> Self {
        let (name, points, unit, notes, doubts, bulge, missed, pieces) = Default::default();
        Self { name, outline, points, unit, notes, doubts, bulge, missed, pieces }
    }
}
