//! Imports run one way: between the crates as the manual draws them, and between the modules of each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A crate may import only those of the floors before its own.
const FLOORS: [&[&str]; 6] = [
    &["grid-core", "algebra", "ranks"],
    &["geometry"],
    &["interp", "overset", "sparse", "validate", "flow-io", "mpi-world"],
    &["elliptic"],
    &["stokes-sor", "opsplit-adi", "ppe-multigrid", "splitstep"],
    &["lapwing"],
];

type Name = Vec<String>;

fn crates() -> impl Iterator<Item = std::path::PathBuf> {
    fs::read_dir("../crates").unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn a_crate_imports_only_what_stands_below_it() {
    let floor = |name: &str| FLOORS.iter().position(|floor| floor.contains(&name)).unwrap();
    for folder in crates() {
        let own = folder.file_name().unwrap().to_str().unwrap();
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        let section = manifest.lines().skip_while(|&line| line != "[dependencies]").skip(1);
        for line in section.take_while(|line| !line.starts_with('[')) {
            let Some(name) = line.strip_prefix("lapwing-") else { continue };
            let name = name.split(['.', ' ']).next().unwrap();
            assert!(floor(name) < floor(own), "{own} imports {name}");
            assert!(
                own == "lapwing" || !["validate", "flow-io"].contains(&name),
                "{own} imports {name}"
            );
        }
    }
}

#[test]
fn no_module_imports_itself_through_others() {
    let mut found = Vec::new();
    for folder in crates().chain(["../xtask".into()]) {
        let mut sources = BTreeMap::new();
        read_modules(&folder.join("src"), &[], &mut sources);
        found.extend(
            in_cycles(&sources)
                .iter()
                .map(|name| format!("{}: {}", folder.display(), name.join("::"))),
        );
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_cycle_is_found_through_a_re_export() {
    let sources =
        [("", "pub use a::A;"), ("a", "use crate::b::{self, B};"), ("b", "fn f(_: crate::A) {}")];
    let sources = sources.map(|(name, text)| {
        (name.split_terminator(' ').map(str::to_owned).collect(), text.to_owned())
    });
    assert_eq!(in_cycles(&sources.into()), [["a"], ["b"]]);
}

/// Without comments and tests.
fn read_modules(folder: &Path, parent: &[String], sources: &mut BTreeMap<Name, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = (!["lib", "main", "mod"].contains(&stem.as_str())).then_some(stem.clone());
        let name = [parent, own.as_slice()].concat();
        if path.is_dir() {
            read_modules(&path, &name, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "tests" {
            let text = fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            sources.entry(name).or_default().extend(code.flat_map(|line| [line, "\n"]));
        }
    }
}

/// Each path in some code, with `a::{b, c}` spelled out.
fn paths(code: &str) -> Vec<Name> {
    let spaced = ["{", "}", "::"]
        .iter()
        .fold(code.to_owned(), |code, sign| code.replace(sign, &format!(" {sign} ")));
    let words = spaced.split(|sign: char| !sign.is_alphanumeric() && !"_{}:".contains(sign));
    let (mut found, mut groups, mut path, mut goes_on) =
        (Vec::new(), vec![Name::new()], Name::new(), false);
    for word in words.filter(|word| !word.is_empty()) {
        if word != "::" && !goes_on {
            found.push(std::mem::replace(&mut path, groups.last().cloned().unwrap_or_default()));
        }
        match word {
            "{" => groups.push(if goes_on { std::mem::take(&mut path) } else { Name::new() }),
            "}" => drop(groups.pop()),
            "::" => {}
            _ => path.push(word.trim_end_matches(':').to_owned()),
        }
        goes_on = word == "::";
    }
    found.into_iter().chain([path]).filter(|path| path.len() > 1).collect()
}

/// Modules count as whole folders, wherever two of them are compared.
fn in_cycles(sources: &BTreeMap<Name, String>) -> Vec<Name> {
    let absolute = |module: &Name, path: Name| {
        let up = path.iter().take_while(|word| *word == "super").count();
        match path[0].as_str() {
            "crate" => Some(path[1..].to_vec()),
            "self" => Some([module, &path[1..]].concat()),
            "super" => Some([&module[..module.len() - up], &path[up..]].concat()),
            _ => sources
                .contains_key(&[module, &path[..1]].concat())
                .then(|| [&module[..], &path].concat()),
        }
    };
    let named = |(module, code): (&Name, &String)| {
        (
            module.clone(),
            paths(code).into_iter().filter_map(|path| absolute(module, path)).collect(),
        )
    };
    let named: BTreeMap<Name, Vec<Name>> = sources.iter().map(named).collect();
    let depth =
        |path: &Name| (0..=path.len()).rfind(|&k| sources.contains_key(&path[..k])).unwrap();
    let mut edges = BTreeMap::<Name, BTreeSet<Name>>::new();
    for (module, paths) in &named {
        for path in paths {
            let source = |path: &&Name| {
                let (home, item) = path.split_at(depth(path));
                named[home]
                    .iter()
                    .find(|other| other.last() == item.first() && depth(other) > home.len())
            };
            let path = std::iter::successors(Some(path), source).last().unwrap();
            let home = &path[..depth(path)];
            let shared = home.iter().zip(module).take_while(|(a, b)| a == b).count();
            let [from, to] =
                [&module[..], home].map(|name| name[..name.len().min(shared + 1)].to_vec());
            if from != to {
                edges.entry(from).or_default().insert(to);
            }
        }
    }
    let returns = |start: &&Name| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![*start]);
        while let Some(module) = open.pop() {
            open.extend(edges.get(module).into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.contains(start)
    };
    edges.keys().filter(returns).cloned().collect()
}
