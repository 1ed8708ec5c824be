//! Each example of `lapwing new`, as it is printed, against the number that it cites.

use serde_json::Value;

use crate::support::*;

fn example(name: &str) -> Desk {
    Desk::new(Desk::new("").lapwing(&format!("new {name}")).done().out)
}

fn solved(name: &str) -> (Desk, Value) {
    let desk = example(name);
    let summary = desk.solve("");
    assert_eq!(summary["warnings"], serde_json::json!([]));
    (desk, summary)
}

#[test]
fn the_list_names_the_examples_and_the_long_ones_start() {
    let desk = Desk::new("");
    let list = desk.lapwing("new").done().out;
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(
        names,
        [
            "cavity",
            "deep-cavity",
            "channel",
            "cylinder",
            "aerofoil",
            "shapes",
            "dfg-2d1",
            "dfg-2d2",
            "dfg-2d3",
            "dfg-3d1z",
            "steady-wake",
            "vortex-street",
            "sphere",
            "settling-disc",
            "settling-sphere",
            "falling-cylinders",
            "rotating-disk",
            "valve"
        ]
    );
    // The tests below solve these, and `cargo xtask verify --benchmarks` runs the rest to their end.
    let solved = ["cavity", "deep-cavity", "channel", "cylinder", "aerofoil", "dfg-2d1", "sphere"];
    for name in names.iter().filter(|name| !solved.contains(name)) {
        example(name)
            .run("solve.max_steps=1 output.plots=false output.fields=false")
            .stopped(1, &["max_steps"]);
    }
    desk.lapwing("new cilinder").stopped(2, &["did you mean `cylinder`"]);
}

#[test]
fn cavity() {
    assert_near(number(&solved("cavity").1, "/probes/0/velocity/0"), -0.3885698, 1e-3);
}

#[test]
fn deep_cavity() {
    // Fluid turns about the upper centre at a rate of 1, so this places it to 0.002.
    let (_, summary) = solved("deep-cavity");
    for pointer in [
        "/probes/0/velocity/0",
        "/probes/0/velocity/1",
        "/probes/1/velocity/0",
        "/probes/1/velocity/1",
    ] {
        assert!(number(&summary, pointer).abs() < 2e-3, "{pointer}");
    }
}

#[test]
fn channel() {
    let (_, summary) = solved("channel");
    assert_near(number(&summary, "/probes/1/velocity/0"), 1.5 * 0.005, 2e-3);
    assert_near(
        number(&summary, "/probes/0/pressure") - number(&summary, "/probes/1/pressure"),
        0.012,
        2e-3,
    );
}

#[test]
fn cylinder() {
    let (_, summary) = solved("cylinder");
    assert!((0.295..=0.305).contains(&number(&summary, "/bodies/0/strouhal")));
    assert_near(number(&summary, "/bodies/0/drag_coefficient_range/1"), 3.22739, 0.01);
}

#[test]
fn dfg_2d1() {
    assert_near(number(&solved("dfg-2d1").1, "/bodies/0/drag_coefficient"), 5.579535, 1e-3);
}

#[test]
fn aerofoil() {
    let (_, summary) = solved("aerofoil");
    assert_near(number(&summary, "/bodies/0/drag_coefficient"), 0.176, 0.02);
    assert!(number(&summary, "/bodies/0/lift_coefficient").abs() < 1e-3);
    assert!(summary["bodies"][0]["strouhal"].is_null());
    assert_near(number(&summary, "/bodies/0/rounded_corners/0/at/0"), 1.0, 1e-9);
}

#[test]
fn sphere() {
    let (desk, summary) = solved("sphere");
    assert_near(number(&summary, "/bodies/0/drag_coefficient"), 1.087, 0.04);
    assert!(number(&summary, "/bodies/0/torque/2").abs() < 1e-3);
    assert!(desk.path("case.out/vorticity_xz.png").exists());
}
