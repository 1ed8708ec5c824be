//! The solvers' errors, with remedies in the keys of a case.
//!
//! A solver's message is a cause, a colon, and a remedy for a program that calls it. A case may lack
//! the option that this names, so it gets the same cause with a remedy of its own.

use std::error::Error;
use std::fmt;

use grid_core::{AxisError, Failure, GridError, IterationError, ProblemError, Quantity};
use overset::{AssemblyError, Remedy, SampleError};
use splitstep::{Cause, SolveError};

use crate::solver_error::SolverError;

const FINER: &str = "lower `spacing` or raise `cells`";
const COARSER: &str = "raise `spacing` or lower `cells`";
const NEARER: &str = "bring `x`, `y` and `z` of [domain] nearer to the origin";
const UNITS: &str = "check the units of `viscosity`, `density` and each `velocity`";

/// Displays an error for someone who has written a case.
pub(crate) struct Advised<'a>(pub(crate) &'a SolverError);

enum Advice {
    /// In place of all that follows the last of these marks.
    Instead(&'static str, String),
    /// Where the solver's remedy holds, the keys to carry it out with.
    Keys(String),
}

impl fmt::Display for Advised<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string();
        match advice(&**self.0) {
            Some(Advice::Instead(mark, remedy)) => {
                let cause = text.rsplit_once(mark).map_or(&*text, |parts| parts.0);
                write!(f, "{cause}{mark}{remedy}")
            }
            Some(Advice::Keys(keys)) => write!(f, "{text} (see {keys})"),
            None => f.write_str(&text),
        }
    }
}

/// The key that gives some data of a problem.
pub(crate) fn key_of(quantity: Quantity) -> String {
    match quantity {
        Quantity::Force => "fluid.force".to_owned(),
        Quantity::InitialVelocity => "initial.velocity".to_owned(),
        Quantity::BoundaryVelocity(side) => format!("boundary.{side}.velocity"),
        _ => "boundary".to_owned(),
    }
}

fn instead(remedy: impl Into<String>) -> Option<Advice> {
    Some(Advice::Instead(": ", remedy.into()))
}

fn after(mark: &'static str, remedy: impl Into<String>) -> Option<Advice> {
    Some(Advice::Instead(mark, remedy.into()))
}

fn keys(keys: impl Into<String>) -> Option<Advice> {
    Some(Advice::Keys(keys.into()))
}

