//! What the command costs besides the solve: its start, its files and its formulas.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

const NO_FILES: &[&str] = &["output.fields=false", "output.plots=false"];
const ROUNDS: usize = 3;

fn lapwing(folder: &Path, arguments: &[&str]) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lapwing"));
    let output = command.args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn run(folder: &Path, example: &str, changes: &[&str]) {
    let case = format!("{example}.toml");
    let plain = ["run", &case, "--threads", "1", "--overwrite", "--quiet"];
    let changes = changes.iter().flat_map(|&change| ["--set", change]);
    lapwing(folder, &plain.into_iter().chain(changes).collect::<Vec<_>>());
}

/// The least time of each variant, over rounds in which they take turns.
fn seconds(folder: &Path, example: &str, variants: [&[&str]; 2]) -> [f64; 2] {
    (0..ROUNDS).fold([f64::INFINITY; 2], |least, _| {
        [0, 1].map(|k| {
            let start = Instant::now();
            run(folder, example, variants[k]);
            least[k].min(start.elapsed().as_secs_f64())
        })
    })
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for example in ["cavity", "cylinder", "dfg-3d1z"] {
        let case = lapwing(folder, &["new", example]);
        std::fs::write(folder.join(format!("{example}.toml")), case).unwrap();
    }

    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut group = criterion.benchmark_group("Start-up");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.bench_function("new cavity", |bencher| {
        bencher.iter(|| lapwing(folder, &["new", "cavity"]))
    });
    let tiny = [NO_FILES, &["domain.cells=8", "fluid.viscosity=1"]].concat();
    group.bench_function("a whole run on 8 x 8 cells", |bencher| {
        bencher.iter(|| run(folder, "cavity", &tiny))
    });

    for example in ["cylinder", "dfg-3d1z", "cavity"] {
        let [with, without] = seconds(folder, example, [&[], NO_FILES]);
        let fraction = 100.0 * (with - without) / with;
        println!(
            "figure: Example `{example}`, one thread: {with:.2} s, and {without:.2} s without \
             fields and plots, which are thus {fraction:.0} %"
        );
    }
    let forces = ["fluid.force=[1e-3, 0]", "fluid.force=[\"1e-3*sin(3*x)*(y - t)^2\", 0]"];
    let [constant, formula] = forces.map(|force| [NO_FILES, &["solve.end_time=2", force]].concat());
    let [constant, formula] = seconds(folder, "cylinder", [&constant, &formula]);
    println!(
        "figure: The cylinder with a force that is a formula of x, y and t, over a constant one: {:.2}",
        formula / constant
    );
}
