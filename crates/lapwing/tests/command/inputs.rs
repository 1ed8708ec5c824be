//! Files as people save them give the results of clean ones.

use crate::support::*;

#[test]
fn a_case_reads_alike_however_it_was_saved_or_spelled() {
    let clean = Desk::new(CYLINDER).solve("");
    let windows = format!("\u{feff}# Schäfer, 20 °C\n{CYLINDER}").replace('\n', "\r\n");
    let constants = "[constants]\nU = 0.3\nH = 0.41\npeak = \"4*U\"\n";
    let forms: [Vec<u8>; 6] = [
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().skip(1).map(|sign| sign as u8).collect(),
        CYLINDER
            .replace("outflow", "Outflow")
            .replace("circle", "CIRCLE")
            .replace("[fluid]", "[Fluid]")
            .replace("end_time", "End-Time")
            .into(),
        CYLINDER
            .replace("[[body]]", "[body]")
            .replace("[0, 1]", "[0.0, \"1\"]")
            .replace("spacing = 0.02", "cells = [50, 21.0]")
            .into(),
        (constants.to_owned()
            + &CYLINDER.replace("1.2*y*(0.41 - y)/0.41^2", "peak*y*(H - y)/H**2"))
            .into(),
    ];
    for (k, form) in forms.into_iter().enumerate() {
        assert_eq!(Desk::new(form).solve(""), clean, "form {k}");
    }
}

#[test]
fn set_changes_a_key_as_an_edit_would() {
    let edited = CYLINDER
        .replace("radius = 0.05", "radius = 0.04")
        .replace("1e-3", "2e-3")
        .replace("0.2\n", "0.1\n");
    let expected = Desk::new(edited).solve("");
    let desk = Desk::new(format!("constants.Re = 1000\n{}", CYLINDER.replace("1e-3", "\"1/Re\"")));
    for words in [
        "body.radius=0.04 Re=500",
        "body[0].radius=2/50 constants.Re=500",
        "body.body1.radius=0.04 fluid.viscosity=2/Re",
    ] {
        assert_eq!(desk.solve(&format!("{words} solve.end_time=0.1")), expected, "{words}");
    }
    desk.run("constants.Rey=5").stopped(2, &["did you mean `Re`"]);
    desk.run("body.1.radius=5").stopped(2, &["a list of 1"]);
    desk.run("--set fluid").stopped(2, &["KEY=VALUE"]);
}

#[test]
fn text_that_looks_like_a_number_needs_no_quotes() {
    let case = CYLINDER
        .replace("\"circle\"", "\"outline\"")
        .replace("radius = 0.05", "naca = \"2412\"\nscale = 0.2\nname = \"1.50\"")
        .replace("end_time = 0.2", "end_time = 1e-3");
    let desk = Desk::new(&case);
    let expected = desk.solve("");
    // A resumed run may change no key.
    let inline = "body=[{shape='outline',center=[0.2,0.2],naca=2412,scale=0.2,name=1.50}]";
    for words in ["body[0].naca=2412 body.name=1.50", inline] {
        desk.run(&format!("--resume {words}")).done();
    }
    assert_eq!(Desk::new(case.replace("\"2412\"", "2412")).solve(""), expected);
    assert_eq!(desk.solve("body.naca=0012 body.name=true")["bodies"][0]["name"], "true");
    desk.run("--overwrite body.naca=12").stopped(2, &["four digits"]);
}

#[test]
fn an_outline_lies_beside_its_case_and_may_run_either_way() {
    let point = |k: i32| (f64::from(k) * std::f64::consts::TAU / 48.0).sin_cos();
    let outline = CYLINDER
        .replace("\"circle\"", "\"outline\"")
        .replace("radius = 0.05", "scale = 0.05\nfile = 'shapes\\round.csv'");
    let desk = Desk::new(CYLINDER);
    let circle = number(&desk.solve(""), "/bodies/0/force/0");
    desk.write("elsewhere/case.toml", outline);
    let drags = [1, -1].map(|sense| {
        let rows: String =
            (0..=48).map(|k| point(sense * k)).map(|(y, x)| format!("{x:.9};{y:.9}\r\n")).collect();
        desk.write("elsewhere/shapes/round.csv", format!("x;y\r\n{}", rows.replace('.', ",")));
        desk.lapwing("run elsewhere/case.toml --overwrite").done();
        number(&desk.summary(), "/bodies/0/force/0")
    });
    assert_eq!(drags[0], drags[1]);
    assert_near(drags[0], circle, 0.02);

    desk.write("elsewhere/shapes/round.csv", "0 0\n1 1\n1 0\n0 1\n");
    desk.lapwing("check elsewhere/case.toml")
        .stopped(2, &["crosses itself at (0.5, 0.5)", "case.toml:17"]);
    desk.write("elsewhere/shapes/round.csv", "0 0\n1 0\n1 one\n0 1\n");
    desk.lapwing("check elsewhere/case.toml").stopped(2, &["round.csv:3", "1 one"]);
}
