//! The choice of formula.

/// Pairs of a node's place in a flat slice, and its weight.
pub(crate) type Weights = Vec<(usize, f64)>;

/// How a value between nodes is formed. Degrees are in the grid's own coordinates, and equation
/// numbers are those of Strikwerda and Scarbnick (1989).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formula {
    /// (3.1), on the corners of the cell, in any dimension. Exact to degree 1.
    Bilinear,
    /// (3.2), in the plane: the nearest node, its four neighbours, and the diagonal one in the
    /// point's quadrant. Exact to degree 2. At an edge or a hole it is centred further in.
    SixPoint,
    /// The tensor product of polynomials through this many nodes each way, in any dimension. Exact
    /// to one degree less in each coordinate.
    Lagrange(usize),
    /// Trigonometric in the second coordinate, whose equal cells must span 2π, and polynomial in
    /// the first. The last node of that axis repeats the first, and is not read.
    Fourier(Radial),
}

/// The polynomial part of [`Formula::Fourier`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radial {
    /// (3.3), between the two nearest rings.
    Linear,
    /// Through the three nearest rings.
    Quadratic,
}
