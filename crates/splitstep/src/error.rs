//! What can go wrong.

use std::fmt;

use grid_core::{GridError, IterationError, ProblemError, Quantity, Side, StoppingError};

/// Why a solver cannot be built, or cannot go on. After a failed step it still holds the flow of
/// the step before.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is wrong in itself.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The grid does not suit the method, or is too large for the memory.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// A [`Grid`](crate::Grid) cannot be made a composite.
    #[error(transparent)]
    Composite(#[from] overset::AssemblyError),
    /// A surface of the grid cannot be integrated over.
    #[error(transparent)]
    Sampling(#[from] overset::SampleError),
    /// The pressure or the viscous solver cannot be built.
    #[error(transparent)]
    Setup(#[from] elliptic::SetupError),
    /// The factors of a steady solve do not fit in memory.
    #[error(transparent)]
    Factors(#[from] sparse::MemoryError),
    /// No steady solve could meet its options.
    #[error(transparent)]
    Stopping(#[from] StoppingError),
    /// A steady solve was cancelled, or ran out of steps.
    #[error(transparent)]
    Iteration(#[from] IterationError),
    /// A steady solve stopped making progress.
    #[error(
        "no steady state was found, as the residual came no lower than {least:.2e} in {steps} \
         steps, against a tolerance of {tolerance:.2e}: march in time instead, or refine the grid"
    )]
    #[non_exhaustive]
    NoSteadyState {
        /// Those on all grids.
        steps: usize,
        /// The least residual on the grid itself.
        least: f64,
        /// The tolerance.
        tolerance: f64,
    },
    /// A steady solve was given data that depend on time.
    #[error("{data} depends on time, but the solve is steady: give it by position alone")]
    #[non_exhaustive]
    Unsteady {
        /// Which data.
        data: String,
    },
    /// An option or an argument is out of range.
    #[error("the {name} is {value}: give a finite number {expected}")]
    #[non_exhaustive]
    BadNumber {
        /// What the number is.
        name: &'static str,
        /// Its value.
        value: f64,
        /// Its range.
        expected: &'static str,
    },
    /// An option cannot be used on grids that move.
    #[error("moving grids cannot take {option}: use the default")]
    #[non_exhaustive]
    NotWithMotion {
        /// What was asked for.
        option: &'static str,
    },
    /// Grids were to move that ranks share.
    #[error(
        "moving grids cannot be shared among {ranks} ranks: run on one, which may have many threads"
    )]
    #[non_exhaustive]
    MotionAmongRanks {
        /// How many share the grid.
        ranks: usize,
    },
    /// A prescribed motion would bring a body too near to something.
    #[error(
        "at time {time:.4e}, {body:?} would come within {least:.2e} of {neighbour}, which is the \
         least gap for cells of this size: change its motion, end earlier, or use finer cells"
    )]
    #[non_exhaustive]
    Collision {
        /// The body that moves.
        body: String,
        /// The body or side that it meets.
        neighbour: String,
        /// When.
        time: f64,
        /// The narrowest gap that the grids allow.
        least: f64,
    },
    /// A prescribed motion is not continuous.
    #[error(
        "at time {time:.4e}, the {part} of {body:?} jumps, which would take an infinite velocity: \
         make it continuous, as by a ramp over a short time"
    )]
    #[non_exhaustive]
    Jump {
        /// The body or patch that moves.
        body: String,
        /// `center` or `angle`.
        part: &'static str,
        /// When.
        time: f64,
    },
    /// The grids have moved to where they are not valid.
    #[error("at time {time:.6e} the grids cannot follow the motion: {source}")]
    #[non_exhaustive]
    Assembly {
        /// When.
        time: f64,
        /// How.
        source: overset::AssemblyError,
    },
    /// The inertia of the free bodies and their fluid is not finite.
    #[error("at time {time:.6e} the inertia of the free bodies is not finite: check the units")]
    #[non_exhaustive]
    Inertia {
        /// When.
        time: f64,
    },
    /// A side has a condition that the scheme lacks.
    #[error(
        "this method cannot treat the {side} side as {condition}: give a wall, a velocity, slip \
         or an outflow"
    )]
    #[non_exhaustive]
    Unsupported {
        /// The side.
        side: Side,
        /// The [name](crate::Condition::name) of its condition.
        condition: &'static str,
    },
    /// A part of a side lies between the nodes, or under later parts.
    #[error("the {condition} part of the {side} side holds no node: widen it, or refine the grid")]
    #[non_exhaustive]
    EmptyPart {
        /// The side.
        side: Side,
        /// The [name](crate::Condition::name) of the part's condition.
        condition: &'static str,
    },
    /// The grid and the problem disagree on whether a side is periodic.
    #[error(
        "the {side} side is periodic in only one of the grid and the problem: use both \
         Component::with_periodic({}) and Condition::Periodic, or neither",
        side.direction()
    )]
    #[non_exhaustive]
    Periodicity {
        /// The side.
        side: Side,
    },
    /// A slip side is no plane of symmetry of its grids.
    #[error(
        "the {side} side is curved or slanted at {position:?}: slip needs a plane normal to x, y \
         or z that the grid meets at right angles, so give a wall or a velocity"
    )]
    #[non_exhaustive]
    SlantedSlip {
        /// The side.
        side: Side,
        /// A node at which it is.
        position: Vec<f64>,
    },
    /// No body has this name.
    #[error("the grid has no body {name:?}: its bodies are {bodies:?}")]
    #[non_exhaustive]
    NoSuchBody {
        /// The name given.
        name: String,
        /// The names that there are.
        bodies: Vec<String>,
    },
    /// A constant or a closure gave NaN or infinity.
    #[error("{data} is not finite at {position:?} at time {time}: it must be, wherever it is used")]
    #[non_exhaustive]
    NotFinite {
        /// Which data.
        data: String,
        /// The same, if they are part of the [`Problem`](crate::Problem) and not of a body.
        quantity: Option<Quantity>,
        /// Where they were sampled.
        position: Vec<f64>,
        /// When.
        time: f64,
    },
    /// The boundary velocities would fill or empty a closed domain.
    #[error("at time {time}, {imbalance}, or make one side an outflow")]
    #[non_exhaustive]
    NetInflow {
        /// When.
        time: f64,
        /// The [flow in and out](ProblemError::NetInflow).
        imbalance: ProblemError,
    },
    /// The velocity grew beyond anything that the data can drive.
    #[error(
        "the flow blew up in step {step}, at time {time:.6e}, with a speed of {speed:.2e} at \
         {position:.4?}: {cause}"
    )]
    #[non_exhaustive]
    BlowUp {
        /// The step that failed, counted from 1.
        step: usize,
        /// The time that it was to reach.
        time: f64,
        /// The node with the greatest speed.
        position: Vec<f64>,
        /// That speed.
        speed: f64,
        /// The likely cause.
        cause: Cause,
    },
    /// A pressure or viscous solve failed.
    #[error("a linear solve failed at time {time:.6e}: {source}")]
    #[non_exhaustive]
    Solve {
        /// When.
        time: f64,
        /// How.
        source: elliptic::SolveError,
    },
    /// The step is lost in the rounding of the time.
    #[error("a step of {step:e} is too small ever to reach time {end:e}: check the units")]
    #[non_exhaustive]
    Stalled {
        /// The step.
        step: f64,
        /// The time to be reached.
        end: f64,
    },
    /// A state does not belong to this solver, or is damaged.
    #[error("the state cannot be restored, as {reason}: use one taken from the same case")]
    #[non_exhaustive]
    State {
        /// What is wrong with it.
        reason: String,
    },
    /// The observer stopped the solve. It can be taken up again.
    #[error("the solve was cancelled at time {time}")]
    #[non_exhaustive]
    Cancelled {
        /// The time reached.
        time: f64,
    },
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The likely cause of a blow-up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The fixed step is above the limit of stability.
    #[non_exhaustive]
    StepTooLarge {
        /// The step.
        step: f64,
        /// The limit, when the step first exceeded it.
        limit: f64,
    },
    /// The flow has features smaller than the cells.
    Unresolved,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StepTooLarge { step, limit } => write!(
                f,
                "the step {step:.3e} is above the stable limit {limit:.3e}, so shorten it or let \
                 the solver choose it"
            ),
            Self::Unresolved => f.write_str(
                "the grid is probably too coarse there, so refine it, and keep damping and \
                 dissipation on",
            ),
        }
    }
}
