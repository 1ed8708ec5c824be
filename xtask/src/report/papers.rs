//! The studies grouped by paper, and the rates that each paper reports.

use validate::{Check, Kind};

use super::Outcome;

/// A paper, and the crate that implements it.
pub(super) struct Source {
    key: &'static str,
    pub(super) authors: &'static str,
    pub(super) title: &'static str,
    pub(super) method: &'static str,
}

const SOURCES: [Source; 4] = [
    Source {
        key: "strikwerda",
        authors: "Strikwerda and Scarbnick",
        title: "A domain decomposition method for incompressible viscous flow",
        method: "stokes-sor",
    },
    Source {
        key: "henshaw",
        authors: "Henshaw and Petersson",
        title: "A split-step scheme for the incompressible Navier-Stokes equations",
        method: "splitstep",
    },
    Source {
        key: "christov",
        authors: "Christov, Marinova and Marinov",
        title: "Fully implicit implementation of boundary conditions in operator-splitting methods \
                for steady incompressible Navier-Stokes equations",
        method: "opsplit-adi",
    },
    Source {
        key: "sidilkover",
        authors: "Sidilkover and Ascher",
        title: "A multigrid solver for the steady state Navier-Stokes equations using the \
                pressure-Poisson formulation",
        method: "ppe-multigrid",
    },
];

/// The studies whose ids start with one key.
pub(super) struct Paper<'a> {
    pub(super) key: &'static str,
    /// The benchmarks have none.
    pub(super) source: Option<&'static Source>,
    pub(super) outcomes: &'a [Outcome],
}

pub(super) const RATE_COLUMNS: [&str; 4] =
    ["Quantity", "Reported rate", "Measured rate", "Verdict"];

pub(super) fn papers(outcomes: &[Outcome]) -> impl Iterator<Item = Paper<'_>> {
    outcomes.chunk_by(|a, b| a.study.source() == b.study.source()).map(|outcomes| {
        let key = outcomes[0].study.source();
        Paper { key, source: SOURCES.iter().find(|source| source.key == key), outcomes }
    })
}

impl Paper<'_> {
    pub(super) fn heading(&self) -> String {
        let with_crate = |source: &Source| format!("{} ({})", source.authors, source.method);
        self.source.map_or(self.key.into(), with_crate)
    }

    /// Every rate that the paper prints or claims, with the id of its study.
    pub(super) fn rates(&self) -> Vec<(&'static str, &Check)> {
        let all = self.outcomes.iter().flat_map(|Outcome { study, findings }| {
            findings.checks().map(|check| (study.id, check))
        });
        all.filter(|(_, check)| check.is_rate() && check.kind() != Kind::Own).collect()
    }
}
