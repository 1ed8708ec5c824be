//! Time-dependent incompressible flow on overlapping grids, in two and three dimensions, at second
//! and fourth order: the split-step scheme of Henshaw and Petersson (2001).
//!
//! A [`Solver`] takes a [`Problem`] and a [`Composite`] grid, whose [`Order`] it follows. It chooses
//! its own time step, and whether viscosity is implicit. A [`SteadySolver`] takes the same,
//! and finds a steady flow directly. Equation numbers are the paper's.
//!
//! ```
#![doc = include_str!("../examples/quickstart.rs")]
//! ```
//!
//! A march in time, around a body:
//!
//! ```
#![doc = include_str!("../examples/cylinder.rs")]
//! ```

mod boundary;
mod builder;
mod control;
mod error;
mod far_field;
mod fluid;
mod forcing;
mod level;
mod loads;
mod momentum;
mod motion;
mod moving;
mod options;
mod output;
mod placement;
mod point;
mod pressure;
mod recipe;
mod region;
mod scheme;
mod solver;
mod space;
mod start;
mod state;
mod steady;
mod step;
mod survey;
mod viscous;

pub use builder::Builder;
pub use elliptic::{SetupError, SolveError};
pub use error::{Cause, Error};
pub use grid_core::prelude::*;
pub use motion::Motion;
pub use options::{
    Closure, Damping, Dissipation, Options, PressureCondition, Start, Stepper, TimeStep, Viscous,
};
pub use overset::{self, AssemblyError, Body, Component, Composite, Frame, Order, Ranks};
pub use placement::Placement;
pub use region::Region;
pub use solver::Solver;
pub use state::{ArrayLayout, State};
pub use steady::{SteadyOptions, SteadySolver};
