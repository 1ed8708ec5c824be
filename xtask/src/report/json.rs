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
    published: Option<f64>,
    /// JSON has no NaN, so one is written as `null`.
    measured: f64,
    tolerance: String,
    verdict: String,
    reason: Option<&'a str>,
}

pub(crate) fn json(outcomes: &[Outcome]) -> Result<String, Error> {
    let mut checks = Vec::new();
    for Outcome { study, findings } in outcomes {
        checks.extend(findings.checks().map(|check| Entry {
            study: study.id,
            name: check.name(),
            published: check.printed().and_then(|printed| printed.parse().ok()),
            measured: check.measured(),
            tolerance: check.tolerance(),
            verdict: check.verdict().to_string(),
            reason: check.reason(),
        }));
    }
    Ok(serde_json::to_string_pretty(&Report { checks })? + "\n")
}
