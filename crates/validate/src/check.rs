//! A measurement beside what was published, and the judgement that it earns.

use crate::{Bound, Judgement, Kind, Tolerance, Verdict};

const TOO_LOOSE: &str = "it is held to worse than a factor of 1.5, or a rate to worse than ±0.3";
const UNPROVED: &str = "the run does not prove the erratum";
const UNSUPPORTED: &str = "the experiment does not support the reason for the difference";
const AS_PRINTED: &str = "the result as printed";

/// One measurement, held to one published figure or claim.
///
/// ```
/// use validate::{Check, Judgement, Tolerance};
///
/// let check = Check::figure("drag", "5.58", 5.579, Tolerance::Relative(1e-3));
/// assert_eq!(check.judgement(), Judgement::Reproduced);
/// // An erratum needs the run as printed, which must miss.
/// assert_eq!(check.clone().corrected_from(6.2, "a sign").judgement(), Judgement::Erratum);
/// assert_eq!(check.after_choosing("the channel's length").judgement(), Judgement::Inferred);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    name: String,
    kind: Kind,
    /// The figure as printed, or the claim in a few words.
    reported: Option<String>,
    is_rate: bool,
    measured: f64,
    /// Absent if the figure is incomparable.
    published: Option<Bound>,
    choice: Option<String>,
    /// Its evidence is the paper as printed, which must miss.
    erratum: Option<Explanation>,
    fallback: Option<Fallback>,
}

#[derive(Clone, Debug, PartialEq)]
struct Explanation {
    reason: String,
    evidence: Option<Box<Check>>,
}

/// How a measurement that misses the published bound is judged instead.
#[derive(Clone, Debug, PartialEq)]
struct Fallback {
    bound: Option<Bound>,
    judgement: Judgement,
    explanation: Explanation,
}

impl Explanation {
    fn new(reason: impl Into<String>, evidence: Option<Check>) -> Self {
        Self { reason: reason.into(), evidence: evidence.map(Box::new) }
    }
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

    /// Holds a measurement to a claim made in words. [`Self::stating`] gives the words.
    pub fn claim(name: impl Into<String>, measured: f64, bound: Bound) -> Self {
        Self {
            name: name.into(),
            kind: Kind::Claim,
            reported: None,
            is_rate: matches!(bound, Bound::Near(_, Tolerance::Rate(_))),
            measured,
            published: Some(bound),
            choice: None,
            erratum: None,
            fallback: None,
        }
    }

    /// Holds a measurement to a bound that no paper states.
    pub fn own(name: impl Into<String>, measured: f64, bound: Bound) -> Self {
        Self { kind: Kind::Own, ..Self::claim(name, measured, bound) }
    }

    /// Shows a measurement beside a figure whose problem the paper does not define. It is held to
    /// nothing but being finite.
    pub fn incomparable(
        name: impl Into<String>,
        printed: &str,
        measured: f64,
        reason: impl Into<String>,
    ) -> Self {
        let figure = Self::figure(name, printed, measured, Tolerance::Absolute(0.0));
        let explanation = Explanation::new(reason, None);
        Self { published: None, ..figure }.or(None, Judgement::Incomparable, explanation)
    }

    /// Gives the figure that stands in print for a claim, such as an error at round-off level.
    #[must_use]
    pub fn printed_as(self, printed: &str) -> Self {
        Self { kind: Kind::Figure, reported: Some(printed.into()), ..self }
    }

    /// Says in a few words what the paper claims.
    #[must_use]
    pub fn stating(self, claimed: impl Into<String>) -> Self {
        Self { kind: Kind::Claim, reported: Some(claimed.into()), ..self }
    }

    /// Says that this is a rate of convergence. A [`Tolerance::Rate`] says so by itself.
    #[must_use]
    pub fn of_rate(self) -> Self {
        Self { is_rate: true, ..self }
    }

    /// Says what was chosen that the paper leaves out or misstates. Agreement is then
    /// [`Judgement::Inferred`].
    #[must_use]
    pub fn after_choosing(self, choice: impl Into<String>) -> Self {
        Self { choice: Some(choice.into()), ..self }
    }

    /// Says that the measurement was made with a misstated parameter corrected. Without the proof
    /// of [`Self::corrected_from`], that is [a choice](Self::after_choosing).
    #[must_use]
    pub fn after_correction(self, reason: impl Into<String>) -> Self {
        self.after_choosing(reason)
    }

    /// Says that the measurement was made with a misprint corrected, and what it is without the
    /// correction. If both agree with the paper there is no erratum, and the latter stands, unless the
    /// measurement already rests on [a choice](Self::after_choosing).
    #[must_use]
    pub fn corrected_from(self, as_printed: f64, reason: impl Into<String>) -> Self {
        let uncorrected = self.as_printed(as_printed);
        if self.choice.is_none() && self.agrees() && uncorrected.agrees() {
            return Self { measured: as_printed, ..self };
        }
        self.despite(uncorrected, reason)
    }

    /// Says that the measurement was made with a misprint corrected, where the print cannot be run.
    /// `contradiction` is a check that the print would pass if it were right, and it must miss.
    #[must_use]
    pub fn despite(self, contradiction: Self, reason: impl Into<String>) -> Self {
        Self { erratum: Some(Explanation::new(reason, Some(contradiction))), ..self }
    }

