//! Bodies whose grids are made automatically.

use std::sync::Arc;

use geometry::fitting::{Cylinder, Ellipsoid};
use geometry::{Curve, Frame, Smoothing};
use grid_core::Point;

use super::outline::Profile;
use super::plan::{Options, Shape};
use super::v1;
use crate::error::{AssemblyError, check_size, require};

/// Fewer cells than this cannot follow a closed wall.
const LEAST_CELLS_AROUND: usize = 8;

/// A solid in the fluid. Its grid follows from the spacing around it, its curvature and its gaps.
#[derive(Clone, Debug)]
pub struct Body<const D: usize> {
    pub(crate) name: String,
    pub(crate) shape: Arc<dyn Shape<D>>,
    pub(crate) frame: Frame<D>,
    pub(crate) options: Options,
}

impl<const D: usize> Body<D> {
    /// Fixes the number of cells around the body. The cells across follow, if they are then finer.
    #[must_use]
    pub fn with_cells_around(mut self, cells: usize) -> Self {
        self.options.cells_around = Some(cells);
        self
    }

    /// Fixes the distance from the wall to the outer face of the grid.
    #[must_use]
    pub fn with_thickness(mut self, thickness: f64) -> Self {
        self.options.thickness = Some(thickness);
        self
    }

    /// Fixes how many times thinner the cells at the wall are than the outermost ones.
    #[must_use]
    pub fn with_clustering(mut self, ratio: f64) -> Self {
        self.options.clustering = Some(ratio);
        self
    }

    fn new(
        name: &str,
        center: Point<D>,
        shape: impl Shape<D> + 'static,
    ) -> Result<Self, AssemblyError> {
        let frame = check_frame(name, Frame::at(center))?;
        Ok(Self {
            name: name.to_owned(),
            shape: Arc::new(shape),
            frame,
            options: Options::default(),
        })
    }

    pub(crate) fn check(&self) -> Result<(), AssemblyError> {
        let (name, Options { cells_around, thickness, clustering, corner_radius }) =
            (&self.name, self.options);
        check_frame(name, self.frame)?;
        let cells = cells_around.unwrap_or(LEAST_CELLS_AROUND);
        require(cells >= LEAST_CELLS_AROUND, name, "number of cells", cells as f64, "8 or more")?;
        let ratio = clustering.unwrap_or(1.0);
        require((1.0..=1e6).contains(&ratio), name, "clustering", ratio, "between 1 and 1e6")?;
        check_size(name, "thickness", thickness.unwrap_or(1.0))?;
        check_size(name, "corner radius", corner_radius.unwrap_or(1.0))
    }
}

impl Body<2> {
    /// A circle.
    ///
    /// # Errors
    /// If the radius is not positive, or a number is not finite.
    pub fn circle(name: &str, center: Point<2>, radius: f64) -> Result<Self, AssemblyError> {
        Self::ellipse(name, center, [radius; 2])
    }

    /// An ellipse with these semi-axes along x and y.
    ///
    /// # Errors
    /// If a radius is not positive or is over 1000 times the other, or a number is not finite.
    pub fn ellipse(name: &str, center: Point<2>, radii: Point<2>) -> Result<Self, AssemblyError> {
        Self::new(name, center, ellipsoid(name, radii)?)
    }

    /// The polygon through some points, or the curve if [they sample one](Smoothing::Automatic). They are
    /// measured from `center` and may run either way, and the first may be repeated at the end.
    ///
    /// # Errors
    /// If there are fewer than three distinct points, one is not finite, or the outline crosses itself.
    pub fn outline(
        name: &str,
        center: Point<2>,
        points: &[Point<2>],
    ) -> Result<Self, AssemblyError> {
        let polygon =
            Curve::polygon(points).map_err(|error| AssemblyError::of_shape(name, error))?;
        Self::curve(name, center, &polygon.smoothed(Smoothing::Automatic))
    }

    /// What a loop encloses, or the plate along an open curve, measured from `center`. Its wall has
    /// [rounded corners](crate::Composite::rounded_corners) and no detail far below a cell, and
    /// [tells how far it strays](crate::Composite::fitted_walls).
    ///
    /// # Errors
    /// If a number is not finite, or the curve crosses itself by more than a slip at a cusp.
    pub fn curve(name: &str, center: Point<2>, curve: &Curve) -> Result<Self, AssemblyError> {
        Self::new(name, center, Profile::new(name, curve)?)
    }

    /// The body that [`Self::outline`] gave in the first release, on the same grid, for a state that was
    /// saved then. Its spline rounds any corner of under 50° widely: see its
    /// [deviation](crate::FittedWall::deviation).
    ///
    /// # Errors
    /// As for [`Self::outline`].
    pub fn outline_v1(
        name: &str,
        center: Point<2>,
        points: &[Point<2>],
    ) -> Result<Self, AssemblyError> {
        Self::new(name, center, v1::Outline::new(name, points)?)
    }

    /// Fixes the radius to which an outline's corners are rounded, where its sides leave room.
    #[must_use]
    pub fn with_corner_radius(mut self, radius: f64) -> Self {
        self.options.corner_radius = Some(radius);
        self
    }

    /// Rotates the body anticlockwise about its centre.
    #[must_use]
    pub fn turned(self, radians: f64) -> Self {
        Self { frame: self.frame.turned(radians), ..self }
    }
}

impl Body<3> {
    /// A sphere.
    ///
    /// # Errors
    /// If the radius is not positive, or a number is not finite.
    pub fn sphere(name: &str, center: Point<3>, radius: f64) -> Result<Self, AssemblyError> {
        Self::ellipsoid(name, center, [radius; 3])
    }

    /// An ellipsoid with these semi-axes along x, y and z.
    ///
    /// # Errors
    /// If a radius is not positive or is over 1000 times another, or a number is not finite.
    pub fn ellipsoid(name: &str, center: Point<3>, radii: Point<3>) -> Result<Self, AssemblyError> {
        Self::new(name, center, ellipsoid(name, radii)?)
    }

    /// A circular cylinder along z, from one side of the domain to the other.
    ///
    /// # Errors
    /// If the radius is not positive, or a number is not finite.
    pub fn cylinder(name: &str, [x, y]: Point<2>, radius: f64) -> Result<Self, AssemblyError> {
        Self::new(name, [x, y, 0.0], Cylinder { section: ellipsoid(name, [radius; 2])? })
    }

    /// Rotates the body by the right-hand rule about a direction through its centre.
    #[must_use]
    pub fn turned_about(self, direction: Point<3>, radians: f64) -> Self {
        Self { frame: self.frame.turned_about(direction, radians), ..self }
    }
}

pub(crate) fn check_frame<const D: usize>(
    name: &str,
    frame: Frame<D>,
) -> Result<Frame<D>, AssemblyError> {
    let expected = "finite numbers, and a direction that is not zero";
    require(frame.is_finite(), name, "centre or angle", f64::NAN, expected).map(|()| frame)
}

pub(super) fn ellipsoid<const D: usize>(
    name: &str,
    radii: Point<D>,
) -> Result<Ellipsoid<D>, AssemblyError> {
    Ellipsoid::new(radii).map_err(|error| AssemblyError::of_shape(name, error))
}
