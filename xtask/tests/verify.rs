//! The contract of `verify`, on small studies whose verdicts are known.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::path::Path;
use std::process::{Command, ExitCode};

use serde_json::{Value, json};
use validate::{Bound, Check, Tolerance};
use xtask::study::{Cell, Findings, Study, StudyError, Table};
use xtask::verify::{Arguments, Pages, run};

fn measuring(value: f64) -> Result<Findings, StudyError> {
    listing([Check::figure("a <b> & c", "0.50", value, Tolerance::Absolute(1e-6))])
}

fn listing(checks: impl IntoIterator<Item = Check>) -> Result<Findings, StudyError> {
    Ok(Findings { tables: vec![Table::of_checks("caption", checks)], ..Findings::default() })
}

/// Every kind and verdict but a failure, in a list and in a table too wide for the terminal.
fn varied() -> Result<Findings, StudyError> {
    let rate = |name: &str, value| Check::figure(name, "2.0", value, Tolerance::Rate(0.1));
    let long = "a long reason ".repeat(20);
    let mut findings = listing([
        rate("plain rate", 2.05),
        rate("corrected rate", 2.0).corrected_from(1.25, &long),
        rate("chosen rate", 2.0).after_choosing("a viscosity of 12"),
        rate("missed rate", 3.0)
            .or_explained_by(Check::own("trial", 0.5, Bound::AtMost(1.0)), "why"),
        Check::incomparable(&long, "7", 70.0, "no geometry"),
        Check::claim("claimed rate", 1.0, Bound::AtLeast(0.9)).stating("order 1").of_rate(),
        Check::own("own rate", 4.0, Bound::Near(4.0, Tolerance::Rate(0.1))),
    ])?;
    let mut wide = Table::new(&long, 0..13);
    let entry =
        |k| Check::figure(format!("entry {k}"), "1.2345e-6", 1.2345e-6, Tolerance::Factor(1.1));
    wide.push([Cell::text("label")].into_iter().chain((0..12).map(|k| entry(k).into())));
    findings.tables.push(wide);
    Ok(findings)
}

const STUDIES: [Study; 9] = [
    Study { id: "paper/right", title: "", run: |_| measuring(0.5) },
    Study { id: "paper/wrong", title: "", run: |_| measuring(0.6) },
    Study { id: "paper/nan", title: "", run: |_| measuring(f64::NAN) },
    Study { id: "paper/error", title: "", run: |_| Err("no luck".into()) },
    Study { id: "paper/empty", title: "", run: |_| Ok(Findings::default()) },
    Study {
        id: "paper/unstated",
        title: "",
        run: |_| listing([Check::claim("", 0.0, Bound::AtMost(1.0))]),
    },
    Study {
        id: "paper/unexplained",
        title: "",
        run: |_| {
            listing([Check::figure("", "1", 2.0, Tolerance::Factor(1.1))
                .or_differs(Bound::AtMost(3.0), "so")])
        },
    },
    Study { id: "henshaw/varied", title: "", run: |_| varied() },
    Study { id: "benchmark/right-too", title: "", run: |_| measuring(0.5) },
];

/// The exit code, the terminal's text, the JSON and the HTML.
fn verify(word: &str) -> (ExitCode, String, Value, String) {
    let path =
        |extension| Path::new(env!("CARGO_TARGET_TMPDIR")).join(word).with_extension(extension);
    let (json, html) = (Some(path("json")), Some(path("html")));
    let mut text = Vec::new();
    let arguments = Arguments { word: Some(word.into()), json, html, ..Arguments::default() };
    let code = run(&arguments, &STUDIES, &mut text).unwrap();
    let read = |extension| std::fs::read_to_string(path(extension)).unwrap();
    (code, String::from_utf8(text).unwrap(), read("json").parse().unwrap(), read("html"))
}

#[test]
fn a_right_measurement_exits_with_0_and_is_reported() {
    let (code, text, json, html) = verify("right");
    assert_eq!(code, ExitCode::SUCCESS);
    assert!(text.contains("0.500") && text.contains("Printed figures  1 reproduced"), "{text}");
    let entry = json!({"study": "paper/right", "name": "a <b> & c", "kind": "figure",
                       "published": 0.5, "claimed": null, "measured": 0.5,
                       "tolerance": "1e-6 absolute", "verdict": "reproduced", "reason": null,
                       "evidence": null});
    assert_eq!(json, json!({"checks": [entry]}));
    assert!(html.contains("a &lt;b&gt; &amp; c") && !html.contains("<b>"));
}

