//! What a checkpoint records, and how a resumed run keeps to it.

use flow_io::Checkpoint;
use serde_json::{Value, json};

use crate::support::*;

const FILE: &str = "case.out/checkpoint";

/// Writes the checkpoint again, with a change to its description or its arrays.
fn rewrite(desk: &Desk, change: impl FnOnce(&mut Value, &mut Vec<Vec<f64>>)) {
    let mut file = Checkpoint::open(desk.path(FILE)).unwrap();
    let mut description = serde_json::from_str(file.description()).unwrap();
    let mut arrays = (0..file.lengths().len()).map(|k| file.array(k).unwrap()).collect();
    change(&mut description, &mut arrays);
    let arrays: Vec<_> = arrays.iter().map(Vec::as_slice).collect();
    Checkpoint::write(desk.path(FILE), &description.to_string(), &arrays).unwrap();
}

#[test]
fn arrays_are_found_by_their_names() {
    let desk = Desk::new(CYLINDER);
    desk.run("--out unbroken").done();
    desk.run("solve.max_steps=3").stopped(1, &["max_steps"]);
    rewrite(&desk, |description, arrays| {
        let scheme =
            json!({ "method": "splitstep", "order": 2, "grid_generator": 2, "step_rules": 2 });
        assert_eq!((&description["format"], &description["scheme"]), (&json!(2), &scheme));
        let names = description["arrays"].as_array_mut().unwrap();
        for name in ["state/u", "residuals/time", "probes/p_2", "forces/torque_body1"] {
            assert!(names.contains(&json!(name)), "{name}");
        }
        names.reverse();
        arrays.reverse();
    });
    desk.run("--resume").done();
    assert_eq!(desk.files("case.out"), desk.files("unbroken"));
}

#[test]
fn a_resumed_run_keeps_its_method_and_its_order() {
    let desk = Desk::new(CAVITY);
    desk.run("solve.method=ppe-multigrid solve.max_steps=1").stopped(1, &["max_steps"]);
    desk.run("--resume solve.method=opsplit-adi").stopped(2, &["solve.method was ppe-multigrid"]);
    assert!(!desk.run("--resume").done().out.contains("choice of auto"));
    assert_eq!(desk.summary()["method"], "ppe-multigrid");

    // As if the default order had been 4 when the checkpoint was written.
    let expected = desk.solve("solve.end_time=0.1 solve.order=4");
    desk.run("--overwrite solve.end_time=0.1 solve.order=4 solve.max_steps=2").stopped(1, &[]);
    rewrite(&desk, |description, _| {
        description["case"].as_object_mut().unwrap().remove("solve.order").unwrap();
    });
    desk.run("--resume solve.end_time=0.1").done();
    assert_eq!(desk.summary(), expected);
}

#[test]
fn what_this_program_cannot_go_on_with_is_refused() {
    let desk = Desk::new(CYLINDER);
    desk.solve("");
    let whole = std::fs::read(desk.path(FILE)).unwrap();
    let changes = [
        ("/format", json!(3), "its format is 3"),
        ("/scheme/grid_generator", json!(99), "grids of version 99"),
        ("/scheme/method", json!("spectral"), "needs spectral"),
        ("/arrays/2", json!("state/other"), "does not fit the grids"),
        ("/arrays", json!([]), "damaged"),
        ("/format", json!(1), "damaged"),
    ];
    for (pointer, value, phrase) in changes {
        desk.write(FILE, &whole);
        rewrite(&desk, |description, _| *description.pointer_mut(pointer).unwrap() = value);
        desk.run("--resume").stopped(2, &[phrase]);
    }
}
