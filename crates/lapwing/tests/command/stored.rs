//! The cases and checkpoints that the first release wrote, which every later one must open.
//!
//! `NAME.out` is a run cut short by `max_steps`, and `NAME.json` the summary of an unbroken one.

use std::fs;
use std::mem::discriminant;
use std::path::Path;

use serde_json::Value;

use crate::support::*;

const STORED: &str = "../../tests/compatibility/format-1";

fn desk(name: &str) -> Desk {
    let stored = Path::new(STORED);
    let desk = Desk::new(fs::read(stored.join(format!("{name}.toml"))).unwrap());
    for outline in ["wing.dat", "square.dat", "chamfer.csv"] {
        desk.write(outline, fs::read(stored.join(outline)).unwrap());
    }
    for file in fs::read_dir(stored.join(format!("{name}.out"))).into_iter().flatten().flatten() {
        desk.write(
            &format!("case.out/{}", file.file_name().display()),
            fs::read(file.path()).unwrap(),
        );
    }
    desk
}

/// These tell how a run went, not what it found. They must still be there, but may change.
const DIAGNOSTICS: [&str; 4] = ["steps", "residual", "max_divergence", "warnings"];

/// Fields may be added, but none may go. The promise is the scheme's accuracy: 0.2 %, and twice what a
/// `finer` grid changes, if one is given.
#[track_caller]
fn assert_holds(found: &Value, stored: &Value, finer: &Value, error: f64, key: &str) {
    let error = error.max(change(stored, finer));
    match stored {
        _ if DIAGNOSTICS.contains(&key) => {
            assert_eq!(discriminant(found), discriminant(stored), "{key}")
        }
        Value::Object(fields) => {
            for (key, stored) in fields {
                let found = found.get(key).unwrap_or_else(|| panic!("{key} is gone"));
                assert_holds(found, stored, &finer[key], 0.0, key);
            }
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(k, stored)| assert_holds(&found[k], stored, &finer[k], error, key)),
        Value::Number(stored) if stored.is_f64() => {
            let [found, stored] = [found.as_f64(), stored.as_f64()].map(|x| x.unwrap_or(f64::NAN));
            assert!(
                (found - stored).abs() <= 2e-3 * stored.abs().max(1.0) + 2.0 * error,
                "{key} is {found}, not {stored}"
            );
        }
        _ => assert_eq!(found, stored, "{key}"),
    }
}

/// That of a number, or the greatest among the components of a vector.
fn change(stored: &Value, finer: &Value) -> f64 {
    match stored.as_array() {
        Some(items) => (0..items.len()).map(|k| change(&items[k], &finer[k])).fold(0.0, f64::max),
        None => stored.as_f64().zip(finer.as_f64()).map_or(0.0, |(a, b)| (a - b).abs()),
    }
}

/// Columns may be added. Each stored one is found by its name, and begins with the stored rows.
#[track_caller]
fn assert_begins_with(found: &str, stored: &str, table: &str) {
    let columns = |text: &str| {
        let rows: Vec<Vec<_>> = text.lines().map(|row| row.split(',').collect()).collect();
        let column = |k: usize| rows.iter().map(|row| row[k].to_owned()).collect::<Vec<_>>();
        (0..rows[0].len()).map(column).collect::<Vec<_>>()
    };
    let found = columns(found);
    for stored in columns(stored) {
        assert!(found.iter().any(|column| column.starts_with(&stored)), "{table}: {}", stored[0]);
    }
}

#[test]
fn checkpoints_go_on_with_their_histories_to_the_stored_results() {
    for name in
        ["march", "moving", "box", "steady", "aerofoil", "square", "ellipse", "sphere", "chamfer"]
    {
        let desk = desk(name);
        let tables = desk
            .files("case.out")
            .into_keys()
            .filter(|file| file.ends_with(".csv") && !file.starts_with("line"));
        let tables: Vec<_> = tables
            .map(|file| format!("case.out/{file}"))
            .map(|file| (desk.text(&file), file))
            .collect();
        let said = desk.run("--resume").done().out;
        let stored = fs::read(format!("{STORED}/{name}.json")).unwrap();
        // The stored march lost some of its inflow in the corners, which its pressure shows.
        let finer = (name == "march").then(|| self::desk(name).solve("domain.refinement=2"));
        assert_holds(
            &desk.summary(),
            &serde_json::from_slice(&stored).unwrap(),
            &finer.unwrap_or_default(),
            0.0,
            name,
        );
        let is_warned =
            desk.summary()["warnings"].to_string().contains("grids of an earlier release");
        assert!(is_warned || name != "chamfer");
        if name != "steady" {
            assert!(said.contains("Going on from step 6") && tables.len() > 1, "{said}");
            tables.iter().for_each(|(text, file)| {
                assert_begins_with(&desk.text(file), text, &format!("{name}: {file}"))
            });
        }
    }
}

#[test]
fn cases_with_every_other_key_still_run() {
    for name in ["outlines", "solids"] {
        let desk = desk(name);
        desk.run("solve.max_steps=1 output.plots=false output.fields=false")
            .stopped(1, &["max_steps"]);
    }
}
