//! Nothing is lost: to a second run, a signal, a kill or a full disk.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::*;

const ENDLESS: &str = "run case.toml --quiet solve.end_time=20000";
const FRAMES: &str = "output.every=0.25";

/// A run that would never end, once it has written a file.
fn started(desk: &Desk, words: &str, file: &str) -> Child {
    started_by(desk.command(&format!("{ENDLESS} {words}")), desk, file)
}

fn started_by(mut command: Command, desk: &Desk, file: &str) -> Child {
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    once_written(child, desk, file)
}

fn once_written(mut child: Child, desk: &Desk, file: &str) -> Child {
    while !desk.path("case.out").join(file).exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn some_frames_later(child: Child, desk: &Desk) -> Child {
    let frames = fs::read_dir(desk.path("case.out/flow")).unwrap().count() / 2;
    once_written(child, desk, &format!("flow/{:05}_1.vts", frames + 2))
}

fn send(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

fn signal(child: &mut Child, name: &str) -> Option<i32> {
    send(child, name);
    child.wait().unwrap().code()
}

/// Resumes to a time past all that was written, and compares every file with an unbroken run's.
fn assert_resumes_exactly(desk: &Desk) {
    let frames = fs::read_dir(desk.path("case.out/flow")).unwrap().count() / 2;
    let words = format!("{FRAMES} solve.end_time={}", 0.25 * (frames + 1) as f64);
    desk.run(&format!("--resume {words}")).done();
    desk.run(&format!("--out unbroken {words}")).done();
    assert_eq!(desk.files("case.out"), desk.files("unbroken"));
}

#[test]
fn a_signal_leaves_a_checkpoint_that_resumes_bit_for_bit() {
    for name in ["INT", "TERM", "USR1", "USR2", "XCPU"] {
        let desk = Desk::new(CYLINDER);
        let mut child = started(&desk, FRAMES, "flow/00002_1.vts");
        desk.run("--resume").stopped(2, &["another run is using"]);
        assert_eq!(signal(&mut child, name), Some(130));
        assert_eq!(desk.summary()["status"], "interrupted");
        assert_resumes_exactly(&desk);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_leaves_a_checkpoint_unless_nohup_is_to_outlast_it() {
    for starter in ["env", "nohup"] {
        let (desk, mut command) = (Desk::new(CYLINDER), Command::new("env"));
        // The tests themselves may run under `nohup`.
        command.args(["--default-signal=HUP", starter, LAPWING]).current_dir(desk.path(""));
        command.args(desk.command(&format!("{ENDLESS} {FRAMES}")).get_args());
        let mut child = started_by(command, &desk, "flow/00001_1.vts");
        if starter == "nohup" {
            send(&child, "HUP");
            child = some_frames_later(child, &desk);
        }
        assert_eq!(signal(&mut child, if starter == "nohup" { "TERM" } else { "HUP" }), Some(130));
        assert_eq!(desk.summary()["status"], "interrupted");
    }
}

#[test]
fn a_file_that_cannot_be_written_stops_no_other() {
    let desk = Desk::new(CYLINDER);
    desk.run("--out whole").done();
    for name in ["checkpoint", "residuals.csv", "line_mid.csv", "flow.pvd"] {
        fs::create_dir_all(desk.path(&format!("in-{name}/{name}.partial"))).unwrap();
        desk.run(&format!("--out in-{name}")).stopped(1, &["cannot write", name, "--out"]);
        let [found, mut expected] = [&format!("in-{name}"), "whole"].map(|out| desk.files(out));
        expected.remove(name);
        expected.insert("summary.json".to_owned(), found["summary.json"]);
        assert_eq!(found, expected);
    }
}

#[test]
fn a_history_that_cannot_be_replaced_for_a_while_does_not_end_the_run() {
    let (desk, obstacle) = (Desk::new(CYLINDER), "case.out/residuals.csv.partial");
    fs::create_dir_all(desk.path(obstacle)).unwrap();
    let mut child = some_frames_later(started(&desk, FRAMES, "forces.csv"), &desk);
    fs::remove_dir(desk.path(obstacle)).unwrap();
    assert_eq!(signal(&mut child, "TERM"), Some(130));
    assert_eq!(desk.rows("residuals.csv").len(), desk.rows("forces.csv").len());
}

#[test]
fn a_killed_run_resumes_bit_for_bit_even_before_its_first_checkpoint() {
    for file in ["forces.csv", "flow/00001_0.vts"] {
        let desk = Desk::new(CYLINDER);
        let mut child = started(&desk, FRAMES, file);
        std::thread::sleep(Duration::from_millis(50));
        assert_eq!(signal(&mut child, "KILL"), None);
        assert_resumes_exactly(&desk);
    }
}

#[test]
fn a_finished_run_can_be_extended_even_from_its_checkpoint_alone() {
    let desk = Desk::new(CYLINDER);
    desk.solve(&format!("{FRAMES} solve.end_time=0.5"));
    fs::create_dir(desk.path("copy")).unwrap();
    fs::copy(desk.path("case.out/checkpoint"), desk.path("copy/checkpoint")).unwrap();
    assert_resumes_exactly(&desk);
    desk.run(&format!("--resume --out copy {FRAMES} solve.end_time=1")).done();
    assert_eq!(desk.text("copy/forces.csv"), desk.text("unbroken/forces.csv"));
    assert_eq!(desk.text("copy/flow.pvd").matches("<DataSet").count(), 4);
}

#[test]
fn resuming_again_or_past_a_step_limit_changes_nothing() {
    for case in [CYLINDER.to_owned(), CAVITY.replace("[47, 53]", "96")] {
        let desk = Desk::new(case);
        desk.run("--out unbroken").done();
        desk.run("solve.max_steps=2").stopped(1, &["max_steps"]);
        for _ in 0..2 {
            desk.run("--resume").done();
            assert_eq!(desk.files("case.out"), desk.files("unbroken"));
        }
    }
}

#[test]
fn a_checkpoint_that_is_damaged_or_foreign_is_refused() {
    let desk = Desk::new(CYLINDER);
    desk.run("--resume").stopped(2, &["no checkpoint"]);
    desk.solve("");
    let before = desk.files("case.out");
    desk.run("--resume fluid.viscosity=2e-3")
        .stopped(2, &["has changed", "fluid.viscosity was 0.001, and is now 0.002"]);
    desk.run("--resume boundary.top=slip")
        .stopped(2, &["boundary.top was not given, and is now slip"]);
    desk.run(r#"--resume boundary.left.velocity.0=y"#).stopped(2, &["boundary.left.velocity[0]"]);
    desk.run("--resume output.probes=[]").stopped(2, &["output.probes"]);
    desk.run("--resume solve.end_time=0.1").stopped(2, &["past the end_time"]);
    assert_eq!(desk.files("case.out"), before);

    let mut bytes = fs::read(desk.path("case.out/checkpoint")).unwrap();
    bytes[5000] ^= 1;
    desk.write("case.out/checkpoint", bytes);
    desk.run("--resume").stopped(2, &["damaged"]);
    fs::remove_file(desk.path("case.out/checkpoint")).unwrap();
    desk.run("--resume").stopped(2, &["no checkpoint"]);
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_whole() {
    let desk = Desk::new(CYLINDER);
    desk.solve(&format!("{FRAMES} solve.end_time=0.5"));
    let checkpoint = desk.files("case.out")["checkpoint"];
    let limited = format!(
        "ulimit -f 40; exec \"$0\" run case.toml --resume --set solve.end_time=1 --set {FRAMES}"
    );
    desk.shell(&limited).stopped(1, &["cannot write", "free some disk space"]);
    assert_eq!(
        (desk.files("case.out")["checkpoint"], &desk.summary()["status"]),
        (checkpoint, &"failed".into())
    );
    assert_resumes_exactly(&desk);
}

#[test]
fn overwrite_removes_only_what_we_wrote() {
    let desk = Desk::new(CYLINDER);
    desk.solve(&format!("{FRAMES} solve.end_time=0.5"));
    let theirs = [
        "case.out/notes.txt",
        "case.out/line_mine.csv",
        "case.out/speed.png",
        "case.out/flow/state.pvsm",
        "beside.txt",
    ];
    theirs.iter().for_each(|name| desk.write(name, "mine"));
    desk.write(
        "case.out/lapwing-files.txt",
        desk.text("case.out/lapwing-files.txt") + "../beside.txt\n",
    );
    let before = desk.files("case.out");
    desk.run("").stopped(2, &["--overwrite", "--resume"]);
    desk.run("--overwrite fluid.viscosity=0").stopped(2, &["positive"]);
    desk.run("--overwrite output.plots=true").stopped(2, &["speed.png is in the way"]);
    desk.run("--overwrite --out beside.txt").stopped(2, &["is in the way"]);
    assert_eq!(desk.files("case.out"), before);

    desk.solve("output.lines=[]");
    assert!(theirs.iter().all(|name| desk.text(name) == "mine"));
    assert!(
        !desk.path("case.out/line_mid.csv").exists()
            && !desk.path("case.out/flow/00001_0.vts").exists()
    );
}
