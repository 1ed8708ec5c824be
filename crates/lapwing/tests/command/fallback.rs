//! What `auto` does when its choice fails.

use std::ops::ControlFlow;

use lapwing::{Case, Method, Mode, Plan, Status};
use serde_json::{Value, json};

use crate::support::*;

/// `opsplit-adi` finds this flow on 9 cells, and stalls on 11 and 13.
const STEP: &str = r#"fluid.viscosity = 1e-3
domain = { x = [0, 4], y = [0, 1], cells = 11 }
boundary.left.velocity = ["if(y < 0.5, 0, 24*(y - 0.5)*(1 - y))", 0]
boundary.right.velocity = ["3*y*(1 - y)", 0]
solve.steady = true
output = { probes = [[2, 0.7]], plots = false, fields = false }
"#;

fn failed(summary: &Value) -> Vec<&str> {
    let all = summary["failed_methods"].as_array().into_iter().flatten();
    all.map(|failure| failure["method"].as_str().unwrap()).collect()
}

#[test]
fn the_next_method_takes_over_from_a_failed_iteration_and_says_so() {
    let desk = Desk::new(STEP);
    let said = desk.run("").done().out;
    for phrase in
        ["by opsplit-adi, the choice", "by splitstep, the choice", "after opsplit-adi failed"]
    {
        assert!(said.contains(phrase), "{said}");
    }
    let (mut summary, residuals) = (desk.summary(), desk.rows("residuals.csv"));
    assert_eq!(json!(Case::from_text(STEP).unwrap().start().unwrap().run().unwrap()), summary);
    assert_eq!(failed(&summary), ["opsplit-adi"]);
    summary.as_object_mut().unwrap().remove("failed_methods");
    assert_eq!(summary, desk.solve("solve.method=splitstep"));
    assert_eq!(residuals, desk.rows("residuals.csv"));
}

#[test]
fn the_next_method_takes_a_grid_that_the_first_refuses() {
    let desk = Desk::new(CAVITY.replace("[47, 53]", "3"));
    let said = desk.lapwing("check case.toml").done().out;
    assert!(said.contains("by splitstep") && said.contains("opsplit-adi failed"), "{said}");
    assert_eq!(failed(&desk.solve("solve.equations=stokes")), ["opsplit-adi", "stokes-sor"]);
    desk.run("--overwrite domain.cells=1").stopped(2, &["at least 4"]);
}

#[test]
fn a_named_method_wrong_data_and_max_steps_have_no_fallback() {
    let desk = Desk::new(STEP);
    for (words, code) in [("solve.method=opsplit-adi", 1), ("solve.max_steps=2", 1)] {
        desk.run(&format!("--overwrite {words}")).stopped(code, &["the iteration"]);
        assert!(desk.summary()["method"] == "opsplit-adi" && failed(&desk.summary()).is_empty());
    }
    desk.run("--overwrite solve.method=opsplit-adi domain.cells=3").stopped(2, &["at least 4"]);
    desk.run("--overwrite boundary.right=wall").stopped(2, &["net inflow"]);
}

#[test]
fn if_all_methods_fail_each_is_named() {
    let desk = Desk::new(CAVITY.replace("[47, 53]", "8"));
    let phrases = ["by ppe-multigrid", "opsplit-adi failed", "splitstep failed", "tolerance"];
    desk.run("solve.tolerance=1e-30").stopped(1, &phrases);
    assert_eq!(failed(&desk.summary()), ["opsplit-adi", "splitstep"]);
}

#[test]
fn a_run_that_is_stopped_before_or_after_the_change_resumes_as_if_unbroken() {
    let desk = Desk::new(STEP);
    let unbroken = desk.solve("");
    for method in [Method::OpsplitAdi, Method::Splitstep] {
        let case = Case::from_text(STEP).unwrap();
        let case = case.with_folder(desk.path("case.out"), Mode::Overwrite);
        let stopped = case.start().unwrap().run_with(|simulation, _| {
            let is_due = simulation.overview().method == method;
            if is_due { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(stopped.unwrap().status, Status::Interrupted);
        let said = desk.run("--resume").done().out;
        assert!(said.lines().next().unwrap().contains(&format!("by {method}")), "{said}");
        assert_eq!(desk.summary(), unbroken);
    }
}

#[test]
fn a_study_redoes_its_grids_by_the_method_that_a_later_one_needed() {
    let text = STEP.replace("cells = 11", "cells = 9");
    let desk = Desk::new(&text);
    assert_eq!(desk.solve("")["method"], "opsplit-adi");
    desk.lapwing("converge case.toml solve.method=splitstep").done();
    let expected = desk.json("convergence.json");
    let assert_one_method = || {
        assert_eq!(desk.json("convergence.json"), expected);
        for level in 1..=3 {
            let summary = desk.json(&format!("level{level}/summary.json"));
            assert!(summary["method"] == "splitstep" && failed(&summary) == ["opsplit-adi"]);
        }
    };
    let said = desk.lapwing("converge case.toml --overwrite").done().out;
    assert!(said.contains("opsplit-adi failed: on the grid level2"), "{said}");
    assert_one_method();

    // Each of the four solves in turn is cut short.
    for last in 1..=4 {
        let (case, mut solves) = (Case::from_text(&text).unwrap(), 0);
        let case = case.with_folder(desk.path("case.out"), Mode::Overwrite);
        let study = case.converge(Plan::default(), |simulation, _| {
            solves += 1;
            let flow =
                if solves == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
            simulation.run_with(|_, _| flow)
        });
        // A first step that converges cannot be cut short.
        if study.unwrap().is_none() {
            desk.lapwing("converge case.toml --resume").done();
        }
        assert_one_method();
    }
}
