//! Short ways to read a table, and to check what the reader says.

#![allow(dead_code, reason = "each test file uses some of the helpers")]

use cpgd_table::{Error, ErrorKind, Options, Spooled, Table, read, spool};
use std::io::Cursor;

/// Reads `input`, and checks that a spool of it says the same.
pub fn try_with(input: impl AsRef<[u8]>, options: &Options) -> Result<Table, Error> {
    let table = read(input.as_ref(), options);
    match (
        &table,
        spool(input.as_ref(), options, Cursor::new(Vec::new())),
    ) {
        (Ok(table), Ok(spooled)) => assert_same(table, &spooled),
        (table, spooled) => assert_eq!(table.as_ref().err(), spooled.err().as_ref()),
    }
    table
}

fn assert_same(table: &Table, spooled: &Spooled) {
    assert_eq!((&table.names, table.rows), (&spooled.names, spooled.rows));
    assert_eq!(
        (&table.notes, &table.warnings),
        (&spooled.notes, &spooled.warnings)
    );

    let bits = |values: &[f64]| {
        values
            .iter()
            .map(|value| value.to_bits())
            .collect::<Vec<_>>()
    };
    let (mut row, mut record) = (0, 0);
    let mut left_out = Vec::new();
    for block in spooled.blocks().map(Result::unwrap) {
        let rows = row..row + block.rows;
        let records = block.rows + block.left_out.len();
        assert_eq!(block.first_record, record);

        for j in 0..table.names.len() {
            assert_eq!(bits(block.column(j)), bits(&table.column(j)[rows.clone()]));
        }
        assert_eq!(
            block.weights.as_deref(),
            table.weights.as_ref().map(|all| &all[rows])
        );
        for (j, whole) in table.carried.iter().enumerate() {
            assert_eq!(whole.name, spooled.carried[j]);
            assert!((0..records).all(|i| block.carried[j].cell(i) == whole.cell(record + i)));
        }

        left_out.extend(block.left_out.iter().map(|i| record + i));
        row += block.rows;
        record += records;
    }
    assert_eq!((row, &left_out), (table.rows, &table.left_out));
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
