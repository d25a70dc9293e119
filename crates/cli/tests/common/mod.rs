//! Runs the built program in a scratch directory.

#![allow(dead_code)]

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

/// Two clear clusters, written by hand so that tests can compute with them.
pub const MODEL: &str = r#"{"format": 1, "columns": ["a", "b"], "weights": [0.25, 0.75],
  "means": [[-4, 10], [3, 30]], "std_devs": [[0.5, 2], [1, 4]]}"#;

/// The problem of the first reference row, and its optimal J from an independent solver.
pub const SOLVE: &str = "solve two_bumps.csv --tau 0.2 --kappa 1e-2 --u-min 0.2 --u-max 4";
pub const OPTIMUM: f64 = 4.863072555e-3;
/// Half a unit of the last digit of `OPTIMUM`.
pub const OPTIMUM_ERROR: f64 = 5e-13;

pub fn repository(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Scratch {
    /// Holds the fixtures, and `MODEL` as truth.json.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        for name in ["two_bumps.csv", "cross.csv", "pair_3d.csv"] {
            fs::copy(repository("tests/fixtures").join(name), scratch.path(name)).unwrap();
        }
        scratch.write("truth.json", MODEL);
        scratch
    }

    /// Also holds 400 rows of `MODEL` as blobs.csv.
    pub fn with_blobs() -> Self {
        let scratch = Self::new();
        scratch.ok("sample truth.json -n 400 --decimals 3 -o blobs.csv");
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `line` holds the arguments, with spaces between them.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cpgd"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// Runs a shell script in which `$0` is the program.
    pub fn shell(&self, script: &str) -> Run {
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_cpgd")];
        Command::new("sh")
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .unwrap()
            .into()
    }

    pub fn spawn(&self, line: &str) -> Child {
        self.command(line)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.code, Some(0), "{line}: {}", run.err);
        run
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json")).out).unwrap()
    }

    /// Asserts the exit status, an empty standard output and the words of the message.
    #[track_caller]
    pub fn fails(&self, line: &str, code: i32, cause: &str) {
        let run = self.run(line);
        assert_eq!(
            (run.code, &*run.out),
            (Some(code), ""),
            "{line}: {}",
            run.err
        );
        assert!(run.err.contains(cause), "{line}: {}", run.err);
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The numbers below the header of a CSV text.
pub fn rows(csv: &str) -> Vec<Vec<f64>> {
    csv.lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}
