//! Ranks against one process: time, memory and traffic, on a sphere in a duct.

use std::path::PathBuf;
use std::process::Command;

use super::ours::{NO_FILES, Summary};
use super::page::{Page, brief};
use super::process::{Cost, Folder, Peer};
use crate::command;
use crate::study::StudyError;

const CASE: &str = r#"fluid.viscosity = 0.01
domain = { x = [-2, 6], y = [-2, 2], z = [-2, 2], cells = [161, 81, 81] }
boundary = { left.velocity = ["(4 - y^2)*(4 - z^2)/16", 0, 0], right = "outflow" }
body = [{ shape = "sphere", center = [0, 0, 0], radius = 0.5 }]
solve.end_time = 1
output.reference = { speed = 1, length = 1, area = 0.7854 }
"#;
const LARGE: [&str; 2] = ["domain.cells=[253, 127, 127]", "solve.end_time=0.002"];
const STEADY: &str = "solve={ steady = true }";
/// Open MPI's, for any user and any number of cores, with all traffic in this machine's memory.
/// Two ranks are bound to their cores, as they are by default.
const MPIRUN: &str = "--allow-run-as-root --oversubscribe --bind-to core:overload-allowed --mca plm isolated \
    --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";

struct Runner {
    program: PathBuf,
    folder: Folder,
}

impl Runner {
    /// With one thread for each rank, and the solver's iterations in the log.
    fn run(&self, ranks: usize, changes: &[&str]) -> Result<(Cost, Summary), StudyError> {
        let mut command = Command::new("mpirun");
        command
            .args(MPIRUN.split_whitespace())
            .args(["-np", &ranks.to_string()])
            .arg(&self.program);
        command.args(["run", "case.toml", "--out=out", "--overwrite", "--threads=1", "-vv"]);
        let cost =
            self.folder.run(command.args(changes.iter().map(|key| format!("--set={key}"))))?;
        Ok((cost, serde_json::from_str(&self.folder.read("out/summary.json")?)?))
    }

    /// The value of a field on each line of the log that holds a label.
    fn logged(&self, label: &str, field: &str) -> Result<Vec<f64>, StudyError> {
        let value = |line: String| {
            line.split_whitespace()
                .find_map(|word| word.strip_prefix(field)?.strip_prefix('=')?.parse().ok())
        };
        Ok(self.folder.log()?.filter(|line| line.contains(label)).filter_map(value).collect())
    }

    fn speed(&self, name: &str, changes: &[&str]) -> Result<Vec<String>, StudyError> {
        let changes = [&NO_FILES, changes].concat();
        let ((one, alone), (two, shared)) = (self.run(1, &changes)?, self.run(2, &changes)?);
        let (one, two) =
            (one.faster(self.run(1, &changes)?.0), two.faster(self.run(2, &changes)?.0));
        let counts = [
            name.to_owned(),
            alone.points.to_string(),
            format!("{} and {}", alone.steps, shared.steps),
        ];
        Ok([counts, [one.seconds, two.seconds, one.seconds / two.seconds].map(brief)].concat())
    }

    fn memory(&self) -> Result<Vec<String>, StudyError> {
        let ((one, summary), (four, _)) = (self.run(1, &LARGE)?, self.run(4, &LARGE)?);
        let share = format!("{:.1} %", 100.0 * four.bytes / one.bytes);
        Ok(vec![summary.points.to_string(), one.mebibytes(), four.mebibytes(), share])
    }

    /// Of the first rank. A checkpoint may fall into any step, so this is the median one.
    fn traffic(&self, ranks: usize) -> Result<Vec<String>, StudyError> {
        self.run(ranks, &[&NO_FILES[..], &["solve.end_time=0.02"]].concat())?;
        let cycles = self.logged("pressure", "iterations")?;
        let mut row =
            vec![ranks.to_string(), brief(cycles.iter().sum::<f64>() / cycles.len() as f64)];
        for (field, unit) in [("messages", 1.0), ("reductions", 1.0), ("bytes", 1e6)] {
            let totals = self.logged("sent so far", field)?;
            let mut steps: Vec<_> = totals.array_windows().map(|[a, b]| b - a).collect();
            steps.sort_by(f64::total_cmp);
            row.push(
                steps.get(steps.len() / 2).map_or(String::new(), |median| brief(median / unit)),
            );
        }
        Ok(row)
    }
}

pub(super) fn run() -> Result<Page, StudyError> {
    let mut page = Page::new("Ranks against one process, on a sphere in a duct at Re 100");
    if let Some(absence) = Peer::OpenMpi.absence() {
        page.paragraph(absence);
        return Ok(page);
    }
    let runner = Runner {
        program: std::path::absolute(command::build_with_mpi()?)?,
        folder: Folder::new("ranks")?,
    };
    std::fs::write(runner.folder.0.join("case.toml"), CASE)?;
    page.paragraph("The whole process, with one thread for each rank and no fields or plots:");
    page.table(
        &["Work", "Points", "Steps", "Seconds on one", "On two", "Times as fast"],
        &[runner.speed("March to t = 1", &[])?, runner.speed("Steady", &[STEADY])?],
    );
    page.paragraph("The peak memory of a march that writes all its files:");
    page.table(
        &["Points", "MiB of one process", "Of the largest of four ranks", "Share"],
        &[runner.memory()?],
    );
    page.paragraph("What the first rank sends in the median step of the march to t = 0.02:");
    let rows = [1, 2, 4, 8, 16].map(|ranks| runner.traffic(ranks));
    page.table(
        &["Ranks", "Mean cycles of a pressure solve", "Messages", "Reductions", "MB"],
        &rows.into_iter().collect::<Result<Vec<_>, _>>()?,
    );
    Ok(page)
}
