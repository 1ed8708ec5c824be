//! What can go wrong.

use std::fmt;

use grid_core::{AxisError, GridError, IterationError, Place, ProblemError, Side, StoppingError};

/// The regularised differences span four nodes, and a boundary pressure needs three interior ones.
pub(crate) const MIN_CELLS: usize = 4;

/// Why a [`Solver`](crate::Solver) could not be made, or did not converge. Domains are counted from
/// zero, in the order given.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is wrong in itself.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The tolerance or the step limit is out of range.
    #[error(transparent)]
    Stopping(#[from] StoppingError),
    /// The iteration ended short of its tolerance.
    #[error(transparent)]
    Iteration(#[from] IterationError),
    /// The grid does not suit the method, or is too large for the memory.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// An interpolation formula does not suit its domains.
    #[error(transparent)]
    Interpolation(#[from] interp::Error),
    /// The problem is not a Stokes problem.
    #[error("this method leaves out advection: pose the flow with Problem::stokes")]
    NotStokes,
    /// The list of domains is empty.
    #[error("there are no domains: give at least one")]
    NoDomains,
    /// One domain is wrong in itself.
    #[error("domain {domain}: {fault}")]
    #[non_exhaustive]
    Domain {
        /// Its index.
        domain: usize,
        /// What is wrong.
        fault: DomainFault,
    },
    /// Something is wrong at one point of one domain.
    #[error("at {place}: {fault}")]
    #[non_exhaustive]
    Point {
        /// The domain and the position.
        place: Place,
        /// What is wrong.
        fault: PointFault,
    },
    /// A side has a condition of its own, but the region has no such side.
    #[error("no straight edge faces the {side} side: give that condition by with_boundaries")]
    #[non_exhaustive]
    MissingSide {
        /// The side.
        side: Side,
    },
    /// The parameters of SOR are out of range.
    #[error("omega is {omega} and gamma {gamma}: give omega in (0, 2) and a positive gamma")]
    #[non_exhaustive]
    Relaxation {
        /// The over-relaxation given.
        omega: f64,
        /// The pressure step given.
        gamma: f64,
    },
}

/// What is wrong with one domain.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DomainFault {
    /// Its size or radii make no axis.
    #[error(transparent)]
    Axis(#[from] AxisError),
    /// It is too coarse for the scheme.
    #[error("it has {} x {} cells: give at least {MIN_CELLS} each way", .0[0], .0[1])]
    TooFewCells([usize; 2]),
    /// Its corner, centre or angle is not finite.
    #[error("it lies at {0:?}, turned by {1}: give finite values")]
    Placement([f64; 2], f64),
    /// Its inner radius is not positive.
    #[error(
        "its inner radius is {0}: give a positive one, and cover a disc's middle by a rectangle"
    )]
    InnerRadius(f64),
    /// A hole or an obstacle is too small, or lies outside it.
    #[error(
        "the box from {:?} to {:?} must cut at least 2 cells each way from it, and leave some: give \
         the lower corner first, or refine the grid", .0[0], .0[1]
    )]
    Cutout([[f64; 2]; 2]),
    /// An obstacle's corner does not lie on a node.
    #[error("the obstacle's corner {0:?} lies between grid lines: move it, or change the cells")]
    OffGrid([f64; 2]),
    /// It was given a part that its shape cannot have.
    #[error("it has {0}: remove that")]
    Unsuited(&'static str),
}

/// What is wrong at one point.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PointFault {
    /// The edge of a hole lies in no other domain.
    #[error(
        "this boundary point has neither data nor a donor: shrink the hole, enlarge the domain \
         that should cover it, or make it an obstacle"
    )]
    Uncovered,
    /// The domain only just reaches into another.
    #[error(
        "it reaches only {depth:.3e} into domain {other}, whose cells are {spacing:.3e} wide: \
         overlap them by at least one cell, and better by several"
    )]
    #[non_exhaustive]
    ThinOverlap {
        /// The other domain.
        other: usize,
        /// The deepest that the boundary lies inside it.
        depth: f64,
        /// Its spacing.
        spacing: f64,
    },
    /// The domain is not joined to the first.
    #[error("no chain of overlaps joins this domain to domain 0: extend it, or solve it by itself")]
    Isolated,
    /// The overlaps form a ring around something that no one domain encloses.
    #[error(
        "this overlap closes a ring of domains, and the method cannot fix the flux around one: \
         enclose each island in a single annulus, or in a rectangle as an obstacle"
    )]
    Ring,
    /// A solid surface lies in another domain's fluid.
    #[error("this solid surface lies in the fluid of domain {0}: cut a hole there around the body")]
    BodyInFluid(usize),
    /// The fluid is too narrow for the stencils.
    #[error(
        "the fluid is less than {MIN_CELLS} cells wide here: refine the grid, or widen the gap"
    )]
    NarrowGap,
    /// The method cannot treat this condition here.
    #[error("this boundary cannot be {0}: give a wall or a velocity, or slip on a straight edge")]
    Condition(&'static str),
    /// The diameter of a half-annulus is not a line of symmetry.
    #[error(
        "the diameter of a half-annulus must lie on a slip side: make it one, or use an annulus"
    )]
    NoSymmetry,
    /// The boundary velocity depends on time.
    #[error("the boundary velocity depends on time, but the method is steady")]
    Unsteady,
    /// The boundary velocity is NaN or infinite.
    #[error("the boundary velocity is {0:?}: it must be finite")]
    NotFinite([f64; 2]),
    /// A hole cuts the domain in two, and a domain has only one constant divergence.
    #[error("this hole cuts its rectangle in two: give each part as a rectangle of its own")]
    Parted,
}

impl PointFault {
    pub(crate) fn at(self, domain: usize, position: [f64; 2]) -> Error {
        Error::Point { place: Place::new(domain, position), fault: self }
    }
}

/// The message, since that is what a `main` that returns this error should print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
