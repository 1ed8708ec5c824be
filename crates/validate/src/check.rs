//! A measurement beside what was published, and the verdict that it earns.

use std::fmt;

use crate::{Bound, Tolerance};

const TOO_LOOSE: &str = "it is held to worse than a factor of 1.5, or a rate to worse than ±0.3";

/// How a measurement compares with what was published.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// It agrees with the printed figure, or meets the printed claim.
    Reproduced,
    /// It agrees once a misprint or a misstated parameter is corrected.
    Erratum,
    /// A correct implementation does not reach the printed figure; ours meets a stated bound.
    Differs,
    /// Anything else, NaN included.
    Failed,
}

impl Verdict {
    /// All four, from best to worst.
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Erratum, Self::Differs, Self::Failed];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["reproduced", "erratum", "differs", "failed"][*self as usize])
    }
}

/// One measurement, held to one published figure or claim.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    name: String,
    printed: Option<String>,
    measured: f64,
    published: Bound,
    /// The misstatement that was corrected before measuring.
    correction: Option<String>,
    fallback: Option<Fallback>,
}

/// What a measurement that misses the published bound is held to instead.
#[derive(Clone, Debug, PartialEq)]
struct Fallback {
    bound: Bound,
    verdict: Verdict,
    reason: String,
}

impl Check {
    /// Holds a measurement to a figure, given exactly as printed. Text that is not a number fails.
    pub fn figure(
        name: impl Into<String>,
        printed: &str,
        measured: f64,
        tolerance: Tolerance,
    ) -> Self {
        let bound = Bound::Near(printed.parse().unwrap_or(f64::NAN), tolerance);
        Self::claim(name, measured, bound).printed_as(printed)
    }

    /// Holds a measurement to a claim made in words.
    pub fn claim(name: impl Into<String>, measured: f64, bound: Bound) -> Self {
        Self {
            name: name.into(),
            printed: None,
            measured,
            published: bound,
            correction: None,
            fallback: None,
        }
    }

    /// Gives the figure that stands in print for a claim, such as an error at round-off level.
    #[must_use]
    pub fn printed_as(self, printed: &str) -> Self {
        Self { printed: Some(printed.into()), ..self }
    }

    /// Says that the figure is a misprint for `corrected`, to which the same tolerance applies.
    #[must_use]
    pub fn or_misprint_for(self, corrected: f64, reason: impl Into<String>) -> Self {
        let bound = match self.published {
            Bound::Near(_, tolerance) => Bound::Near(corrected, tolerance),
            _ => Bound::Near(corrected, Tolerance::Absolute(0.0)),
        };
        self.or(bound, Verdict::Erratum, reason.into())
    }

    /// Says that the measurement was made with a misstated parameter corrected.
    #[must_use]
    pub fn after_correction(self, reason: impl Into<String>) -> Self {
        Self { correction: Some(reason.into()), ..self }
    }

    /// Says what a measurement that misses the published figure must meet instead, and why.
    #[must_use]
    pub fn or_differs(self, bound: Bound, reason: impl Into<String>) -> Self {
        self.or(bound, Verdict::Differs, reason.into())
    }

    fn or(self, bound: Bound, verdict: Verdict, reason: String) -> Self {
        Self { fallback: Some(Fallback { bound, verdict, reason }), ..self }
    }

    /// What was measured, and where.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The figure exactly as printed, if there is one.
    pub fn printed(&self) -> Option<&str> {
        self.printed.as_deref()
    }

    /// The measurement.
    pub fn measured(&self) -> f64 {
        self.measured
    }

    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        match self.applied_fallback() {
            _ if !self.bound().admits(self.measured) => Verdict::Failed,
            _ if !self.bound().is_strict() => Verdict::Differs,
            Some(fallback) => fallback.verdict,
            None if self.correction.is_some() => Verdict::Erratum,
            None => Verdict::Reproduced,
        }
    }

    /// Why the verdict is [`Verdict::Erratum`] or [`Verdict::Differs`].
    pub fn reason(&self) -> Option<&str> {
        match (self.verdict(), self.applied_fallback()) {
            (Verdict::Reproduced | Verdict::Failed, _) => None,
            (verdict, Some(fallback)) if fallback.verdict == verdict => Some(&fallback.reason),
            (Verdict::Erratum, _) => self.correction.as_deref(),
            (Verdict::Differs, _) => Some(TOO_LOOSE),
        }
    }

    /// What the measurement was held to, in words.
    pub fn tolerance(&self) -> String {
        let printed = self.printed().and_then(|text| text.parse().ok());
        match self.bound() {
            Bound::Near(target, tolerance) if Some(target) == printed => tolerance.to_string(),
            bound => bound.to_string(),
        }
    }

    fn bound(&self) -> Bound {
        self.applied_fallback().map_or(self.published, |fallback| fallback.bound)
    }

    fn applied_fallback(&self) -> Option<&Fallback> {
        let is_met = self.published.admits(self.measured);
        self.fallback.as_ref().filter(|_| !is_met)
    }
}
