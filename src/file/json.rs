//! Reading and writing JSON text, with errors in a user's words.

use super::error::FileError;
use super::{format, limits};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::error::Category;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The one key that every format has.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Version {
    #[serde(deserialize_with = "super::whole::one")]
    format: u64,
}

/// Reads a `kind` of file. The version is read first, so that a newer file is reported as such.
pub(super) fn parse<T: DeserializeOwned>(text: &str, kind: &str) -> Result<T, FileError> {
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    limits::check::<T>(text, kind)?;

    let version: Version = serde_json::from_str(text).map_err(|error| explain(error, kind))?;
    format::check(version.format, format::NEWEST, kind)?;

    serde_json::from_str(text).map_err(|error| explain(error, kind))
}

fn explain(error: serde_json::Error, kind: &str) -> FileError {
    FileError(match error.classify() {
        Category::Eof => format!("the {kind} file is empty or cut short: {error}"),
        Category::Data => format!("not a valid {kind} file: {error}"),
        Category::Syntax | Category::Io => format!("the {kind} file is not valid JSON: {error}"),
    })
}

pub(super) fn print(object: &impl Serialize) -> String {
    // Only a map with keys that are not strings could fail, and these types have none.
    serde_json::to_string_pretty(object).unwrap_or_default()
}

/// One object, with the keys of `first` and then those of `second`.
pub(super) fn print_joined(first: &impl Serialize, second: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Joined<A, B> {
        #[serde(flatten)]
        first: A,
        #[serde(flatten)]
        second: B,
    }

    print(&Joined { first, second })
}

/// The rows of a key that must be `count` × `d`, one after another.
pub(super) fn concat_rows(
    key: &str,
    rows: &[Vec<f64>],
    count: usize,
    d: usize,
) -> Result<Vec<f64>, FileError> {
    if rows.len() != count {
        return Err(FileError(format!(
            "\"{key}\" has {} rows, but there are {count} weights",
            rows.len()
        )));
    }

    for (j, row) in rows.iter().enumerate() {
        if row.len() != d {
            return Err(FileError(format!(
                "{key}[{j}] has {} values, but the dimension is {d}",
                row.len()
            )));
        }
    }

    Ok(rows.concat())
}
