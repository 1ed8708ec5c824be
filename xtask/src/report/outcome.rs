//! A study that has been run, and the counts of its verdicts.

use validate::{Check, Judgement, Kind};

use crate::study::{Findings, Study};

pub(crate) struct Outcome {
    pub(crate) study: Study,
    pub(crate) findings: Findings,
}

pub(crate) fn checks(outcomes: &[Outcome]) -> impl Iterator<Item = &Check> {
    outcomes.iter().flat_map(|outcome| outcome.findings.checks())
}

/// The verdicts that checks of one kind have, each with its count.
pub(super) fn tally(outcomes: &[Outcome], kind: Kind) -> Vec<(Judgement, usize)> {
    let count = |&judgement: &Judgement| {
        let is_counted = |check: &&Check| (check.kind(), check.judgement()) == (kind, judgement);
        (judgement, checks(outcomes).filter(is_counted).count())
    };
    Judgement::ALL.iter().map(count).filter(|&(_, count)| count > 0).collect()
}

pub(super) fn tally_in_words(outcomes: &[Outcome], kind: Kind) -> String {
    let words = |(judgement, count)| format!("{count} {judgement}");
    tally(outcomes, kind).into_iter().map(words).collect::<Vec<_>>().join(", ")
}

/// The title of a column of counts.
pub(super) fn heading(kind: Kind) -> &'static str {
    match kind {
        Kind::Figure => "Printed figures",
        Kind::Claim => "Claims in words",
        _ => "Our own checks",
    }
}