#[test]
fn the_terminal_ends_and_the_page_begins_with_the_reported_rates() {
    let (code, text, json, html) = verify("varied");
    assert_eq!(code, ExitCode::SUCCESS);
    let rates = text.split_once("== Rates of Henshaw and Petersson").unwrap().1;
    let rows: Vec<_> =
        rates.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        "Quantity Reported rate Measured rate Verdict",
        "plain rate 2.0 2.05 reproduced",
        "corrected rate 2.0 2.00 erratum",
        "chosen rate 2.0 2.00 inferred",
        "missed rate 2.0 3.00 differs",
        "claimed rate order 1 1 reproduced",
        "",
    ];
    assert_eq!(rows[2..9], expected);
    assert!(rows[9].starts_with("0 failed of 19 checks") && rows.len() == 11, "{rates}");
    assert!(html.find("Reported rate").unwrap() < html.find("<section").unwrap());
    assert!(html.contains("A split-step scheme") && html.contains("does not define the problem"));

    let counts = "13 reproduced, 1 erratum, 1 inferred, 1 incomparable, 1 differs";
    assert!(text.contains(counts) && text.contains("Our own checks   1 reproduced"), "{text}");
    let checks = &json["checks"];
    assert_eq!(checks[1]["evidence"]["measured"], 1.25);
    assert_eq!((&checks[5]["kind"], &checks[5]["claimed"]), (&json!("claim"), &json!("order 1")));
}

#[test]
fn lines_fit_120_columns_and_lose_nothing() {
    let text = verify("henshaw").1;
    // The last line is a path, which must stay whole.
    assert!(text.lines().rev().skip(1).all(|line| line.chars().count() <= 120), "{text}");
    assert_eq!(text.matches("1.2345e-6 | 1.23450e-6").count(), 12, "{text}");
}

#[test]
fn a_wrong_nan_or_missing_measurement_exits_with_1() {
    for word in ["wrong", "nan", "error", "empty", "unstated", "unexplained"] {
        let (code, text, json, _) = verify(word);
        assert_eq!(code, ExitCode::from(1), "{word}");
        assert!(text.contains("1 failed"), "{text}");
        assert_eq!(json["checks"][0]["verdict"], "failed");
    }
}

#[test]
fn benchmarks_are_listed_only_when_asked_for() {
    for (benchmarks, count) in [(false, 8), (true, 1)] {
        let mut text = Vec::new();
        run(&Arguments { list: true, benchmarks, ..Arguments::default() }, &STUDIES, &mut text)
            .unwrap();
        assert_eq!(String::from_utf8(text).unwrap().lines().count(), count);
    }
}

#[test]
fn an_unknown_word_is_an_error_that_lists_the_ids() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_xtask")).args(["verify", "navier"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("christov/table-4.1"));
}

#[test]
fn a_stale_table_in_the_manual_is_an_error_that_names_the_remedy() {
    let html = Some(Path::new(env!("CARGO_TARGET_TMPDIR")).join("stale.html"));
    let arguments = Arguments { pages: Some(Pages::Check), html, ..Arguments::default() };
    let error = run(&arguments, &STUDIES[..1], &mut Vec::new()).unwrap_err().to_string();
    assert!(error.contains("README.md is stale") && error.contains("--pages write"), "{error}");
}

/// They take up to an hour, so each is run only as far as choosing its work.
#[test]
fn each_command_of_the_manual_finds_its_work() {
    let listed =
        |folder: &str| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let readmes = listed("../crates").chain(["..".into()]).map(|folder| folder.join("README.md"));
    let pages =
        listed("../docs").chain(readmes).filter_map(|path| std::fs::read_to_string(path).ok());
    let manual: String = pages.collect();
    let commands = manual
        .split("cargo xtask ")
        .skip(1)
        .map(|rest| rest.split(['`', '#', '\n']).next().unwrap());
    for words in commands.filter(|words| !words.contains('[')) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        let output = command.args(words.split_whitespace()).arg("--list").output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{words}: {output:?}");
    }
}
