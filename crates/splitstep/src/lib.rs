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

mod bodies;
mod boundary;
mod error;
mod fields;
mod grid;
mod momentum;
mod moving;
mod options;
mod physics;
mod pressure;
mod scheme;
mod solver;
mod steady;
mod time_step;

pub use bodies::{Motion, Placement};
pub use elliptic::{SetupError, SolveError};
pub use error::{Cause, Error};
pub use grid_core::prelude::*;
pub use options::{
    Closure, Damping, Dissipation, Options, PressureCondition, Start, Stepper, TimeStep, Viscous,
};
pub use overset::{self, AssemblyError, Body, Component, Composite, Frame, Order, Ranks};
pub use solver::Solver;
#[doc(hidden)]
pub use solver::StepRules;
pub use solver::builder::Builder;
pub use solver::region::Region;
pub use solver::state::{ArrayLayout, State};
pub use steady::{SteadyOptions, SteadySolver};
