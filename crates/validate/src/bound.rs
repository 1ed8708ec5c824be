//! What a measurement is held to.

use std::fmt;

/// The loosest tolerances under which agreement still counts as reproducing a figure.
const LOOSEST_FACTOR: f64 = 1.5;
const LOOSEST_RATE: f64 = 0.3;

/// How far a measurement may lie from its target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// By this difference.
    Absolute(f64),
    /// By this share of the target.
    Relative(f64),
    /// By this factor, either way.
    Factor(f64),
    /// By this difference, for an order of convergence.
    Rate(f64),
}

/// A condition on a measurement. One that is not finite meets none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bound {
    /// Within a tolerance of a target.
    Near(f64, Tolerance),
    /// No greater than this.
    AtMost(f64),
    /// No less than this.
    AtLeast(f64),
    /// From the first to the second.
    Between(f64, f64),
}

impl Bound {
    /// Whether a measurement meets the condition.
    pub fn admits(self, measured: f64) -> bool {
        measured.is_finite()
            && match self {
                Self::Near(target, Tolerance::Absolute(most) | Tolerance::Rate(most)) => {
                    (measured - target).abs() <= most
                }
                Self::Near(target, Tolerance::Relative(share)) => {
                    (measured - target).abs() <= share * target.abs()
                }
                Self::Near(target, Tolerance::Factor(most)) => {
                    (1.0 / most..=most).contains(&(measured / target))
                }
                Self::AtMost(most) => measured <= most,
                Self::AtLeast(least) => measured >= least,
                Self::Between(least, most) => (least..=most).contains(&measured),
            }
    }

    /// Whether this holds a value to a factor of 1.5 or better, or a rate to ±0.3.
    pub(crate) fn is_strict(self) -> bool {
        let loosest_share = 1.0 - 1.0 / LOOSEST_FACTOR;
        match self {
            Self::Near(target, Tolerance::Absolute(most)) => most <= loosest_share * target.abs(),
            Self::Near(_, Tolerance::Relative(share)) => share <= loosest_share,
            Self::Near(_, Tolerance::Factor(most)) => most <= LOOSEST_FACTOR,
            Self::Near(_, Tolerance::Rate(most)) => most <= LOOSEST_RATE,
            Self::AtMost(_) | Self::AtLeast(_) | Self::Between(..) => true,
        }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Absolute(most) => write!(f, "{} absolute", Brief(most)),
            Self::Relative(share) => write!(f, "{} relative", Brief(share)),
            Self::Factor(most) => write!(f, "a factor of {most}"),
            Self::Rate(most) => write!(f, "±{most}"),
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Near(target, tolerance) => write!(f, "{} to {tolerance}", Brief(target)),
            Self::AtMost(most) => write!(f, "at most {}", Brief(most)),
            Self::AtLeast(least) => write!(f, "at least {}", Brief(least)),
            Self::Between(least, most) => write!(f, "from {} to {}", Brief(least), Brief(most)),
        }
    }
}

/// A number rounded to eight digits, in scientific notation if it is small.
struct Brief(f64);

impl fmt::Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value: f64 = format!("{:.7e}", self.0).parse().unwrap_or(self.0);
        if value != 0.0 && value.abs() < 1e-2 {
            write!(f, "{value:e}")
        } else {
            write!(f, "{value}")
        }
    }
}
