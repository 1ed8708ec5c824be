//! The command line.

use std::path::PathBuf;

use lapwing::{Mode, Plan};

/// Solves laminar flow from a short case file, with no meshing step.
#[derive(Debug, clap::Parser)]
#[command(
    version,
    after_help = "To begin:\n  lapwing new cylinder > cylinder.toml\n  lapwing run cylinder.toml"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Show what the solvers do; twice for every iteration
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub(crate) verbose: u8,
    /// Work alone, though the environment is that of one of several ranks or tasks
    #[arg(long, global = true)]
    pub(crate) no_mpi: bool,
}

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Print a commented example case; without a name, list them
    New {
        /// The example
        name: Option<String>,
    },
    /// Validate a case, build and draw its grids, and estimate the memory
    Check(Target),
    /// Solve a case, and write its results
    Run(RunOptions),
    /// Solve a case on three grids, and give each probe and force an error bar
    Converge(ConvergeOptions),
}

/// A case, and where its files go.
#[derive(Debug, clap::Args)]
pub(crate) struct Target {
    /// The case file
    pub(crate) case: PathBuf,
    /// The folder for the results [default: the case's name plus .out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Change one key of the case, such as fluid.viscosity=0.01
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub(crate) set: Vec<(String, String)>,
    /// The number of threads; results do not depend on it [default: the cores, shared among the ranks]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct RunOptions {
    #[command(flatten)]
    pub(crate) target: Target,
    /// Go on from the checkpoint in the folder
    #[arg(long)]
    resume: bool,
    /// Remove the results of an earlier run, and nothing else
    #[arg(long, conflicts_with = "resume")]
    overwrite: bool,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct ConvergeOptions {
    #[command(flatten)]
    pub(crate) run: RunOptions,
    /// Refine until every bar is within this fraction of its value, such as 0.1%
    #[arg(long = "target", value_name = "FRACTION", value_parser = fraction)]
    fraction: Option<f64>,
    /// The most grids to try for the target
    #[arg(long, value_name = "N", default_value_t = 7, requires = "fraction")]
    #[arg(value_parser = clap::value_parser!(u8).range(3..=40))]
    max_grids: u8,
    /// How many times finer each grid is than the last [default: √2]
    #[arg(long, value_name = "R", value_parser = ratio)]
    ratio: Option<f64>,
}

#[derive(Debug, thiserror::Error)]
enum BadValue {
    #[error("give KEY=VALUE, such as fluid.viscosity=0.01")]
    Assignment,
    #[error("give a fraction between 0 and 1, such as 0.1% or 0.001")]
    Fraction,
    #[error("give a number from 1.2 to 4")]
    Ratio,
}

fn assignment(text: &str) -> Result<(String, String), BadValue> {
    let (key, value) = text.split_once('=').ok_or(BadValue::Assignment)?;
    Ok((key.to_owned(), value.to_owned()))
}

fn fraction(text: &str) -> Result<f64, BadValue> {
    let (digits, unit) = text.trim().strip_suffix('%').map_or((text, 1.0), |digits| (digits, 0.01));
    let fraction = digits.trim().parse().map(|number: f64| unit * number);
    fraction.ok().filter(|&fraction| fraction > 0.0 && fraction < 1.0).ok_or(BadValue::Fraction)
}

fn ratio(text: &str) -> Result<f64, BadValue> {
    text.parse().ok().filter(|ratio| (1.2..=4.0).contains(ratio)).ok_or(BadValue::Ratio)
}

impl ConvergeOptions {
    pub(crate) fn plan(&self) -> Plan {
        let plan = Plan::default().with_max_grids(self.max_grids.into());
        let plan = self.ratio.map_or(plan, |ratio| plan.with_ratio(ratio));
        self.fraction.map_or(plan, |target| plan.with_target(target))
    }
}

impl Target {
    pub(crate) fn folder(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let mut name = self.case.file_stem().unwrap_or_default().to_owned();
            name.push(".out");
            name.into()
        })
    }
}

impl RunOptions {
    pub(crate) fn mode(&self) -> Mode {
        match (self.resume, self.overwrite) {
            (true, _) => Mode::Resume,
            (_, true) => Mode::Overwrite,
            _ => Mode::Fresh,
        }
    }
}
