//! Bad input ends with code 2, shows its place, and writes nothing.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

#[test]
fn each_fault_is_shown_at_its_line() {
    let faults = [
        ("viscosity", "viscocity", 2, "did you mean `viscosity`"),
        ("[solve]", "[solver]", 18, "did you mean `solve`"),
        ("spacing = 0.02", "spacing = 0.02\norder = 4", 8, "move it to [solve]"),
        ("name = \"mid\"", "nmae = \"mid\"", 23, "did you mean `name`"),
        ("radius = 0.05", "radius = 0.05\nRadius = 0.06", 17, "given twice"),
        ("radius = 0.05", "radius = 0.05\nsize = [2, 2]", 17, "not a key of this shape"),
        ("radius = 0.05", "", 13, "needs `radius`"),
        ("\"outflow\"", "\"outlfow\"", 11, "did you mean `outflow`"),
        ("\"outflow\"", "outflow", 11, "quotes"),
        ("\"outflow\"", "“outflow”", 11, "straight quotes"),
        ("1e-3", "0,001", 2, "0.5 for 0,5"),
        ("1e-3", "-1", 2, "positive"),
        ("1e-3", "nan", 2, "finite"),
        ("1e-3", "\"1/0\"", 2, "finite"),
        ("1e-3", "\"x\"", 2, "cannot depend on x"),
        ("1.2*y", "1.2*z", 10, "in 2D"),
        ("1.2*y", "1.2y", 10, "operator is missing"),
        ("1.2*y", "sqrt(y - 0.1)", 10, "not finite"),
        ("[0, 1]", "[1, 0]", 5, "low end first"),
        ("[0, 1]", "[0, 5e-31]", 5, "only 5e-31 long"),
        ("\"circle\"", "\"box\"\nsize = [1, 1]", 14, "use `circle`, `ellipse`, `outline`"),
        ("radius = 0.05", "girth = 0.05", 16, "use `name`, `shape`"),
        ("radius = 0.05", "radius = 0.05\nx = 0.3", 17, "use `name`, `shape`"),
        ("[0.2, 0.2]", "[0.2, 0.05]", 13, "touches the bottom side"),
        ("[0.2, 0.2]", "[0.2, 0.2, 0]", 15, "a list of 2"),
        ("[0.2, 0.2]", "[\"x\", 0.2]", 15, "constants and t"),
        ("[0.2, 0.2]", "[0.2, 0.4]", 13, "outside the domain"),
        ("\"circle\"", "\"sphere\"", 14, "the domain is in 2D"),
        ("spacing = 0.02", "spacing = 1e-7", 7, "GiB of memory"),
        ("spacing = 0.02", "cells = [50.5, 20]", 7, "whole number"),
        ("spacing = 0.02", "spacing = 0.02\ncells = 8", 7, "exclude each other"),
        ("spacing = 0.02", "spacing = 0.02\nperiodic = [\"x\"]", 11, "periodic side"),
        ("radius = 0.05", "radius = 0.05\ncells = 1e10", 17, "GiB of memory"),
        ("right = \"outflow\"", "", 9, "net inflow of 8.2"),
        ("right", "front", 11, "no meaning in 2D"),
        ("end_time = 0.2", "", 18, "`steady = true` or `end_time`"),
        ("spacing = 0.02", "spacing = 0.02\nfocus = { x = [2, 3] }", 8, "outside the domain"),
        ("spacing = 0.02", "spacing = 0.02\nfocus = { x = [0.2, 0.22] }", 8, "grow too fast"),
        ("spacing = 0.02", "spacing = 0.02\nrefinement = 0.5", 8, "1 or more"),
        ("end_time = 0.2", "end_time = 0.2\norder = 3", 20, "2 or 4"),
        ("[0.5, 0.25]", "[0.2, 0.21]", 22, "inside a body"),
        ("[0.5, 0.25]", "[5, 0.25]", 22, "outside the domain"),
        ("plots = false", "every = 1e-9", 24, "limit of 100000"),
    ];
    for (old, new, line, cause) in faults {
        let desk = Desk::new(CYLINDER.replacen(old, new, 1));
        for command in ["run", "check"] {
            desk.lapwing(&format!("{command} case.toml"))
                .stopped(2, &[cause, &format!("case.toml:{line}:"), "^"]);
        }
        assert!(!desk.path("case.out").exists(), "{new}");
    }
}

