//! `cargo xtask bench --peers`: our speed beside that of other solvers, and as the work grows.

mod cluster;
mod flows;
mod freefem;
mod kernels;
mod openfoam;
mod ours;
mod page;
mod poisson;
mod process;
mod race;
mod rung;
mod scaling;
mod step;

use std::io::Write;
use std::process::ExitCode;

use clap::ValueEnum;

use super::hardware;
use crate::Error;
use crate::files::{workspace_root, write_file};
use crate::study::StudyError;
use flows::Flow;
use page::Page;
pub use poisson::Dimension;
pub(super) use process::word;

/// One comparison, which has a page of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Part {
    /// The cavity at Re 1000, to a given accuracy.
    Cavity,
    /// The steady cylinder, to a given accuracy.
    #[value(name = "dfg-2d1")]
    Dfg2d1,
    /// The cost of a step behind a cylinder.
    #[value(name = "dfg-2d2")]
    Dfg2d2,
    /// The cylinder in a stream that rises and falls, to a given accuracy.
    #[value(name = "dfg-2d3")]
    Dfg2d3,
    /// Poisson's equation by multigrid.
    Poisson,
    /// Stencil kernels, beside the bandwidth of memory.
    Kernels,
    /// Two threads against one.
    Threads,
    /// The cost per point on ten times the points.
    Growth,
    /// Ranks of MPI against one process.
    Ranks,
}

/// Work that runs in a process of its own. A child is charged with its parent's peak memory, so the
/// parent has to stay small.
#[derive(Clone, Copy, Debug, clap::Subcommand)]
#[allow(missing_docs, reason = "only `bench` asks for them")]
pub enum Probe {
    Poisson { dimension: Dimension },
    Kernels,
}

impl Part {
    fn measure(self) -> Result<Page, StudyError> {
        match self {
            Self::Cavity => race::run(Flow::Cavity),
            Self::Dfg2d1 => race::run(Flow::SteadyCylinder),
            Self::Dfg2d2 => step::run(),
            Self::Dfg2d3 => race::run(Flow::SurgingCylinder),
            Self::Poisson => poisson::run(),
            Self::Kernels => kernels::run(),
            Self::Threads => scaling::threads(),
            Self::Growth => scaling::growth(),
            Self::Ranks => cluster::run(),
        }
    }
}

impl Probe {
    /// Does the work on one thread, and prints what it measured.
    ///
    /// # Errors
    /// If the work fails.
    pub fn run(self, out: &mut impl Write) -> Result<ExitCode, Error> {
        let work = || match self {
            Self::Poisson { dimension } => poisson::probe(dimension),
            Self::Kernels => kernels::probe(),
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let printed = pool.map_err(StudyError::from).and_then(|pool| pool.install(work));
        let part = format!("{self:?}");
        writeln!(out, "{}", printed.map_err(|cause| Error::Measurement { part, cause })?)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Measures these parts, and replaces their pages.
pub(super) fn run(parts: &[Part], out: &mut impl Write) -> Result<ExitCode, Error> {
    for &part in parts {
        let name = word(part);
        let failure = |cause| Error::Measurement { part: name.clone(), cause };
        let Page { title, body, chart } = part.measure().map_err(failure)?;
        let mut text = format!(
            "# {title}\n\nWritten by `cargo xtask bench --peers {name}` on {}.\n\n{body}",
            hardware::describe()
        );
        let path = workspace_root().join("bench-results/peers").join(&name);
        if let Some(chart) = chart {
            write_file(&path.with_extension("svg"), &chart.svg())?;
            text += &format!("\n![{title}]({name}.svg)\n");
        }
        write_file(&path.with_extension("md"), &text)?;
        writeln!(out, "{text}")?;
    }
    Ok(ExitCode::SUCCESS)
}