    /// Says that the figure is a misprint for `corrected`, to which the same tolerance applies.
    #[must_use]
    pub fn or_misprint_for(self, corrected: f64, reason: impl Into<String>) -> Self {
        let bound = match self.published {
            Some(Bound::Near(_, tolerance)) => Bound::Near(corrected, tolerance),
            _ => Bound::Near(corrected, Tolerance::Absolute(0.0)),
        };
        let explanation = Explanation::new(reason, Some(self.as_printed(self.measured)));
        self.or(Some(bound), Judgement::Erratum, explanation)
    }

    /// Says what a measurement that misses the published figure must meet instead, and why.
    #[must_use]
    pub fn or_differs(self, bound: Bound, reason: impl Into<String>) -> Self {
        self.or(Some(bound), Judgement::Differs, Explanation::new(reason, None))
    }

    /// Says why a measurement may miss the published figure. The miss is [`Judgement::Differs`] if
    /// the `experiment` that tests this reason passes, and otherwise a failure.
    #[must_use]
    pub fn or_explained_by(self, experiment: Self, reason: impl Into<String>) -> Self {
        self.or(None, Judgement::Differs, Explanation::new(reason, Some(experiment)))
    }

    fn or(self, bound: Option<Bound>, judgement: Judgement, explanation: Explanation) -> Self {
        Self { fallback: Some(Fallback { bound, judgement, explanation }), ..self }
    }

    fn as_printed(&self, measured: f64) -> Self {
        let name = AS_PRINTED.into();
        Self { name, measured, choice: None, erratum: None, fallback: None, ..self.clone() }
    }

    /// What was measured, and where.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whose statement it tests.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The figure exactly as printed, if there is one.
    pub fn printed(&self) -> Option<&str> {
        self.reported.as_deref().filter(|_| self.kind == Kind::Figure)
    }

    /// What the paper claims, if that was [stated](Self::stating).
    pub fn claimed(&self) -> Option<&str> {
        self.reported.as_deref().filter(|_| self.kind == Kind::Claim)
    }

    /// Whether it is a rate of convergence.
    pub fn is_rate(&self) -> bool {
        self.is_rate
    }

    /// The measurement.
    pub fn measured(&self) -> f64 {
        self.measured
    }

    /// The judgement.
    pub fn judgement(&self) -> Judgement {
        self.judge().0
    }

    /// The judgement, reduced to four classes.
    pub fn verdict(&self) -> Verdict {
        self.judgement().into()
    }

    /// The correction, the choice or the explanation behind the judgement.
    pub fn reason(&self) -> Option<&str> {
        self.judge().1
    }

    /// The run as printed that proves an erratum, or the experiment that explains a difference.
    pub fn evidence(&self) -> Option<&Self> {
        let explanation = self.applied_fallback().map(|fallback| &fallback.explanation);
        explanation.or(self.erratum.as_ref())?.evidence.as_deref()
    }

    /// What the measurement was held to, in words.
    pub fn tolerance(&self) -> String {
        let printed = self.printed().and_then(|text| text.parse().ok());
        match self.applied_fallback().and_then(|fallback| fallback.bound).or(self.published) {
            Some(Bound::Near(target, tolerance)) if Some(target) == printed => {
                tolerance.to_string()
            }
            Some(bound) => bound.to_string(),
            None => "nothing".into(),
        }
    }

    fn agrees(&self) -> bool {
        self.published.is_some_and(|bound| bound.admits(self.measured))
    }

    /// Whether any measurement could agree.
    fn has_target(&self) -> bool {
        self.published
            .is_some_and(|bound| !matches!(bound, Bound::Near(target, _) if target.is_nan()))
    }

    fn applied_fallback(&self) -> Option<&Fallback> {
        self.fallback.as_ref().filter(|_| !self.agrees())
    }

    fn judge(&self) -> (Judgement, Option<&str>) {
        // A NaN misses every bound, but proves nothing.
        let misses =
            |check: &Self| check.measured.is_finite() && check.has_target() && !check.agrees();
        let proof = self.erratum.as_ref().and_then(|erratum| erratum.evidence.as_deref());
        if self.choice.is_none() && self.agrees() && proof.is_some_and(|proof| !misses(proof)) {
            return (Judgement::Failed, Some(UNPROVED));
        }
        match (self.applied_fallback(), &self.choice, &self.erratum) {
            _ if !self.measured.is_finite() => (Judgement::Failed, None),
            _ if self.published.is_some() && !self.has_target() => (Judgement::Failed, None),
            (Some(fallback), ..) => fallback.judge(self.measured),
            _ if !self.agrees() => (Judgement::Failed, None),
            _ if self.kind != Kind::Own && !self.published.is_some_and(Bound::is_strict) => {
                (Judgement::Differs, Some(TOO_LOOSE))
            }
            (None, Some(choice), _) => (Judgement::Inferred, Some(choice)),
            (None, None, Some(erratum)) => (Judgement::Erratum, Some(&erratum.reason)),
            (None, None, None) => (Judgement::Reproduced, None),
        }
    }
}

impl Fallback {
    fn judge(&self, measured: f64) -> (Judgement, Option<&str>) {
        let Explanation { reason, evidence } = &self.explanation;
        match (self.judgement, self.bound, evidence) {
            (_, Some(bound), _) if !bound.admits(measured) => (Judgement::Failed, None),
            (Judgement::Erratum, Some(bound), _) if !bound.is_strict() => {
                (Judgement::Differs, Some(TOO_LOOSE))
            }
            (Judgement::Differs, _, Some(experiment)) if !experiment.agrees() => {
                (Judgement::Failed, Some(UNSUPPORTED))
            }
            _ => (self.judgement, Some(reason)),
        }
    }
}
