//! The estimate of the memory, against what Linux counts.

use std::process::Stdio;
use std::time::Duration;

use lapwing::{Case, Mode};

use crate::support::*;

const DISC: &str = r#"fluid.viscosity = 0.1
domain = { x = [-2, 3], y = [-2, 2], z = [-2, 2], spacing = 0.25 }
boundary = { left.velocity = [1, 0, 0], right = "outflow" }
body = [{ shape = "ellipsoid", center = [0, 0, 0], radii = [0.5, 0.5, 0.15] }]
solve = { end_time = 1e-6 }
output.plots = false
"#;

/// The peak resident bytes of a command, and how it ended.
fn peak(desk: &Desk, words: &str) -> (f64, Outcome) {
    let mut command = desk.command(words);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut kibibytes = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mut words = status.split_whitespace().skip_while(|&word| word != "VmHWM:");
        kibibytes = words.nth(1).map_or(kibibytes, |count| count.parse().unwrap());
        std::thread::sleep(Duration::from_millis(1));
    }
    (1024.0 * kibibytes, child.wait_with_output().unwrap().into())
}

#[test]
fn the_estimate_is_within_a_factor_of_one_and_a_half() {
    let probes = format!("probes = [{}", "[0.3, 0.3], ".repeat(4000));
    let line = "lines = [{ name = 'long', from = [0, 0], to = [1, 1], points = 400000 }], plots";
    let cases = [
        CAVITY.replace("plots", line),
        (CAVITY.replace("probes = [", &probes))
            .replace("solve.steady = true", "solve = { end_time = 1, time_step = 0.005 }"),
        DISC.to_owned(),
        CAVITY.replace("[47, 53]", "400"),
        CYLINDER.replace("end_time = 0.2", "steady = true").replace("0.02", "0.004"),
        CYLINDER.replace("end_time = 0.2", "end_time = 1e-7").replace("0.02", "0.0012"),
    ];
    for text in cases {
        let desk = Desk::new(&text);
        let (used, outcome) = peak(&desk, "run case.toml");
        outcome.done();
        let case = Case::from_text(&text).unwrap().with_folder(desk.path("other"), Mode::Fresh);
        let ratio = case.start().unwrap().overview().memory / used;
        assert!((1.0 / 1.5..1.5).contains(&ratio), "{ratio} of {used} for\n{text}");
    }
}

#[test]
fn what_is_too_large_is_refused_before_its_memory_is_spent() {
    let desk = Desk::new(DISC);
    let sizes = [
        "body.radii=[0.5,0.5,0.001]",
        "body.cells=1e9",
        "domain.refinement=100",
        "domain.spacing=1e-8",
        "patch=[{center=[1.5,0,0],size=[1,1,1],spacing=1e-8}]",
    ];
    for size in sizes {
        let (used, outcome) = peak(&desk, &format!("check case.toml {size}"));
        outcome.stopped(2, &["GiB of memory"]);
        assert!(used < 1e8, "{size}: {used}");
    }
}
