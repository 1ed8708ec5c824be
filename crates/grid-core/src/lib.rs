//! Grids, fields, and the vocabulary that every Lapwing method shares.
//!
//! | Idea | Type |
//! |---|---|
//! | Where | [`Axis`], [`Grid`], and a [`Mapping`] for grids that are not Cartesian |
//! | What to solve | [`Problem`], with a [`Condition`] on each [`Side`] |
//! | The answer | [`Flow`], made of [`Scalar`]s, each a [`Field`] per overlapping grid |
//! | How it is going | [`Observer`], [`Progress`], [`IterationError`] |
//!
//! ```
//! use grid_core::{Axis, Field, Grid};
//!
//! let grid = Grid::new([Axis::uniform(0.0, 1.0, 8)?, Axis::stretched(0.0, 2.0, 16, 4.0)?]);
//! let field = Field::from_fn(grid, |[x, y]| x * y * y);
//! assert!((field.at([0.3, 1.1])? - 0.363).abs() < 1e-14);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axis;
mod condition;
mod convergence;
mod currents;
mod dimension;
mod extrema;
mod field;
mod flow;
mod flux;
mod focus;
mod grid;
mod integration;
#[doc(hidden)]
pub mod lagrange;
mod landmarks;
mod loads;
mod mapping;
mod mass_defect;
mod mean;
mod nodal;
mod number;
mod observer;
mod problem;
#[doc(hidden)]
pub mod resolution;
mod scalar;
mod side;
mod stream_function;
mod suitability;
mod trend;
#[doc(hidden)]
pub mod vector;
mod vector_field;

pub use axis::{Axis, AxisError};
pub use condition::Condition;
pub use convergence::{Failure, IterationError, Place, StoppingError};
pub use extrema::{Extremum, ExtremumKind};
pub use field::{Field, OutsideError, ShapeError};
pub use flow::{Flow, Patch};
pub use focus::Focus;
pub use grid::Grid;
pub use loads::{Load, Loads};
pub use mapping::{Mapping, Polar, Rotation};
pub use number::Point;
pub use observer::{Observer, Progress};
#[doc(hidden)]
pub use problem::Ability;
pub use problem::{Equations, Problem, ProblemError, Quantity};
pub use scalar::Scalar;
pub use side::{End, Side};
pub use suitability::GridError;
pub use vector_field::VectorField;

// For Lapwing's own crates. These may change in any release.
#[doc(hidden)]
pub use self::{
    convergence::{Convergence, Stopping},
    dimension::of_dimension,
    flux::MassBalance,
    grid::indices,
    integration::{Cells, Event, Integrated, NarrowPeak, quadrature},
    landmarks::{Landmarks, Variable, thinned},
    number::max_or_nan,
    observer::Unobserved,
    suitability::check_memory,
    trend::Trend,
    vector_field::Product,
};

/// What the user of any method needs. Each method crate re-exports it.
pub mod prelude {
    pub use crate::{
        Axis, AxisError, Condition, End, Equations, Extremum, ExtremumKind, Failure, Field, Flow,
        Focus, Grid, GridError, IterationError, Load, Loads, Mapping, Observer, OutsideError,
        Patch, Place, Point, Polar, Problem, ProblemError, Progress, Quantity, Rotation, Scalar,
        ShapeError, Side, StoppingError, VectorField,
    };
}
