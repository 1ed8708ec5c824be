//! The counts of verdicts in the manual, which stand between two marks on a page.

use validate::Kind;

use super::Outcome;
use super::outcome::{heading, tally_in_words};
use super::papers::papers;
use crate::Error;
use crate::files::{workspace_root, write_file};

const MARKS: [&str; 2] =
    ["<!-- Written by `cargo xtask verify --pages write` -->\n", "<!-- End -->"];

/// What to do with the manual's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Pages {
    /// Fail if they are stale.
    Check,
    /// Replace them.
    Write,
}

impl Pages {
    pub(crate) fn apply(self, outcomes: &[Outcome]) -> Result<(), Error> {
        let by_paper = papers(outcomes).map(|paper| {
            row(paper.source.map_or(paper.key, |source| source.authors), paper.outcomes)
        });
        let by_study = outcomes
            .chunks(1)
            .map(|one| row(&format!("`{}`: {}", one[0].study.id, one[0].study.title), one));
        let total = [row("All", outcomes)];
        self.keep("README.md", &table("Paper", by_paper.chain(total.clone())))?;
        self.keep("docs/verification.md", &table("Study", by_study.chain(total)))
    }

    fn keep(self, page: &str, table: &str) -> Result<(), Error> {
        let path = workspace_root().join(page);
        let text = std::fs::read_to_string(&path)
            .map_err(|source| Error::File { path: path.clone(), source })?;
        let text = text.replace("\r\n", "\n");
        match (renewed(&text, table), self) {
            (Some(new), _) if new == text => Ok(()),
            (Some(new), Self::Write) => write_file(&path, &new),
            (Some(_), Self::Check) => Err(Error::Stale { path }),
            (None, _) => Err(Error::Unmarked { path, marks: MARKS }),
        }
    }
}

fn row(title: &str, outcomes: &[Outcome]) -> String {
    let cell = |&kind: &Kind| format!(" {} |", tally_in_words(outcomes, kind));
    format!("| {title} |{}\n", Kind::ALL.iter().map(cell).collect::<String>())
}

fn table(title: &str, rows: impl Iterator<Item = String>) -> String {
    let kinds: String = Kind::ALL.iter().map(|&kind| format!(" {} |", heading(kind))).collect();
    let rule = "---|".repeat(1 + Kind::ALL.len());
    format!("| {title} |{kinds}\n|{rule}\n{}", rows.collect::<String>())
}

fn renewed(text: &str, table: &str) -> Option<String> {
    let [start, end] = MARKS;
    let (before, rest) = text.split_once(start)?;
    Some(format!("{before}{start}\n{table}\n{end}{}", rest.split_once(end)?.1))
}
