//! Vector data that a user supplies: boundary velocities, forces, start values.

use std::fmt;
use std::sync::Arc;

use crate::Point;

/// A vector at each point and time. An array converts into a constant one, and a closure of the
/// position into a steady one.
#[derive(Clone)]
pub struct VectorField<const D: usize>(Source<D>);

#[derive(Clone)]
enum Source<const D: usize> {
    Constant(Point<D>),
    Steady(Arc<dyn Fn(Point<D>) -> Point<D> + Send + Sync>),
    Unsteady(Arc<dyn Fn(Point<D>, f64) -> Point<D> + Send + Sync>),
}

impl<const D: usize> VectorField<D> {
    /// Zero everywhere.
    pub const ZERO: Self = Self(Source::Constant([0.0; D]));

    /// A function of the position.
    pub fn steady(f: impl Fn(Point<D>) -> Point<D> + Send + Sync + 'static) -> Self {
        Self(Source::Steady(Arc::new(f)))
    }

    /// A function of the position and the time.
    pub fn unsteady(f: impl Fn(Point<D>, f64) -> Point<D> + Send + Sync + 'static) -> Self {
        Self(Source::Unsteady(Arc::new(f)))
    }

    /// The vector at a position and time.
    pub fn at(&self, position: Point<D>, time: f64) -> Point<D> {
        match &self.0 {
            Source::Constant(vector) => *vector,
            Source::Steady(f) => f(position),
            Source::Unsteady(f) => f(position, time),
        }
    }

    /// Whether it cannot depend on time.
    pub fn is_steady(&self) -> bool {
        !matches!(self.0, Source::Unsteady(_))
    }

    /// Whether it is the constant zero, which a solver need not sample.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Source::Constant(vector) if vector == [0.0; D])
    }
}

impl<const D: usize> From<Point<D>> for VectorField<D> {
    fn from(vector: Point<D>) -> Self {
        Self(Source::Constant(vector))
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
        match &self.0 {
            Source::Constant(vector) => vector.fmt(f),
            Source::Steady(_) => f.write_str("f(x)"),
            Source::Unsteady(_) => f.write_str("f(x, t)"),
        }
    }
}
