use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub(crate) const LAPWING: &str = env!("CARGO_BIN_EXE_lapwing");

/// A coarse cylinder at Re 20, with all kinds of output but pictures.
pub(crate) const CYLINDER: &str = r#"[fluid]
viscosity = 1e-3

[domain]
x = [0, 1]
y = [0, 0.41]
spacing = 0.02

[boundary]
left = { velocity = ["1.2*y*(0.41 - y)/0.41^2", 0] }
right = "outflow"

[[body]]
shape = "circle"
center = [0.2, 0.2]
radius = 0.05

[solve]
end_time = 0.2

[output]
probes = [[0.15, 0.2], [0.5, 0.25]]
lines = [{ name = "mid", from = [0, 0.2], to = [1, 0.2], points = 11 }]
plots = false
"#;

pub(crate) const CAVITY: &str = r#"fluid.viscosity = 0.01
domain = { x = [0, 1], y = [0, 1], cells = [47, 53] }
boundary.top.velocity = [1, 0]
solve.steady = true
output = { probes = [[0.5, 0.4581], [0.3, 0.3]], plots = false }
"#;

/// A folder with `case.toml` in it.
pub(crate) struct Desk(tempfile::TempDir);

pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, err }
    }
}

impl Outcome {
    #[track_caller]
    pub(crate) fn done(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self
    }

    #[track_caller]
    pub(crate) fn stopped(&self, code: i32, phrases: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.err);
        for phrase in phrases {
            assert!(self.err.contains(phrase), "no {phrase:?} in:\n{}", self.err);
        }
    }
}

impl Desk {
    pub(crate) fn new(case: impl AsRef<[u8]>) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("case.toml", case);
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The words are parted by spaces, and each `key=value` gets its `--set`.
    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(LAPWING);
        for word in words.split_whitespace() {
            command.args(word.contains('=').then_some("--set")).arg(word);
        }
        command.current_dir(&self.0).env("RAYON_NUM_THREADS", "1");
        command
    }

    pub(crate) fn lapwing(&self, words: &str) -> Outcome {
        self.command(words).output().unwrap().into()
    }

    /// A script in which `$0` is the command.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Outcome {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, LAPWING]).current_dir(&self.0).env("RAYON_NUM_THREADS", "1");
        shell.output().unwrap().into()
    }

    pub(crate) fn run(&self, words: &str) -> Outcome {
        self.lapwing(&format!("run case.toml {words}"))
    }

    /// The summary of a run that must succeed.
    #[track_caller]
    pub(crate) fn solve(&self, words: &str) -> Value {
        self.run(&format!("--overwrite {words}")).done();
        self.summary()
    }

    pub(crate) fn summary(&self) -> Value {
        self.json("summary.json")
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(&format!("case.out/{name}"))).unwrap()
    }

    pub(crate) fn rows(&self, name: &str) -> Vec<Vec<f64>> {
        let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        self.text(&format!("case.out/{name}")).lines().skip(1).map(row).collect()
    }

    /// The length and checksum of each file in a folder and below it.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, (usize, u32)> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            match fs::read(entry.path()) {
                Ok(bytes) => drop(files.insert(name, (bytes.len(), crc32fast::hash(&bytes)))),
                Err(_) => files.extend(
                    self.files(&format!("{folder}/{name}"))
                        .into_iter()
                        .map(|(inner, sum)| (format!("{name}/{inner}"), sum)),
                ),
            }
        }
        files
    }
}

#[track_caller]
pub(crate) fn number(summary: &Value, pointer: &str) -> f64 {
    summary
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {pointer} in {summary:#}"))
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, fraction: f64) {
    assert!(
        (found / expected - 1.0).abs() <= fraction,
        "{found} is not within {fraction} of {expected}"
    );
}
