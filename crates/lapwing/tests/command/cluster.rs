//! The command under Open MPI's `mpirun`, with all traffic in this machine's shared memory.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::{CAVITY, CYLINDER, Desk, LAPWING, Outcome, assert_near, number};
use crate::viewers::{attributes, volume};

const OPTIONS: &str = "--allow-run-as-root --oversubscribe --bind-to none --timeout 200 \
    --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
    --mca mpi_yield_when_idle 1";

const BOX: &str = r#"fluid.viscosity = 0.02
domain = { x = [0, 1], y = [0, 1], z = [0, 1], cells = [17, 21, 33] }
boundary.top.velocity = [1, 0, 0.3]
solve = { end_time = 0.1, order = 4, tolerance = 1e-10 }
output = { probes = [[0.3, 0.9, 0.5], [0.6, 0.8, 0.1]], plots = false }
"#;

const DUCT: &str = r#"fluid.viscosity = 0.05
domain = { x = [-2, 2], y = [-2, 2], z = [-2, 2], cells = [27, 29, 33] }
boundary = { left.velocity = ["(4 - y^2)*(4 - z^2)/16", 0, 0], right = "outflow" }
body = [{ shape = "sphere", center = [0, 0.1, 0.05], radius = 0.5 }]
solve = { end_time = 0.01, tolerance = 1e-10 }
output = { probes = [[-0.6, 0, 0], [1, 0.5, -1]], plots = false }
"#;

impl Desk {
    /// Each group is so many ranks, with their own words.
    fn mpirun(&self, groups: &[(usize, &str)]) -> Command {
        let mut command = Command::new("mpirun");
        command.args(OPTIONS.split_whitespace()).current_dir(self.path("")).stdin(Stdio::null());
        for (k, (ranks, words)) in groups.iter().enumerate() {
            command.args((k > 0).then_some(":")).args(["-np", &ranks.to_string(), LAPWING]);
            command.args(self.command(words).get_args());
        }
        command
    }

    fn among(&self, ranks: usize, words: &str) -> Outcome {
        self.mpirun(&[(ranks, &format!("run case.toml {words}"))]).output().unwrap().into()
    }
}

/// In their steps, probes and forces.
#[track_caller]
fn assert_alike(found: &Value, expected: &Value, tolerance: f64) {
    assert_eq!((&found["steps"], &found["points"]), (&expected["steps"], &expected["points"]));
    let pointers =
        ["probes/0/velocity/0", "probes/1/velocity/1", "probes/0/pressure", "bodies/0/force/0"];
    for pointer in pointers.map(|pointer| format!("/{pointer}")) {
        if expected.pointer(&pointer).is_some() {
            let [found, expected] = [found, expected].map(|summary| number(summary, &pointer));
            let is_near = (found - expected).abs() <= tolerance * expected.abs().max(1.0);
            assert!(is_near, "{pointer} is {found}, not {expected}");
        }
    }
}

#[track_caller]
fn assert_one_error(outcome: &Outcome, code: i32, phrase: &str) {
    outcome.stopped(code, &[phrase]);
    assert_eq!(
        outcome.err.lines().filter(|line| line.starts_with("error: ")).count(),
        1,
        "{}",
        outcome.err
    );
}

#[test]
fn one_to_four_ranks_agree_on_a_box_and_on_a_sphere_in_a_duct() {
    for desk in [BOX, DUCT].map(Desk::new) {
        desk.among(1, "").done();
        let expected = desk.summary();
        for ranks in 2..=4 {
            let outcome = desk.among(ranks, "--overwrite").done();
            assert_eq!(outcome.out.matches("Finished").count(), 1);
            assert_alike(&desk.summary(), &expected, 1e-7);
        }
    }
}

#[test]
fn each_rank_writes_its_pieces_and_the_rest_comes_once() {
    let desk = Desk::new(CYLINDER);
    desk.solve("solve.tolerance=1e-10");
    let whole = volume::<2>(&desk);
    let (line, forces) = (desk.rows("line_mid.csv"), desk.rows("forces.csv").len());
    desk.among(2, "--overwrite --threads 2 solve.tolerance=1e-10 output.plots=true").done();
    for (found, expected) in desk.rows("line_mid.csv").concat().into_iter().zip(line.concat()) {
        assert!((found - expected).abs() < 1e-7 || found.is_nan() && expected.is_nan());
    }
    assert_eq!(desk.rows("forces.csv").len(), forces);
    let (files, index) = (desk.files("case.out"), desk.text("case.out/flow.pvd"));
    let pieces: Vec<_> = files.keys().filter(|name| name.ends_with(".vts")).collect();
    assert!(pieces.len() > 2 && pieces.iter().all(|name| index.contains(*name)), "{pieces:?}");
    assert_eq!(index.matches("<DataSet").count(), pieces.len());
    assert!(attributes(&index, "name").iter().any(|name| name.starts_with("body1, piece ")));
    assert_near(volume::<2>(&desk), whole, 1e-9);
    assert!(["flow_0.npz", "flow_1.npz", "speed.png"].iter().all(|&name| files.contains_key(name)));
    desk.solve("output.fields=false");
    assert!(desk.files("case.out").keys().all(|name| !name.starts_with("flow")));
}