#[test]
fn absurd_files_are_refused_briefly() {
    let files: [(Vec<u8>, &str); 7] = [
        (Vec::new(), "needs a table [domain]"),
        (vec![0, 159, 146, 150, 0, 0, 7], "not plain text"),
        (vec![b'#'; 17 << 20], "limit of 16 MiB"),
        (format!("a = {}", "[".repeat(1 << 20)).into(), "less than 80 deep"),
        (format!("a = {}", "{a=".repeat(1 << 18)).into(), "less than 80 deep"),
        (format!("{}a = 1", "a.".repeat(1 << 18)).into(), "less than 80 deep"),
        (CYLINDER.replace("1.2*y", &"(".repeat(50_000)).into(), "nested over 100"),
    ];
    for (file, cause) in files {
        let outcome = Desk::new(file).run("");
        outcome.stopped(2, &[cause]);
        assert!(outcome.err.len() < 2000);
    }
    Desk::new("").lapwing("run missing.toml").stopped(2, &["cannot read missing.toml"]);
    Desk::new(CYLINDER).run("--threads 0").stopped(2, &["--threads"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_longest_cases_are_refused_within_a_gibibyte() {
    // The longest files, and those that come closest to the limit and to the memory.
    let (longest, deep) = ((16 << 20) - 1000, "{a.b.c.d.e.f.g.h=1},");
    for (item, bytes) in [("1,", longest), ("\n", longest), (deep, 1_990_000), (deep, 1_300_000)] {
        let list = format!("[{}]", item.repeat(bytes / item.len()));
        let outcome = Desk::new(CYLINDER.replace("[0, 1]", &list)).shell(
            "ulimit -v 1048576; exec \"$0\" check case.toml --threads 1 --set solve.order=4",
        );
        outcome.stopped(2, &["case.toml"]);
        assert!(outcome.err.len() < 2000);
    }
}

#[test]
fn a_solver_s_remedy_names_a_key_of_the_case() {
    let pair = "body=[{shape='circle',center=[0.3,0.2],radius=0.1},\
                {shape='circle',center=[0.4,0.2],radius=0.1}]";
    let cases = [
        (CYLINDER, "body.center=[0.2,0.4]", "`center`"),
        (CYLINDER, "body.center=[0.2,0.055]", "`spacing`"),
        (CYLINDER, pair, "`center`"),
        (CYLINDER, "body={shape='ellipse',center=[0.3,0.2],radii=[0.1,1e-5]}", "`radii`"),
        (CYLINDER, "body={shape='outline',file='none.dat'}", "`file`"),
        (CYLINDER, "body.center=['0.2','0.2-t']", "`end_time`"),
        (CYLINDER, "boundary.right=wall", "`velocity`"),
        (CYLINDER, "fluid.force=['sqrt(0.1-t)',0]", "`fluid.force`"),
        (CYLINDER, "domain.cells=1", "`cells`"),
        (CAVITY, "domain.cells=1 solve.method=opsplit-adi", "`cells`"),
        (CAVITY, "domain.cells=1 solve.method=ppe-multigrid", "`cells`"),
        (CAVITY, "domain.cells=1 solve.method=stokes-sor solve.equations=stokes", "`cells`"),
        (CAVITY, "domain.x=[1e13,'1e13+1'] output.probes=[]", "`x`"),
        (CAVITY, "domain.cells=16 solve.tolerance=1e-30 solve.method=opsplit-adi", "`tolerance`"),
        (CAVITY, "domain.cells=8 solve.tolerance=1e-30 solve.method=splitstep", "`tolerance`"),
    ];
    for (case, words, key) in cases {
        let said = Desk::new(case).run(&format!("--quiet {words}")).err;
        let message = said.lines().find(|line| line.starts_with("error: ")).unwrap_or_default();
        assert!(message.contains(key) && !message.contains("::"), "{words}: {said}");
    }
}

const ODD_VALUES: [&str; 16] = [
    "0",
    "-1",
    "1",
    "3",
    "1e-29",
    "1e29",
    "1e400",
    "true",
    "\"\"",
    "\"é\"",
    "\"t\"",
    "[]",
    "[[]]",
    "{}",
    "1979-05-27",
    "\"\\u0000\"",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_odd_value_anywhere_is_solved_or_explained(
        case in prop::sample::select(&[CYLINDER, CAVITY][..]),
        place: prop::sample::Index,
        value in prop::sample::select(&ODD_VALUES[..]),
    ) {
        let is_part = |sign: char| sign.is_ascii_digit() || sign == '.';
        let starts: Vec<_> = (1..case.len()).filter(|&k| case[k..].starts_with(is_part) && case[..k].ends_with([' ', '['])).collect();
        let start = *place.get(&starts);
        let end = start + case[start..].find([',', ']', '\n', ' ']).unwrap();
        let desk = Desk::new([&case[..start], value, &case[end..]].concat());
        let outcome = desk.run("solve.max_steps=3 output.fields=false");
        prop_assert!(outcome.code == Some(0) || matches!(outcome.code, Some(1 | 2)) && outcome.err.contains("error: "), "{}", outcome.err);
    }
}
