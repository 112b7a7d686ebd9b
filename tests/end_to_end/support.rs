//! Running the binary in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_offerstack");

/// A path from the top of the project.
pub(crate) fn project(path: &str) -> String {
    format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A path in the outside files beside the project, or `None` after saying that the test is skipped.
pub(crate) fn shared(path: &str) -> Option<String> {
    let path = project(&format!("../shared/{path}"));
    let present = Path::new(&path).exists();
    if !present {
        eprintln!("skipped: {path} is absent");
    }
    present.then_some(path)
}

/// A scratch folder in which commands run.
pub(crate) struct Desk(tempfile::TempDir);

/// How a command ended.
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A desk with these `(name, text)` files.
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The cells of a CSV file without quoted commas, less its header.
    pub(crate) fn rows(&self, name: &str) -> Vec<Vec<String>> {
        self.read(name).lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
    }

    pub(crate) fn run(&self, args: &[&str]) -> Run {
        self.output(Command::new(BINARY).args(args))
    }

    /// Runs a script in which `offerstack` is the binary under test.
    pub(crate) fn shell(&self, script: &str) -> Run {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        self.output(Command::new("sh").args(["-c", script]).env("PATH", path))
    }

    /// The code is -1 if a signal ended the command.
    fn output(&self, command: &mut Command) -> Run {
        let output = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let (stdout, stderr): (String, String) = (text(output.stdout), text(output.stderr));
        assert!(!stdout.contains("a defect in offerstack"), "{stdout}");
        Run { code: output.status.code().unwrap_or(-1), stdout, stderr }
    }

    /// The `--json` answer of a command that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, args: &[&str]) -> Value {
        let run = self.run(&[args, &["--json"]].concat());
        assert_eq!(run.code, 0, "{args:?}: {}", run.stderr);
        serde_json::from_str(&run.stdout).unwrap()
    }

    /// The message of a command that must fail with this exit code.
    #[track_caller]
    pub(crate) fn error(&self, code: i32, args: &[&str]) -> String {
        let run = self.run(args);
        assert_eq!(run.code, code, "{args:?}: {}{}", run.stdout, run.stderr);
        run.stderr
    }
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub(crate) fn assert_close(found: &Value, wanted: f64, tolerance: f64) {
    assert!((number(found) - wanted).abs() <= tolerance, "{found} is not {wanted}");
}

/// The example that `init` writes, on a smaller tree.
pub(crate) fn example() -> Desk {
    let desk = Desk::new();
    desk.json(&["init"]);
    desk.write(
        "case.toml",
        &desk.read("case.toml").replace("keep = 25", "keep = 6").replace("fresh = 200", "fresh = 30"),
    );
    desk
}

pub(crate) const EVERY_PLANT: &str = include_str!("every_plant.toml");
pub(crate) const ITS_SCENARIOS: &str = "scenario,probability,period,spot,wind
low,0.4,1,20,12\nlow,0.4,2,-5,18\nlow,0.4,3,45,9\nhigh,0.6,1,60,3\nhigh,0.6,2,90,0\nhigh,0.6,3,45,7\n";

/// A tiny case with every kind of plant, in whose two files each `(from, to)` is replaced once.
#[track_caller]
pub(crate) fn every_plant(changes: &[(&str, &str)]) -> Desk {
    let mut files = [EVERY_PLANT, ITS_SCENARIOS].map(String::from);
    for (from, to) in changes {
        let text = files.iter_mut().find(|text| text.contains(from)).unwrap_or_else(|| panic!("no `{from}`"));
        *text = text.replacen(from, to, 1);
    }
    Desk::with(&[("case.toml", &files[0]), ("scenarios.csv", &files[1])])
}
