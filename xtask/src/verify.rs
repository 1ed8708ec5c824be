//! `cargo xtask verify`: choosing the studies, running them, and reporting.

use std::io::Write;
use std::panic::catch_unwind;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use validate::{Bound, Check, Judgement, Kind};

use crate::files::{target_directory, write_file};
pub use crate::report::Pages;
use crate::report::{self, Outcome};
use crate::study::{Depth, Findings, Study, Table};
use crate::{Error, benchmarks};

/// The arguments of `verify`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Arguments {
    /// Run only the studies whose id contains this word.
    pub word: Option<String>,
    /// Use the coarser grids only.
    #[arg(long)]
    pub quick: bool,
    /// Run the field's benchmarks and our longer studies, in place of the papers'.
    #[arg(long)]
    pub benchmarks: bool,
    /// List the studies and run nothing.
    #[arg(long)]
    pub list: bool,
    /// Also write every check to this file.
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write the HTML report here, and not to target/verify/report.html.
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Check or write the manual's counts of verdicts.
    #[arg(long, conflicts_with_all = ["word", "quick", "benchmarks"])]
    pub pages: Option<Pages>,
}

/// Runs the chosen studies, and gives the exit code 1 if any check failed.
///
/// # Errors
/// If no study is chosen, a report cannot be written, or a page is stale.
pub fn run(arguments: &Arguments, all: &[Study], out: &mut impl Write) -> Result<ExitCode, Error> {
    let studies = choose(arguments, all)?;
    if arguments.list {
        let width = studies.iter().map(|study| study.id.len()).max().unwrap_or(0);
        for study in studies {
            writeln!(out, "{:width$}  {}", study.id, study.title)?;
        }
        return Ok(ExitCode::SUCCESS);
    }
    // A path that cannot be written is found out before the work, not after it.
    let html = arguments.html.clone().unwrap_or(target_directory().join("verify/report.html"));
    arguments.json.iter().chain([&html]).try_for_each(|path| write_file(path, ""))?;

    let depth = if arguments.quick { Depth::Quick } else { Depth::Full };
    let start = Instant::now();
    let outcomes = run_all(&studies, depth);
    let seconds = start.elapsed().as_secs_f64();
    if let Some(path) = &arguments.json {
        write_file(path, &report::json(&outcomes)?)?;
    }
    write_file(&html, &report::html(&outcomes, depth))?;
    report::terminal(&outcomes, depth, out)?;
    let checks = || report::checks(&outcomes);
    let failed = checks().filter(|check| check.judgement() == Judgement::Failed).count();
    let all = checks().count();
    writeln!(out, "{failed} failed of {all} checks, in {seconds:.1} s. The report, with plots:")?;
    writeln!(out, "{}", html.display())?;
    arguments.pages.map_or(Ok(()), |pages| pages.apply(&outcomes))?;
    Ok(if failed > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// The papers by default; the benchmarks if asked for, by the flag or by a word that only they have.
fn choose(arguments: &Arguments, all: &[Study]) -> Result<Vec<Study>, Error> {
    let word = arguments.word.as_deref().unwrap_or_default().to_lowercase();
    let (benchmarks, papers): (Vec<Study>, Vec<Study>) =
        all.iter().filter(|study| study.id.contains(&word)).partition(|study| study.is_benchmark());
    let mut chosen = if arguments.benchmarks || papers.is_empty() { benchmarks } else { papers };
    if chosen.is_empty() {
        let offered = all.iter().filter(|study| study.is_benchmark() || !arguments.benchmarks);
        return Err(Error::UnknownStudy { word, known: offered.map(|study| study.id).collect() });
    }
    let is_quick = |study: &Study| !benchmarks::SLOW.contains(&study.id);
    if arguments.quick && chosen.iter().any(is_quick) {
        chosen.retain(is_quick);
    }
    Ok(chosen)
}

fn run_all(studies: &[Study], depth: Depth) -> Vec<Outcome> {
    let style =
        ProgressStyle::with_template("{spinner} {bar:30} {pos}/{len} studies, {elapsed} {msg}");
    let bar = ProgressBar::new(studies.len() as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(200));
    let run = |&study: &Study| {
        bar.set_message(study.id);
        let findings = findings(study, depth);
        bar.inc(1);
        Outcome { study, findings }
    };
    let outcomes = studies.par_iter().with_max_len(1).map(run).collect();
    bar.finish_and_clear();
    outcomes
}

/// What a study owes its reader, and has left out.
fn omission(study: Study, findings: &Findings) -> Option<String> {
    if findings.checks().next().is_none() {
        return Some("it checked nothing".into());
    }
    findings.checks().find_map(|check| match (check.kind(), check.judgement()) {
        (Kind::Claim, _) if check.claimed().is_none() => {
            Some(format!("\"{}\" does not say what is claimed", check.name()))
        }
        (Kind::Figure, Judgement::Differs)
            if check.evidence().is_none() && !study.is_benchmark() =>
        {
            Some(format!("\"{}\" differs, and no experiment supports a reason", check.name()))
        }
        _ => None,
    })
}

/// A study that gives an error, panics or has an [`omission`] becomes one failed check.
fn findings(study: Study, depth: Depth) -> Findings {
    let cause = match catch_unwind(|| (study.run)(depth)) {
        Ok(Ok(findings)) => match omission(study, &findings) {
            Some(cause) => cause,
            None => return findings,
        },
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it panicked".to_owned(),
    };
    let check =
        Check::own(format!("the study did not finish ({cause})"), f64::NAN, Bound::AtLeast(0.0));
    Findings::of([Table::of_checks(study.title, [check])])
}
