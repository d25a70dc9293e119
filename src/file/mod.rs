//! Model and solution files, as JSON that keeps every bit. docs/files.md lists the keys.

mod model;
mod solution;

use crate::control::Status;
use crate::error::Error;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The version of the files that this release writes.
const FORMAT: u64 = 1;

/// Why a text is not a model or a solution. Its message names the key, or the line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError(String);

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for FileError {}

impl From<Error> for FileError {
    fn from(error: Error) -> Self {
        Self(error.to_string())
    }
}

/// Reads a `kind` of file. The version is read first, so that a newer file is reported as such.
fn parse<T: DeserializeOwned>(text: &str, kind: &str) -> Result<T, FileError> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object")]
    struct Version {
        format: u64,
    }
    let text = text.trim_start_matches('\u{feff}');
    let explain = |error: serde_json::Error| match error.classify() {
        serde_json::error::Category::Eof => {
            FileError(format!("the {kind} file is empty or cut short: {error}"))
        }
        serde_json::error::Category::Data => FileError(format!("not a valid {kind} file: {error}")),
        _ => FileError(format!("the {kind} file is not valid JSON: {error}")),
    };
    match serde_json::from_str::<Version>(text)
        .map_err(explain)?
        .format
    {
        FORMAT => serde_json::from_str(text).map_err(explain),
        0 => Err(FileError(format!(
            "not a valid {kind} file: there is no format 0"
        ))),
        newer => Err(FileError(format!(
            "the {kind} file has format {newer}, and this version reads up to {FORMAT}: upgrade cpgd"
        ))),
    }
}

fn print(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings could fail, and these types have none.
    serde_json::to_string_pretty(value).unwrap_or_default()
}

/// The rows of a key that must be `count` × `d`, one after another.
fn flatten(key: &str, rows: &[Vec<f64>], count: usize, d: usize) -> Result<Vec<f64>, FileError> {
    if rows.len() != count {
        return Err(FileError(format!(
            "\"{key}\" has {} rows, but there are {count} weights",
            rows.len()
        )));
    }
    match rows.iter().position(|row| row.len() != d) {
        Some(j) => Err(FileError(format!(
            "{key}[{j}] has {} values, but the dimension is {d}",
            rows[j].len()
        ))),
        None => Ok(rows.concat()),
    }
}

fn status_named(name: &str) -> Option<Status> {
    use Status::*;
    let all = [
        Running,
        Converged,
        Certified,
        GapNotReached,
        IterationLimit,
        ParticleLimit,
        BoxLimit,
        MemoryLimit,
        TimeLimit,
        PrecisionLimit,
        Degenerate,
        Interrupted,
    ];
    all.into_iter().find(|status| status.name() == name)
}
