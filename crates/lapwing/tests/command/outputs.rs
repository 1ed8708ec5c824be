//! What a run prints and leaves.

use crate::support::*;

#[test]
fn a_run_leaves_the_documented_files() {
    let desk = Desk::new(CYLINDER);
    let outcome = desk.run("output.plots=true output.every=0.1 solve.end_time=0.35").done();
    let files = desk.files("case.out");
    let names: Vec<_> =
        files.keys().map(String::as_str).filter(|name| !name.starts_with("flow/")).collect();
    let expected = "checkpoint flow.npz flow.pvd forces.csv forces.png lapwing-files.txt line_mid.csv pressure.png \
                    probes.csv residuals.csv residuals.png speed.png summary.json vorticity.png";
    assert_eq!(names.join(" "), expected);
    assert!(
        outcome.out.contains("Finished at time 0.35")
            && outcome.out.contains("Results in case.out")
    );
    assert!(outcome.err.starts_with("time ") && !outcome.err.contains(['\r', '\u{1b}']));

    let index = desk.text("case.out/flow.pvd");
    let attribute = |name: &str| {
        index.split(name).skip(1).map(|rest| rest.split('"').nth(1).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(
        attribute("timestep="),
        ["0.0", "0.1", "0.2", "0.3", "0.35"].map(|time| [time; 2]).concat()
    );
    assert!(attribute("file=").into_iter().all(|piece| files.contains_key(piece)));

    let (summary, forces, probes) =
        (desk.summary(), desk.rows("forces.csv"), desk.rows("probes.csv"));
    assert!(
        desk.text("case.out/forces.csv").starts_with("time,step,fx_body1,fy_body1,torque_body1,")
    );
    assert_eq!([forces.len() as f64, probes.len() as f64], [number(&summary, "/steps"); 2]);
    assert_eq!(forces.last().unwrap()[2], number(&summary, "/bodies/0/force/0"));
    assert_eq!(probes.last().unwrap()[7], number(&summary, "/probes/1/pressure"));
    let in_body: Vec<_> =
        desk.rows("line_mid.csv").iter().filter(|row| row[2].is_nan()).map(|row| row[0]).collect();
    assert_eq!(in_body, [0.2]);
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let desk = Desk::new(CYLINDER);
    for threads in [1, 3] {
        desk.run(&format!("--threads {threads} --out {threads} domain.spacing=0.004 solve.end_time=1e-3 output.plots=true")).done();
    }
    assert_eq!(desk.files("1"), desk.files("3"));
}

#[test]
fn quiet_says_nothing_and_verbose_shows_the_steps() {
    let desk = Desk::new(CYLINDER);
    let quiet = desk.run("--quiet output.fields=false").done();
    assert_eq!(quiet.out + &quiet.err, "");
    assert!(!desk.files("case.out").keys().any(|name| name.starts_with("flow")));
    assert!(desk.run("--overwrite -v").done().err.contains("steps=3"));
}

#[test]
fn check_draws_the_grids_and_solves_nothing() {
    let desk = Desk::new(CYLINDER);
    assert!(desk.lapwing("check case.toml").done().out.contains("MiB of memory"));
    assert_eq!(
        desk.files("case.out").into_keys().collect::<Vec<_>>(),
        ["grid.png", "grid_body1.png", "lapwing-files.txt"]
    );
    desk.run("").done();
    let results = desk.files("case.out");
    desk.lapwing("check case.toml").done();
    assert_eq!(desk.files("case.out"), results);
}

#[test]
fn a_coarse_grid_and_backflow_are_warned_of_once() {
    let desk = Desk::new(CAVITY);
    let cases = [
        ("fluid.viscosity=1e-3 domain.cells=24", "too coarse"),
        ("fluid.viscosity=1e-5 domain.cells=24 solve.end_time=9", "too coarse"),
        ("boundary.bottom=outflow", "re-enters through the outflow on the bottom"),
        ("boundary.bottom=outflow solve.end_time=1", "re-enters through the outflow on the bottom"),
    ];
    for (words, warning) in cases {
        let said = desk.run(&format!("--overwrite --quiet {words}")).done().err;
        assert_eq!(said.matches(warning).count(), 1, "{words}: {said}");
        assert!(desk.summary()["warnings"].to_string().contains(warning));
    }
}

#[test]
fn a_failed_solve_still_leaves_a_summary() {
    let cases = [
        (CYLINDER, "solve.time_step=0.3 solve.end_time=90", "blew up"),
        (CYLINDER, "solve.max_steps=3", "max_steps = 3"),
        (CYLINDER, r#"boundary.left.velocity=["sqrt(0.1-t)",0]"#, "not finite"),
        (CAVITY, "domain.cells=128 solve.max_steps=1", "did not converge in 1 steps"),
    ];
    for (case, words, cause) in cases {
        let desk = Desk::new(case);
        desk.run(&format!("{words} output.plots=true")).stopped(1, &[cause]);
        assert_eq!(desk.summary()["status"], "failed");
        assert!(desk.summary()["error"].to_string().contains(cause));
    }
}

#[test]
fn names_stay_text() {
    let case =
        CYLINDER.replace("\"mid\"", "'../a/b%'").replace("[[body]]", "[[body]]\nname = '=1,\"<x>'");
    let desk = Desk::new(case);
    assert_eq!(desk.solve("")["bodies"][0]["name"], "=1,\"<x>");
    assert!(desk.path("case.out/line_..%2Fa%2Fb%25.csv").exists());
    assert!(desk.text("case.out/forces.csv").starts_with("time,step,\"fx_=1,\"\"<x>\","));
}

#[cfg(target_os = "linux")]
#[test]
fn each_byte_of_many_frames_and_probes_is_written_about_once() {
    let probes = format!("[{}]", "[0.5, 0.5], ".repeat(5000));
    let frames = "--set solve.end_time=0.3 --set output.every=0.001 --set output.probes=[]";
    for words in [frames, ""] {
        let case = CAVITY.replace("[47, 53]", "6").replace("[[0.5, 0.4581], [0.3, 0.3]]", &probes);
        let desk = Desk::new(case);
        // A shell's count takes in those of its children.
        let script = format!("\"$0\" run case.toml -q {words} && grep wchar /proc/$$/io");
        let said = desk.shell(&script).done().out;
        let written: usize = said.trim().trim_start_matches("wchar: ").parse().unwrap();
        let kept: usize = desk.files("case.out").values().map(|file| file.0).sum();
        assert!((kept..2 * kept).contains(&written), "{written} bytes for {kept}");
    }
}

#[test]
fn only_a_steady_solve_tells_of_its_residual() {
    let (march, steady) = (Desk::new(CYLINDER).run("").done(), Desk::new(CAVITY).run("").done());
    assert!(!(march.out + &march.err).contains("residual") && steady.out.contains("with residual"));
}
