//! Any bytes give a well-formed table or a one-line error, whatever the flags.

#![no_main]

use cpgd_table::{Decimal, Options, Separator, read};
use std::collections::HashSet;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The flags come last, so that any text file is a seed. A final line break means none.
    let (text, flags, more) = match bytes {
        [text @ .., more, a, b] if *b != b'\n' => {
            let flags = u16::from_le_bytes([*a, *b]);
            (text, usize::from(flags), usize::from(*more))
        }
        text => (text, 0, 0),
    };
    use Separator::{Comma, Pipe, Semicolon, Spaces, Tab};
    let options = Options {
        separator: [Comma, Semicolon, Tab, Pipe, Spaces, Separator::None]
            .get((flags & 15) ^ 15)
            .copied(),
        decimal: [None, None, Some(Decimal::Point), Some(Decimal::Comma)][flags >> 4 & 3],
        header: [None, None, Some(true), Some(false)][flags >> 6 & 3],
        columns: [&[][..], &[], &["a"], &["x2", "x1"]][flags >> 8 & 3]
            .iter()
            .map(|&name| name.into())
            .collect(),
        weights: [None, None, Some("w"), Some("x1")][flags >> 10 & 3].map(String::from),
        encoding: ["utf-16le", "latin1", "shift_jis"]
            .get((flags >> 12) ^ 15)
            .map(|name| name.parse().unwrap()),
        skip: [0, 2][more & 1],
        comment: ["", "#", "//", "none"][more >> 1 & 3].parse().ok(),
        missing_marks: [&[][..], &[""], &["0"], &["-999", "a"]][more >> 3 & 3]
            .iter()
            .map(|&mark| mark.into())
            .collect(),
        keep_missing: more >> 5 & 1 == 1,
        carried: [&[][..], &[], &["a"], &["x1"]][more >> 6]
            .iter()
            .map(|&name| name.into())
            .collect(),
        ..Options::default()
    };
    let table = match read(text, &options) {
        Ok(table) => table,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    assert!(table.rows > 0 && !table.names.is_empty());
    assert_eq!(table.values.len(), table.rows * table.names.len());
    let is_valid = |value: &f64| value.is_finite() || (options.keep_missing && value.is_nan());
    assert!(table.values.iter().all(is_valid));
    assert_eq!(
        table.names.iter().collect::<HashSet<_>>().len(),
        table.names.len()
    );
    assert!(table.records().flatten().eq(0..table.rows));
    let warnings = table.warnings.iter().map(|warning| &warning.message);
    for remark in table.notes.iter().chain(warnings) {
        assert!(!remark.contains(char::is_control));
    }
    // It panics if the last record has no cell.
    for column in &table.carried {
        column.cell(table.records().count() - 1);
    }
    assert_eq!(
        table.weights.as_ref().map(Vec::len),
        options.weights.map(|_| table.rows)
    );
    assert!(
        table
            .weights
            .iter()
            .flatten()
            .all(|weight| weight.is_finite() && *weight >= 0.0)
    );
});
