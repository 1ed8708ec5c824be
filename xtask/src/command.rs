//! Running the `lapwing` command on its own examples, as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use serde::Deserialize;

use crate::files::{target_directory, workspace_root, write_file};
use crate::study::StudyError;

/// Names a built command. Without it, a release build is made.
const OVERRIDE: &str = "LAPWING_COMMAND";

/// The part of `convergence.json` that the studies read.
#[derive(Debug, Deserialize)]
pub(crate) struct Convergence {
    pub(crate) design_order: f64,
    pub(crate) grids: Vec<Level>,
    pub(crate) quantities: Vec<Quantity>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Level {
    pub(crate) folder: String,
    pub(crate) spacing: f64,
    pub(crate) points: usize,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Quantity {
    pub(crate) name: String,
    pub(crate) values: Vec<Option<f64>>,
    pub(crate) value: f64,
    pub(crate) error_bar: f64,
    pub(crate) order: Option<f64>,
}

fn output_of(command: &mut Command) -> Result<String, StudyError> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The command, built once.
pub(crate) fn build() -> Result<PathBuf, StudyError> {
    static PROGRAM: OnceLock<Result<PathBuf, String>> = OnceLock::new();
    Ok(PROGRAM.get_or_init(|| release(&[]).map_err(|error| error.to_string())).clone()?)
}

/// The command with its feature `mpi`, in the place of the other.
pub(crate) fn build_with_mpi() -> Result<PathBuf, StudyError> {
    release(&["--features", "mpi"])
}

fn release(options: &[&str]) -> Result<PathBuf, StudyError> {
    if let Some(given) = std::env::var_os(OVERRIDE) {
        return Ok(given.into());
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "lapwing"]).args(options);
    output_of(cargo.current_dir(workspace_root()))?;
    Ok(target_directory().join("release/lapwing"))
}

/// The case file of an example.
pub(crate) fn example(name: &str) -> Result<String, StudyError> {
    output_of(Command::new(build()?).args(["new", name]))
}

/// Runs an example on one thread, with these first arguments and these keys changed. Returns the
/// folder of its results, which is named after `label`.
pub(crate) fn solve(
    label: &str,
    example: &str,
    arguments: &[&str],
    changes: &[String],
) -> Result<PathBuf, StudyError> {
    solve_case(label, example, &self::example(example)?, arguments, changes)
}

/// As [`solve`], for the text of a case and the stem of its file.
pub(crate) fn solve_case(
    label: &str,
    stem: &str,
    text: &str,
    arguments: &[&str],
    changes: &[String],
) -> Result<PathBuf, StudyError> {
    let name: String = label.split(|sign: char| !sign.is_alphanumeric()).collect();
    let folder = target_directory().join("verify/flows").join(name);
    let case = folder.join(format!("{stem}.toml"));
    write_file(&case, text)?;
    let mut command = Command::new(build()?);
    command.args(arguments).arg(case).arg("--out").arg(&folder);
    command.args(["--overwrite", "--quiet", "--threads=1", "--set=output.fields=false"]);
    output_of(command.args(changes.iter().map(|change| format!("--set={change}"))))?;
    Ok(folder)
}

impl Convergence {
    pub(crate) fn read(folder: &Path) -> Result<Self, StudyError> {
        Ok(serde_json::from_str(&std::fs::read_to_string(folder.join("convergence.json"))?)?)
    }

    pub(crate) fn quantity(&self, name: &str) -> Result<&Quantity, StudyError> {
        let found = self.quantities.iter().find(|quantity| quantity.name == name);
        found.ok_or_else(|| format!("converge did not report {name}").into())
    }
}

/// A column of the file of a line.
pub(crate) fn along(folder: &Path, line: &str, name: &str) -> Result<Vec<f64>, StudyError> {
    column(&folder.join(format!("line_{line}.csv")), name)
}

pub(crate) fn column(file: &Path, name: &str) -> Result<Vec<f64>, StudyError> {
    let text = std::fs::read_to_string(file)?;
    let mut rows = text.lines().map(|row| row.split(','));
    let place = rows.next().and_then(|mut header| header.position(|title| title == name));
    let place = place.ok_or_else(|| format!("{} has no column {name}", file.display()))?;
    rows.map(|mut row| Ok(row.nth(place).unwrap_or_default().parse()?)).collect()
}
