//! The user's description of one domain.

use grid_core::{Point, VectorField};

/// One of the overlapping pieces that make up the region of the flow, with its own uniform grid.
///
/// A boundary point that lies inside another domain takes its velocity from there. Every other one
/// takes it from the [`Problem`](grid_core::Problem): `Side::Top` means the highest of the level
/// edges that face up, and so on, and all else has the condition of `with_boundaries`.
#[derive(Clone, Debug)]
pub struct Domain {
    pub(crate) shape: Shape,
    /// The corner of a rectangle, or the centre of an annulus.
    pub(crate) origin: Point<2>,
    pub(crate) cells: [usize; 2],
    pub(crate) radians: f64,
    pub(crate) cutouts: Vec<(Void, [Point<2>; 2])>,
    /// What the inner circle of an annulus encloses.
    pub(crate) core: Void,
    pub(crate) body_velocity: Option<VectorField<2>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Rectangle { size: [f64; 2] },
    Annulus { radii: [f64; 2], span: Span },
}

/// How much of the turn an annulus covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Whole,
    Half,
}

/// What lies where a domain has no cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Void {
    /// Fluid that other domains must cover.
    Hole,
    /// A solid.
    Body,
    /// The outside, which other domains may cover.
    Beyond,
}

impl Domain {
    /// A rectangle from its bottom left corner, with its width and height, and the cells along each.
    pub fn rectangle(corner: Point<2>, size: [f64; 2], cells: [usize; 2]) -> Self {
        Self::new(Shape::Rectangle { size }, corner, cells)
    }

    /// The ring between two radii around a solid cylinder, with the cells across it and around it.
    /// Few are needed around it, since that direction is spectral.
    pub fn annulus(center: Point<2>, radii: [f64; 2], cells: [usize; 2]) -> Self {
        Self::new(Shape::Annulus { radii, span: Span::Whole }, center, cells)
    }

    /// The upper half of an [annulus](Domain::annulus), for a symmetric flow: its diameter must lie
    /// on a slip side. The second count is of the cells around the half.
    pub fn half_annulus(center: Point<2>, radii: [f64; 2], cells: [usize; 2]) -> Self {
        Self::new(Shape::Annulus { radii, span: Span::Half }, center, cells)
    }

    fn new(shape: Shape, origin: Point<2>, cells: [usize; 2]) -> Self {
        let (cutouts, core) = (Vec::new(), Void::Body);
        Self { shape, origin, cells, radians: 0.0, cutouts, core, body_velocity: None }
    }

    /// Turns the domain anticlockwise, with its holes: a rectangle about its corner, an annulus
    /// about its centre.
    #[must_use]
    pub fn turned(self, radians: f64) -> Self {
        Self { radians: self.radians + radians, ..self }
    }

    /// Cuts from a rectangle the box between two corners, given as they lie before any turn, and
    /// moved to the nearest grid lines. Other domains must cover its edges.
    #[must_use]
    pub fn with_hole(mut self, low: Point<2>, high: Point<2>) -> Self {
        self.cutouts.push((Void::Hole, [low, high]));
        self
    }

    /// Puts in a rectangle a solid box between two corners, given as they lie before any turn. They
    /// must lie on grid lines.
    #[must_use]
    pub fn with_obstacle(mut self, low: Point<2>, high: Point<2>) -> Self {
        self.cutouts.push((Void::Body, [low, high]));
        self
    }

    /// Makes the inside of an annulus fluid, which other domains must cover, and not a cylinder.
    #[must_use]
    pub fn with_open_core(self) -> Self {
        Self { core: Void::Hole, ..self }
    }

    /// Sets the surface velocity of this domain's cylinder or obstacles.
    #[must_use]
    pub fn with_body_velocity(self, velocity: impl Into<VectorField<2>>) -> Self {
        Self { body_velocity: Some(velocity.into()), ..self }
    }
}