#[test]
fn a_checkpoint_goes_from_any_number_of_ranks_to_any_other() {
    let (desk, case) = (Desk::new(CYLINDER), "solve.tolerance=1e-10 domain.spacing=0.012");
    let expected = desk.solve(case);
    desk.run(&format!("{case} --overwrite solve.max_steps=10")).stopped(1, &["max_steps"]);
    for (ranks, steps) in [(3, 20), (2, 30)] {
        let outcome = desk.among(ranks, &format!("{case} --resume solve.max_steps={steps}"));
        assert_one_error(&outcome, 1, "max_steps");
    }
    desk.run(&format!("{case} --resume")).done();
    assert_alike(&desk.summary(), &expected, 1e-7);
    assert!(!desk.path("case.out/flow_1.npz").exists());
}

#[test]
fn an_error_on_one_rank_ends_all_with_one_message() {
    let desk = Desk::new(CYLINDER);
    let groups = [(2, "run case.toml"), (1, "run missing.toml")];
    assert_one_error(&desk.mpirun(&groups).output().unwrap().into(), 2, "missing.toml");
    // No other rank knows of this one, since it never comes to read the case.
    let groups = [(2, "run case.toml"), (1, "new cavity")];
    assert_one_error(&desk.mpirun(&groups).output().unwrap().into(), 2, "any command but `run`");
    let groups = [(1, "run case.toml"), (1, "run case.toml --out case.toml")];
    assert_one_error(&desk.mpirun(&groups).output().unwrap().into(), 1, "cannot write");
    assert_eq!(desk.summary()["status"], "failed");
    assert_one_error(&desk.among(3, "--overwrite fluid.force=[0,'sqrt(0.4-y)']"), 2, "not finite");
}

#[test]
fn after_a_killed_rank_the_checkpoint_is_whole() {
    let desk = Desk::new(CYLINDER);
    let mut command = desk.mpirun(&[(2, "run case.toml solve.end_time=1e4")]);
    let mut mpirun = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !desk.path("case.out/residuals.csv").exists() {
        assert!(mpirun.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", mpirun.id())).unwrap();
    let kill = format!("kill -KILL {}", children.split_whitespace().last().unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(!mpirun.wait().unwrap().success());
    let outcome = desk.run("--resume solve.end_time=1e4 solve.max_steps=1");
    outcome.stopped(1, &["max_steps"]);
    assert!(outcome.out.contains("Going on from step") && number(&desk.summary(), "/steps") > 1.0);
}

#[test]
fn sigusr1_to_mpirun_leaves_a_checkpoint_and_ranks_take_no_huge_pages() {
    let desk = Desk::new(CYLINDER);
    let mut command = desk.mpirun(&[(2, "run case.toml solve.end_time=1e4")]);
    let mut mpirun = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !desk.path("case.out/residuals.csv").exists() {
        assert!(mpirun.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", mpirun.id())).unwrap();
    let status = |rank: &str| fs::read_to_string(format!("/proc/{rank}/status")).unwrap();
    let statuses: Vec<_> = children.split_whitespace().map(status).collect();
    let kill = format!("kill -USR1 {}", mpirun.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(mpirun.wait().unwrap().code(), Some(130));
    assert_eq!(desk.summary()["status"], "interrupted");
    assert_eq!(statuses.iter().filter(|status| status.contains("THP_enabled:\t0")).count(), 2);
}

#[test]
fn what_is_not_distributed_is_refused() {
    let (steady, moving) = (Desk::new(CAVITY), Desk::new(CYLINDER));
    for method in ["opsplit-adi", "ppe-multigrid"] {
        assert_one_error(&steady.among(2, &format!("solve.method={method}")), 2, "among 2 ranks");
    }
    let stokes = steady.among(2, "solve.method=stokes-sor solve.equations=stokes");
    assert_one_error(&stokes, 2, "among 2 ranks");
    assert_one_error(&moving.among(2, "body[0].density=2"), 2, "moving grids");
    assert!(!steady.path("case.out").exists() && !moving.path("case.out").exists());
    assert!(steady.among(2, "").done().out.contains("among 2 ranks, by splitstep"));
}

#[test]
fn the_commands_of_the_manual_run() {
    let (desk, page) = (Desk::new(BOX), fs::read_to_string("../../docs/clusters.md").unwrap());
    let lines = crate::manual::commands(&page);
    let runs: Vec<_> = lines
        .iter()
        .filter_map(|line| line.strip_prefix("mpirun -np ")?.split_once(" lapwing "))
        .collect();
    assert!(!runs.is_empty());
    for (ranks, words) in runs {
        Outcome::from(desk.mpirun(&[(ranks.parse().unwrap(), words)]).output().unwrap()).done();
    }
}
