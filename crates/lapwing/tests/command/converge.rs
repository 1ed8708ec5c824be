//! `lapwing converge`.

use serde_json::Value;

use crate::support::*;

/// The least u on the centre line at Re 100, which is at the first probe.
const LEAST_U: f64 = -0.2140424;

fn converge(desk: &Desk, words: &str) -> Outcome {
    desk.lapwing(&format!("converge case.toml output.fields=false {words}"))
}

fn quantities(desk: &Desk) -> Vec<Value> {
    desk.json("convergence.json")["quantities"].as_array().unwrap().clone()
}

fn quantity(desk: &Desk, name: &str) -> Value {
    quantities(desk).into_iter().find(|found| found["name"] == name).unwrap()
}

#[test]
fn the_bar_holds_the_published_value_by_each_method() {
    let desk = Desk::new(CAVITY);
    for method in ["opsplit-adi", "ppe-multigrid", "splitstep"] {
        let outcome =
            converge(&desk, &format!("--overwrite solve.method={method} output.plots=true")).done();
        let found = quantity(&desk, "u_1");
        let (miss, bar) =
            ((number(&found, "/value") - LEAST_U).abs(), number(&found, "/error_bar"));
        assert!(miss < bar && bar < 6.0 * miss, "{found}");
        assert!((number(&found, "/extrapolated") - LEAST_U).abs() < miss, "{found}");
        assert!(outcome.out.contains("regular") && desk.path("case.out/convergence.png").exists());
    }
}

#[test]
fn a_target_refines_until_it_is_met_or_says_that_it_was_not() {
    let desk = Desk::new(CAVITY.replace(", [0.3, 0.3]", ""));
    converge(&desk, "--target 0.1%").done();
    assert!(desk.json("convergence.json")["grids"].as_array().unwrap().len() > 3);
    assert!(quantities(&desk).iter().all(|found| number(found, "/relative_error_bar") <= 1e-3));
    converge(&desk, "--overwrite --target 1e-6 --max-grids 3")
        .stopped(1, &["after 3 grids", "--max-grids"]);
    assert!(!desk.path("case.out/level4").exists());
    converge(&desk, "--target 5").stopped(2, &["0.1%"]);
}

#[test]
fn a_march_refines_its_step_and_its_body_with_the_grid() {
    let desk = Desk::new(CYLINDER);
    converge(&desk, "--ratio 1.5 solve.end_time=0.04 solve.time_step=0.002").done();
    let [first, last] = [1, 3].map(|level| desk.json(&format!("level{level}/summary.json")));
    assert_eq!([&first["steps"], &last["steps"]], [20, 45]);
    assert_near(number(&last, "/points") / number(&first, "/points"), 2.25 * 2.25, 0.1);
    // Any grid can be run again by itself.
    let again = desk.solve("solve.end_time=0.04 solve.time_step=0.002 domain.refinement=2.25");
    assert_eq!(again["bodies"], last["bodies"]);
}

#[test]
fn a_pressure_in_the_corner_of_a_lid_is_said_not_to_converge() {
    let desk = Desk::new(CAVITY);
    let outcome = converge(&desk, "output.probes=[[1,1]]").done();
    assert!(
        outcome.out.contains("Not converging regularly") && outcome.out.contains("`p_1`"),
        "{}",
        outcome.out
    );
    assert_eq!(quantity(&desk, "p_1")["convergence"], "stagnant");
}

#[test]
fn a_study_and_a_run_share_a_folder_and_neither_is_replaced_unasked() {
    let desk = Desk::new(CAVITY);
    desk.run("").done();
    let summary = desk.text("case.out/summary.json");
    converge(&desk, "").done();
    let files = desk.files("case.out");
    converge(&desk, "").stopped(2, &["--overwrite"]);
    converge(&desk, "--resume").done();
    assert_eq!(desk.files("case.out"), files);
    desk.write("case.out/level2/notes.txt", "mine");
    converge(&desk, "--overwrite").done();
    assert_eq!(
        [desk.text("case.out/summary.json"), desk.text("case.out/level2/notes.txt")],
        [summary, "mine".into()]
    );
    converge(&desk, "--overwrite output.probes=[]").stopped(2, &["something to measure"]);
}

#[test]
fn a_body_that_is_named_like_a_probe_keeps_its_own_values() {
    let desk = Desk::new(
        r#"fluid = { viscosity = 0.1, gravity = [0, -1] }
domain = { x = [-2, 2], y = [-2, 2], cells = 24 }
body = [{ name = "1", shape = "circle", center = [0, 0], radius = 0.5, density = 2 }]
solve.end_time = 0.02
output = { plots = false, probes = [[1.2, 0]] }
"#,
    );
    converge(&desk, "--ratio 1.2").done();
    let finest = desk.json("level3/summary.json");
    assert_eq!(quantity(&desk, "v_1")["value"], finest["probes"][0]["velocity"][1]);
    assert_eq!(quantity(&desk, "v_1_body1")["value"], finest["bodies"][0]["velocity"][1]);
}

#[test]
fn rounded_corners_are_named_beside_each_number() {
    let desk = Desk::new(
        CYLINDER.replace("radius = 0.05", "file = 'square.dat'").replace("circle", "outline"),
    );
    desk.write("square.dat", "-0.04 -0.04\n0.04 -0.04\n0.04 0.04\n-0.04 0.04\n");
    let out = converge(&desk, "--ratio 1.2 solve={steady=true,equations='stokes'}").done().out;
    let row = out.lines().find(|line| line.contains("fx_body1")).unwrap();
    assert!(row.contains("but for the rounded corners") && out.contains("No bar covers"), "{out}");
    assert!(desk.json("convergence.json")["leaves_out"][0].as_str().unwrap().contains("body1"));
}
