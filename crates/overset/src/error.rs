//! Why a grid cannot be made, or a point cannot be sampled.

use std::fmt;

use grid_core::{AxisError, GridError, Side};

/// Why a composite grid cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AssemblyError {
    /// A size or a position makes no sense.
    #[error("the {quantity} of \"{name}\" is {value}: give {expected}")]
    #[non_exhaustive]
    Parameter {
        /// The body or grid.
        name: String,
        /// What was given.
        quantity: &'static str,
        /// Its value.
        value: f64,
        /// What would do.
        expected: &'static str,
    },
    /// Two bodies have one name.
    #[error("two bodies are named \"{name}\": give each its own name")]
    #[non_exhaustive]
    SameName {
        /// The name.
        name: String,
    },
    /// A grid is narrower than a stencil.
    #[error("grid \"{grid}\" has {cells:?} cells: this order needs at least {least} each way")]
    #[non_exhaustive]
    TooFewCells {
        /// The grid.
        grid: String,
        /// Its cells along each axis.
        cells: Vec<usize>,
        /// The fewest that would do.
        least: usize,
    },
    /// A mapping is unfit for a grid.
    #[error("the mapping of grid \"{grid}\" fails at {}: {fault}", Place(position))]
    #[non_exhaustive]
    Mapping {
        /// The grid.
        grid: String,
        /// Where.
        position: Vec<f64>,
        /// What is wrong.
        fault: MappingFault,
    },
    /// Two bodies share some space.
    #[error(
        "bodies \"{first}\" and \"{second}\" intersect or touch at {}: move them apart",
        Place(position)
    )]
    #[non_exhaustive]
    Intersection {
        /// One body.
        first: String,
        /// The other.
        second: String,
        /// A point of both.
        position: Vec<f64>,
    },
    /// A body is not clear of the sides, or the whole of a patch is not inside the domain.
    #[error(
        "\"{name}\" {} at {}: move it clear of the sides, or enlarge the domain",
        touches.map_or("lies outside the domain".to_owned(), |side| format!("touches the {side} side")),
        Place(position)
    )]
    #[non_exhaustive]
    Outside {
        /// The body or patch.
        name: String,
        /// A point of it that is not inside.
        position: Vec<f64>,
        /// The side, if the body reaches it and no further.
        touches: Option<Side>,
    },
    /// An outline is not a simple closed curve.
    #[error(
        "the outline of \"{body}\" crosses itself at {}: list its points in order around the body",
        Place(position)
    )]
    #[non_exhaustive]
    SelfCrossing {
        /// The body.
        body: String,
        /// The crossing, in the outline's own coordinates.
        position: Vec<f64>,
    },
    /// The grids cannot be made to cover the fluid.
    #[error("grid \"{grid}\" is not valid at {}: {cause}; {remedy}", Place(position))]
    #[non_exhaustive]
    Invalid {
        /// The grid.
        grid: String,
        /// Where.
        position: Vec<f64>,
        /// What is wrong.
        cause: Cause,
        /// What would put it right.
        remedy: Remedy,
    },
    /// An axis of a fitted grid cannot be made.
    #[error(transparent)]
    Axis(#[from] AxisError),
    /// The grids are too large.
    #[error(transparent)]
    Size(#[from] GridError),
}

/// What is wrong with a mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MappingFault {
    /// The Jacobian vanishes, changes sign or is not finite.
    #[error("the grid is folded or not finite there; give a mapping that is one to one")]
    Folded,
    /// `coordinates` does not undo `position`.
    #[error("its inverse gives other coordinates; correct it, or let Formula find the inverse")]
    Inverse,
    /// The two ends of a periodic direction are not copies of each other.
    #[error("the ends of its periodic direction do not match; make the axis span one period")]
    Seam,
}

/// Why grids do not cover the fluid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// An orphan: a fringe node that lies in no other grid.
    #[error("fringe node {node:?} is an orphan, since it lies in no other grid")]
    #[non_exhaustive]
    Uncovered {
        /// Its index.
        node: Vec<isize>,
    },
    /// An orphan: a fringe node all of whose donor stencils have a hole.
    #[error("fringe node {node:?} is an orphan, since each stencil in \"{donor}\" has a hole")]
    #[non_exhaustive]
    HoleInStencil {
        /// Its index.
        node: Vec<isize>,
        /// A grid that holds it.
        donor: String,
    },
    /// A node on a boundary has a hole or an overlap face too near it.
    #[error("node {node:?} lies on a boundary, but has no room for its difference stencil")]
    #[non_exhaustive]
    CrampedBoundary {
        /// Its index.
        node: Vec<isize>,
    },
    /// Grids interpolate from each other's fringe nodes alone.
    #[error("the overlap at node {node:?} is too thin for the interpolation to have one solution")]
    #[non_exhaustive]
    ThinOverlap {
        /// Its index.
        node: Vec<isize>,
    },
    /// A body is too near another, or a side of the domain.
    #[error("the gap to {neighbor} is only {gap:.3e}")]
    #[non_exhaustive]
    NarrowGap {
        /// The other body, or the side.
        neighbor: String,
        /// The width of the gap.
        gap: f64,
    },
    /// A hollow of an outline has no room for a grid that is thick enough.
    #[error("the outline is too concave there for a grid {thickness:.3e} thick")]
    #[non_exhaustive]
    Concave {
        /// The least thickness that the overlap needs.
        thickness: f64,
    },
}

/// What would make a grid valid.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Remedy {
    /// A finer background: no cell near the place may be longer than this.
    #[error("use a spacing of {0:.3e} or less there")]
    Spacing(f64),
    /// More room between a wall and the faces or holes of its grid.
    #[error("make the grids overlap more, or refine them")]
    MoreOverlap,
    /// Another shape.
    #[error("widen the hollow, or give a larger corner radius")]
    WiderHollow,
}

/// A position to sample is not in the fluid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{} lies in a body or outside the domain: sample in the fluid", Place(position))]
#[non_exhaustive]
pub struct SampleError {
    /// The position.
    pub position: Vec<f64>,
}

impl AssemblyError {
    pub(crate) fn of_shape(name: &str, error: geometry::Error) -> Self {
        let (quantity, value, expected) = match error {
            geometry::Error::Parameter { quantity, value, expected, .. } => {
                (quantity, value, expected)
            }
            _ => ("shape", f64::NAN, "a valid one"),
        };
        Self::Parameter { name: name.to_owned(), quantity, value, expected }
    }
}

/// Passes a positive, finite size.
pub(crate) fn check_size(
    name: &str,
    quantity: &'static str,
    value: f64,
) -> Result<(), AssemblyError> {
    require(value > 0.0 && value.is_finite(), name, quantity, value, "a positive, finite number")
}

pub(crate) fn require(
    holds: bool,
    name: &str,
    quantity: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), AssemblyError> {
    match holds {
        true => Ok(()),
        false => Err(AssemblyError::Parameter { name: name.to_owned(), quantity, value, expected }),
    }
}

/// A position in single precision, which hides the noise in the last digits.
struct Place<'a>(&'a [f64]);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = self.0.iter().map(|&x| format!("{:?}", x as f32)).collect();
        write!(f, "({})", parts.join(", "))
    }
}
