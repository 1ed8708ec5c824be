//! Vector data that a user supplies: boundary velocities, forces, start values.

use std::fmt;
use std::sync::Arc;

use crate::{Landmarks, Point};

/// A vector at each point and time. An array converts into a constant one, and a closure of the
/// position into a steady one.
#[derive(Clone)]
pub struct VectorField<const D: usize> {
    source: Source<D>,
    landmarks: Landmarks<D>,
    /// The same field as a sum, if it is known to be one.
    products: Option<Arc<[Product<D>]>>,
    holds_means: bool,
}

/// A steady field times a function of time.
pub type Product<const D: usize> = (VectorField<D>, Box<dyn Fn(f64) -> f64 + Send + Sync>);

#[derive(Clone)]
enum Source<const D: usize> {
    Constant(Point<D>),
    Steady(Arc<dyn Fn(Point<D>) -> Point<D> + Send + Sync>),
    Unsteady(Arc<dyn Fn(Point<D>, f64) -> Point<D> + Send + Sync>),
}

impl<const D: usize> VectorField<D> {
    /// Zero everywhere.
    pub const ZERO: Self = Self {
        source: Source::Constant([0.0; D]),
        landmarks: Landmarks::NONE,
        products: None,
        holds_means: false,
    };

    const fn new(source: Source<D>) -> Self {
        Self { source, landmarks: Landmarks::NONE, products: None, holds_means: false }
    }

    /// A function of the position.
    pub fn steady(f: impl Fn(Point<D>) -> Point<D> + Send + Sync + 'static) -> Self {
        Self::new(Source::Steady(Arc::new(f)))
    }

    /// A function of the position and the time.
    pub fn unsteady(f: impl Fn(Point<D>, f64) -> Point<D> + Send + Sync + 'static) -> Self {
        Self::new(Source::Unsteady(Arc::new(f)))
    }

    /// Names times at which it does something brief, such as the two ends and the middle of a pulse. An
    /// automatic step finds a pulse by itself only if it lasts a thousandth of the run.
    #[must_use]
    pub fn with_times(self, times: impl IntoIterator<Item = f64>) -> Self {
        self.with_landmarks(Landmarks::at_times(times))
    }

    /// Tells where its jumps, kinks and peaks are.
    #[doc(hidden)]
    #[must_use]
    pub fn with_landmarks(self, landmarks: Landmarks<D>) -> Self {
        Self { landmarks, ..self }
    }

    /// Where its jumps, kinks and peaks are.
    #[doc(hidden)]
    pub fn landmarks(&self) -> &Landmarks<D> {
        &self.landmarks
    }

    /// Tells that it is the sum of these, whose means over cells need be taken only once.
    #[doc(hidden)]
    #[must_use]
    pub fn with_products(self, products: Vec<Product<D>>) -> Self {
        Self { products: Some(products.into()), ..self }
    }

    pub(crate) fn products(&self) -> Option<&Arc<[Product<D>]>> {
        self.products.as_ref()
    }

    /// Whether it stands for rough data by their means over the cells of a grid.
    #[doc(hidden)]
    pub fn holds_means(&self) -> bool {
        self.holds_means
    }

    pub(crate) fn of_means(self) -> Self {
        Self { holds_means: true, ..self }
    }

    /// Another function that changes in time when this one does.
    pub(crate) fn derived(
        &self,
        f: impl Fn(Point<D>, f64) -> Point<D> + Send + Sync + 'static,
    ) -> Self {
        let field =
            if self.is_steady() { Self::steady(move |x| f(x, 0.0)) } else { Self::unsteady(f) };
        field.with_landmarks(self.landmarks.clone().in_time_alone())
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!(self.source, Source::Constant(_))
    }

    /// The vector at a position and time.
    pub fn at(&self, position: Point<D>, time: f64) -> Point<D> {
        match &self.source {
            Source::Constant(vector) => *vector,
            Source::Steady(f) => f(position),
            Source::Unsteady(f) => f(position, time),
        }
    }

    /// Whether it cannot depend on time.
    pub fn is_steady(&self) -> bool {
        !matches!(self.source, Source::Unsteady(_))
    }

    /// Whether it is the constant zero, which a solver need not sample.
    pub fn is_zero(&self) -> bool {
        matches!(self.source, Source::Constant(vector) if vector == [0.0; D])
    }
}

impl<const D: usize> From<Point<D>> for VectorField<D> {
    fn from(vector: Point<D>) -> Self {
        Self::new(Source::Constant(vector))
    }
}

impl<const D: usize, F: Fn(Point<D>) -> Point<D> + Send + Sync + 'static> From<F>
    for VectorField<D>
{
    fn from(f: F) -> Self {
        Self::steady(f)
    }
}

impl<const D: usize> fmt::Debug for VectorField<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::Constant(vector) => vector.fmt(f),
            Source::Steady(_) => f.write_str("f(x)"),
            Source::Unsteady(_) => f.write_str("f(x, t)"),
        }
    }
}
