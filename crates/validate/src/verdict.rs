//! What a check is about, and how it came out.

use std::fmt;

/// Whose statement a check tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A printed number.
    Figure,
    /// A statement of the paper, made in words.
    Claim,
    /// An addition by the author of the check.
    Own,
}

impl Kind {
    /// Every kind. Later releases may add to it.
    pub const ALL: &[Self] = &[Self::Figure, Self::Claim, Self::Own];
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Figure => "figure",
            Self::Claim => "claim",
            Self::Own => "own",
        })
    }
}

/// How a measurement compares with what was published.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Judgement {
    /// It agrees with the paper as printed.
    Reproduced,
    /// As printed it misses, or cannot hold, and corrected it agrees.
    Erratum,
    /// It agrees after a choice of something that the paper leaves out or misstates.
    Inferred,
    /// The paper does not define the problem behind the figure.
    Incomparable,
    /// It misses the paper, and passes the test of a stated reason.
    Differs,
    /// Anything else, NaN included.
    Failed,
}

impl Judgement {
    /// Every judgement, from best to worst. Later releases may add to it.
    pub const ALL: &[Self] = &[
        Self::Reproduced,
        Self::Erratum,
        Self::Inferred,
        Self::Incomparable,
        Self::Differs,
        Self::Failed,
    ];

    /// Its definition, for the legend of a report.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Reproduced => {
                "Agrees with the paper as printed, or an own check meets its bound."
            }
            Self::Erratum => {
                "This run shows that the print misses or contradicts itself; corrected, it agrees."
            }
            Self::Inferred => {
                "Agrees after we chose something that the paper leaves out or misstates."
            }
            Self::Incomparable => "The paper does not define the problem, so nothing is tested.",
            Self::Differs => {
                "Misses the paper. For a figure, an experiment in this run supports the reason."
            }
            Self::Failed => "Anything else, NaN included.",
        }
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reproduced => "reproduced",
            Self::Erratum => "erratum",
            Self::Inferred => "inferred",
            Self::Incomparable => "incomparable",
            Self::Differs => "differs",
            Self::Failed => "failed",
        })
    }
}

/// A [`Judgement`], reduced to four classes that never grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// It agrees with the printed figure, or meets the printed claim.
    Reproduced,
    /// It agrees after a correction, whether [proved](Judgement::Erratum) or
    /// [inferred](Judgement::Inferred).
    Erratum,
    /// It [differs](Judgement::Differs) from the printed figure, or is
    /// [incomparable](Judgement::Incomparable).
    Differs,
    /// Anything else, NaN included.
    Failed,
}

impl Verdict {
    /// All four, from best to worst.
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Erratum, Self::Differs, Self::Failed];
}

impl From<Judgement> for Verdict {
    fn from(judgement: Judgement) -> Self {
        match judgement {
            Judgement::Reproduced => Self::Reproduced,
            Judgement::Erratum | Judgement::Inferred => Self::Erratum,
            Judgement::Incomparable | Judgement::Differs => Self::Differs,
            Judgement::Failed => Self::Failed,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["reproduced", "erratum", "differs", "failed"][*self as usize])
    }
}
