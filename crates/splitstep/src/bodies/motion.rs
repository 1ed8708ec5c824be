//! How a body or a patch is to move.

use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

use grid_core::vector::{axpy, sub, unit};
use grid_core::{Landmarks, Point, VectorField};

use super::placement::{Placement, Twist, resized, twist};
use crate::Error;

type Function<T> = Arc<dyn Fn(f64) -> T + Send + Sync>;

/// Differences of second order: the offset in steps of each sample, and its weight in the first and
/// in the second derivative.
const CENTRAL: [(f64, f64, f64); 4] =
    [(0.5, 1.0, 0.0), (-0.5, -1.0, 0.0), (1.0, 0.0, 1.0), (-1.0, 0.0, 1.0)];
const ONE_SIDED: [(f64, f64, f64); 4] =
    [(0.0, 0.0, 0.0), (1.0, 2.0, -5.0), (2.0, -0.5, 4.0), (3.0, 0.0, -1.0)];

/// The rigid motion of a body or a patch. The grid is built with it in its place at time zero.
#[derive(Clone, Debug)]
pub struct Motion<const D: usize>(pub(crate) Law<D>);

#[derive(Clone, Debug)]
pub(crate) enum Law<const D: usize> {
    Prescribed(Path<D>),
    Free { density: f64 },
}

#[derive(Clone)]
pub(crate) struct Path<const D: usize> {
    center: Function<Point<D>>,
    angle: Function<f64>,
    axis: [f64; 3],
    landmarks: Landmarks<D>,
}

impl<const D: usize> Motion<D> {
    /// It follows a centre, and turns about that anticlockwise by an angle in radians. Both are
    /// functions of time, of which only the changes since time zero count.
    pub fn prescribed(
        center: impl Fn(f64) -> Point<D> + Send + Sync + 'static,
        angle: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::prescribed_about([0.0, 0.0, 1.0], center, angle)
    }

    /// As [`Self::prescribed`], about an axis other than z. Only 3D has any.
    pub fn prescribed_about(
        axis: [f64; 3],
        center: impl Fn(f64) -> Point<D> + Send + Sync + 'static,
        angle: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let axis = unit(axis);
        Self(Law::Prescribed(Path {
            center: Arc::new(center),
            angle: Arc::new(angle),
            axis,
            landmarks: Landmarks::NONE,
        }))
    }

    /// The fluid and [gravity](crate::Builder::gravity) move it, from rest. It is of one material,
    /// whose density is this many times the fluid's.
    pub fn free(density: f64) -> Self {
        Self(Law::Free { density })
    }

    /// Names times at which a prescribed motion does something brief, as
    /// [`VectorField::with_times`] does.
    #[must_use]
    pub fn with_times(self, times: impl IntoIterator<Item = f64>) -> Self {
        self.with_landmarks(Landmarks::at_times(times))
    }

    /// Tells when a prescribed motion has its jumps, kinks and peaks.
    #[doc(hidden)]
    #[must_use]
    pub fn with_landmarks(mut self, landmarks: Landmarks<D>) -> Self {
        if let Law::Prescribed(path) = &mut self.0 {
            path.landmarks = landmarks;
        }
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (name, value, expected) = match self.0 {
            Law::Free { density } if !(density > 0.0 && density.is_finite()) => {
                ("density of a free body", density, "above 0")
            }
            Law::Prescribed(Path { axis: [x, y, _], .. })
                if !(x.hypot(y) <= (D - 2) as f64 * 2.0) =>
            {
                ("tilt of an axis", x.hypot(y), "that is 0 in 2D, from an axis that is not zero")
            }
            _ => return Ok(()),
        };
        Err(Error::BadNumber { name, value, expected })
    }
}

impl<const D: usize> Path<D> {
    /// The centre, and the angle as a first component.
    pub(crate) fn as_fields(&self) -> [VectorField<D>; 2] {
        let (center, angle) = (Arc::clone(&self.center), Arc::clone(&self.angle));
        let turned = move |_, time| from_fn(|m| if m == 0 { angle(time) } else { 0.0 });
        [VectorField::unsteady(move |_, time| center(time)), VectorField::unsteady(turned)]
            .map(|field| field.with_landmarks(self.landmarks.clone()))
    }

    fn coordinates(&self, time: f64) -> Twist {
        twist(resized((self.center)(time)), self.axis.map(|x| x * (self.angle)(time)))
    }

    /// Velocity and acceleration are differences over `span`: the step, so that a kink in the path
    /// gives its whole impulse.
    pub(crate) fn at(&self, name: &str, time: f64, span: f64) -> Result<Placement<D>, Error> {
        let (start, here) = (self.coordinates(0.0), self.coordinates(time));
        let rates = |stencil: [(f64, f64, f64); 4], span: f64| {
            let changes =
                stencil.map(|(offset, ..)| sub(self.coordinates(time + offset * span), here));
            let sum = |weight: &dyn Fn(usize) -> f64| {
                (0..4).fold([0.0; 6], |sum, k| axpy(sum, weight(k), changes[k]))
            };
            let rates = [sum(&|k| stencil[k].1 / span), sum(&|k| stencil[k].2 / (span * span))];
            rates.as_flattened().iter().chain(&start).all(|x| x.is_finite()).then_some(rates)
        };
        // A path need not hold before the start, nor after the end.
        let found =
            (time >= span).then(|| rates(CENTRAL, span).or_else(|| rates(ONE_SIDED, -span)));
        let found = found.unwrap_or_else(|| rates(ONE_SIDED, span));
        let [velocity, acceleration] = found.ok_or_else(|| Error::NotFinite {
            data: format!("the motion of {name:?}"),
            quantity: None,
            position: start[..D].into(),
            time,
        })?;
        let rotation = from_fn(|d| here[3 + d] - start[3 + d]);
        Ok(Placement {
            pivot: resized(start),
            center: resized(here),
            rotation,
            velocity,
            acceleration,
        })
    }
}

impl<const D: usize> fmt::Debug for Path<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("f(t)")
    }
}
