//! Short ways to read a table, and to check what the reader says.

#![allow(dead_code, reason = "each test file uses some of the helpers")]

use cpgd_table::{Error, ErrorKind, Options, Table, read};

pub fn try_with(input: impl AsRef<[u8]>, options: &Options) -> Result<Table, Error> {
    read(input.as_ref(), options)
}

/// The table that `input` gives with no options.
#[track_caller]
pub fn table(input: impl AsRef<[u8]>) -> Table {
    match try_with(&input, &Options::default()) {
        Ok(table) => table,
        Err(error) => panic!("{:?}: {error}", String::from_utf8_lossy(input.as_ref())),
    }
}

/// The error that `input` gives with no options.
#[track_caller]
pub fn error(input: impl AsRef<[u8]>) -> Error {
    try_with(input, &Options::default()).unwrap_err()
}

/// The options of `--columns`.
pub fn wanting(columns: &[&str]) -> Options<'static> {
    Options {
        columns: columns.iter().map(|&name| name.into()).collect(),
        ..Options::default()
    }
}

/// Whether some note holds `text`.
pub fn noted(table: &Table, text: &str) -> bool {
    table.notes.iter().any(|note| note.contains(text))
}

/// Whether some warning has this code and holds `text`.
pub fn warned(table: &Table, code: &str, text: &str) -> bool {
    let mut warnings = table.warnings.iter();
    warnings.any(|warning| warning.code == code && warning.message.contains(text))
}

/// Asserts that an error is of this kind, and that its message holds `text`.
#[track_caller]
pub fn assert_says(error: &Error, kind: ErrorKind, text: &str) {
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(text), "{error}");
}