fn advice(error: &(dyn Error + 'static)) -> Option<Advice> {
    let file = |error: &flow_io::Error| matches!(error, flow_io::Error::Read { .. });
    None.or_else(|| of_axis(error.downcast_ref()?))
        .or_else(|| of_grid(error.downcast_ref()?))
        .or_else(|| of_problem(error.downcast_ref()?))
        .or_else(|| of_iteration(error.downcast_ref()?))
        .or_else(|| of_assembly(error.downcast_ref()?))
        .or_else(|| error.downcast_ref().and_then(of_sampling))
        .or_else(|| of_splitstep(error.downcast_ref()?))
        .or_else(|| of_opsplit_adi(error.downcast_ref()?))
        .or_else(|| of_ppe_multigrid(error.downcast_ref()?))
        .or_else(|| of_stokes_sor(error.downcast_ref()?))
        .or_else(|| {
            keys("`file`, which is relative to the case")
                .filter(|_| error.downcast_ref().is_some_and(file))
        })
}

fn of_axis(error: &AxisError) -> Option<Advice> {
    match error {
        AxisError::CellCount { .. } => instead(COARSER),
        _ => instead(format!("{NEARER}, or {COARSER}")),
    }
}

fn of_grid(error: &GridError) -> Option<Advice> {
    match error {
        GridError::TooFewCells { .. } => keys("`cells` or `spacing`"),
        GridError::TooManyCells { .. } => instead(COARSER),
        _ => instead("set `method` to \"splitstep\""),
    }
}

fn of_problem(error: &ProblemError) -> Option<Advice> {
    match error {
        ProblemError::NotFinite { quantity, .. } | ProblemError::Unsteady { quantity, .. } => {
            keys(format!("`{}`", key_of(*quantity)))
        }
        ProblemError::NetInflow { .. } => keys("each `velocity` in [boundary] and [[body]]"),
        _ => None,
    }
}

fn of_iteration(error: &IterationError) -> Option<Advice> {
    match error.failure {
        Failure::Diverged => instead(format!("{FINER}, or try another `method`")),
        Failure::Stalled => instead(format!(
            "if that is round-off, raise `tolerance`; if not, {FINER}, or try another `method`"
        )),
        Failure::StepLimit => instead("raise `max_steps` or `tolerance`"),
        _ => None,
    }
}

fn of_sampling(_: &SampleError) -> Option<Advice> {
    instead(format!("the grids leave a gap there, so {FINER}"))
}

fn of_assembly(error: &AssemblyError) -> Option<Advice> {
    match error {
        AssemblyError::Parameter { quantity, .. } => match *quantity {
            "number of nodes" => keys("`cells` or `spacing`"),
            "distance from the origin" => keys("`x`, `y` and `z` of [domain]"),
            "ratio of radii" => keys("`radii`"),
            "area" | "number of distinct points" => keys("the body's `file` or `points`"),
            _ => None,
        },
        AssemblyError::TooFewCells { .. } => keys("`cells` or `spacing`"),
        AssemblyError::Mapping { .. } => {
            after("; ", format!("{FINER}, or change the body's `cells`"))
        }
        AssemblyError::Intersection { .. } => instead("move them apart by a `center`"),
        AssemblyError::Outside { .. } => instead(
            "move it clear of the sides by its `center`, or widen `x`, `y` or `z` of [domain]",
        ),
        AssemblyError::SelfCrossing { .. } => keys("its `file` or `points`, and `smooth`"),
        AssemblyError::Invalid { remedy: Remedy::Spacing(_), .. } => {
            keys("`spacing` or `cells` of [domain], or add a [[patch]]")
        }
        AssemblyError::Invalid { remedy: Remedy::WiderHollow, .. } => {
            after("; ", "widen the hollow in the body's shape, or raise its `corner_radius`")
        }
        AssemblyError::Invalid { .. } => {
            after("; ", format!("{FINER}, or move the `center` of a body or a patch there"))
        }
        AssemblyError::Axis(error) => of_axis(error),
        AssemblyError::Size(error) => of_grid(error),
        _ => None,
    }
}

fn of_splitstep(error: &splitstep::Error) -> Option<Advice> {
    use splitstep::Error::*;
    match error {
        Problem(error) => of_problem(error),
        Grid(error) => of_grid(error),
        Composite(error) | Assembly { source: error, .. } => of_assembly(error),
        Sampling(error) => of_sampling(error),
        Iteration(error) => of_iteration(error),
        Setup(splitstep::SetupError::Memory(error)) => of_grid(error),
        Setup(_) => after(". ", "Change `spacing` or `cells`"),
        Factors(_) => instead(format!("{COARSER}, or give `end_time` in place of `steady`")),
        NoSteadyState { .. } => {
            instead(format!("if that is round-off, raise `tolerance`; if not, {FINER}"))
        }
        Collision { .. } => {
            instead(format!("change its `center` or `angle`, lower `end_time`, or {FINER}"))
        }
        Jump { part, .. } => keys(format!("its `{part}`")),
        Inertia { .. } => instead(UNITS),
        Stalled { .. } => instead(format!(
            "lower `end_time`, raise any `time_step`, keep each `center` and `angle` free of jumps, or {UNITS}"
        )),
        EmptyPart { .. } => instead(FINER),
        NotFinite { quantity: Some(quantity), .. } => keys(format!("`{}`", key_of(*quantity))),
        NotFinite { .. } => keys("its `velocity`, `center` and `angle`"),
        NetInflow { imbalance, .. } => of_problem(imbalance),
        BlowUp { cause: Cause::StepTooLarge { .. }, .. } => {
            after(", so ", "shorten `time_step`, or remove it")
        }
        BlowUp { cause: Cause::Unresolved, .. } => after(", so ", FINER),
        Solve { source: SolveError::Shortfall { .. }, .. } => instead(
            "raise `tolerance`, or make the cells less unequal by `cells`, `stretch` and `focus`",
        ),
        Solve { .. } => instead(UNITS),
        _ => None,
    }
}

fn of_opsplit_adi(error: &opsplit_adi::Error) -> Option<Advice> {
    match error {
        opsplit_adi::Error::Problem(error) => of_problem(error),
        opsplit_adi::Error::Grid(error) => of_grid(error),
        opsplit_adi::Error::Iteration(error) => of_iteration(error),
        _ => None,
    }
}

fn of_ppe_multigrid(error: &ppe_multigrid::Error) -> Option<Advice> {
    match error {
        ppe_multigrid::Error::Problem(error) => of_problem(error),
        ppe_multigrid::Error::Grid(error) => of_grid(error),
        ppe_multigrid::Error::Iteration(error) => of_iteration(error),
        _ => None,
    }
}

/// The domains of this method are laid out for the user, who cannot move them.
fn of_stokes_sor(error: &stokes_sor::Error) -> Option<Advice> {
    use stokes_sor::Error::*;
    use stokes_sor::{DomainFault, PointFault};
    match error {
        Problem(error) => of_problem(error),
        Grid(error) => of_grid(error),
        Iteration(error) => of_iteration(error),
        Domain { fault: DomainFault::Axis(error), .. } => of_axis(error),
        Domain { fault: DomainFault::TooFewCells(_), .. } => keys("`cells` or `spacing`"),
        Point { fault: PointFault::NotFinite(_), .. } => {
            keys("each `velocity` in [boundary] and [[body]]")
        }
        Domain { .. } | Point { .. } | Interpolation(_) => {
            instead(format!("{FINER}, or set `method` to \"splitstep\""))
        }
        _ => None,
    }
}
