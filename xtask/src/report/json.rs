//! Every check, for programs to read.

use serde::Serialize;

use super::Outcome;
use crate::Error;

#[derive(Serialize)]
struct Report<'a> {
    checks: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    study: &'a str,
    name: &'a str,
    kind: String,
    /// The lower end, if a range is printed.
    published: Option<f64>,
    claimed: Option<&'a str>,
    /// JSON has no NaN, so one is written as `null`.
    measured: f64,
    tolerance: String,
    verdict: String,
    reason: Option<&'a str>,
    evidence: Option<Evidence<'a>>,
}

#[derive(Serialize)]
struct Evidence<'a> {
    name: &'a str,
    measured: f64,
    tolerance: String,
}

pub(crate) fn json(outcomes: &[Outcome]) -> Result<String, Error> {
    let mut checks = Vec::new();
    for Outcome { study, findings } in outcomes {
        checks.extend(findings.checks().map(|check| Entry {
            study: study.id,
            name: check.name(),
            kind: check.kind().to_string(),
            claimed: check.claimed(),
            published: check.printed().and_then(|printed| printed.split(' ').next()?.parse().ok()),
            measured: check.measured(),
            tolerance: check.tolerance(),
            verdict: check.judgement().to_string(),
            reason: check.reason(),
            evidence: check.evidence().map(|evidence| Evidence {
                name: evidence.name(),
                measured: evidence.measured(),
                tolerance: evidence.tolerance(),
            }),
        }));
    }
    Ok(serde_json::to_string_pretty(&Report { checks })? + "\n")
}
