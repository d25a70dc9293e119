//! Long inputs, threads, limits, and agreement with an independent CSV writer.

mod common;

use std::io::{self, Read};
use std::sync::atomic::AtomicBool;

use common::*;
use cpgd_table::{ErrorKind, MAX_COLUMNS, MAX_FIELDS, Options, read};
use proptest::prelude::*;

/// Hands over a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let n = buffer.len().min(7);
        self.0.read(&mut buffer[..n])
    }
}

#[test]
fn results_and_error_lines_do_not_depend_on_threads_or_the_readers_pace() {
    const ROWS: usize = 120_000;
    let value = |i: usize, j: usize| ((3 * i + j) as f64).sin();

    // Several blocks of rows, with line breaks in quotes, comments and a few missing values.
    let mut text = String::from("a,note,b\r\n");
    for i in 0..ROWS {
        let note = if i % 3 == 0 {
            "\"1,\r\n\"\"2\"\"\""
        } else {
            "ok"
        };
        let b = if i % 1000 == 7 { f64::NAN } else { value(i, 1) };
        text += &format!("{},{note},{b}\r\n", value(i, 0));
        if i % 5000 == 9 {
            text += "# a comment,\"with a quote\r\n";
        }
    }

    let column = |j| {
        (0..ROWS)
            .filter(|i| i % 1000 != 7)
            .map(move |i| value(i, j))
    };
    let expected: Vec<f64> = column(0).chain(column(1)).collect();
    let broken = format!("{text}1,ok,oops\r\n{text}");

    for threads in [1, 2, 7] {
        let options = Options {
            threads,
            ..Options::default()
        };

        let table = read(text.as_bytes(), &options).unwrap();
        assert!(table.values == expected);
        assert!(table == read(Trickle(text.as_bytes()), &options).unwrap());

        let line = read(broken.as_bytes(), &options).unwrap_err().line();
        assert_eq!(line, Some(text.lines().count() as u64 + 1));
    }
}

#[test]
fn a_line_end_that_straddles_two_reads_is_one_line_end() {
    const ROWS: usize = 600_000;

    for end in ["\r\n", "\r\r\n", "\r"] {
        let rows = format!("7{end}").repeat(ROWS);

        // The length of the header shifts where in a row each read stops.
        for header in ["x", "xx", "xxx", "xxxx"] {
            let text = format!("{header}{end}{rows}");
            let table = read(text.as_bytes(), &Options::default()).unwrap();
            assert_eq!(table.rows, ROWS);
            assert!(table.left_out.is_empty());
        }
    }
}

#[test]
fn an_endless_line_or_quote_is_refused() {
    let rows = "a,b\n".to_owned() + &"1,2\n".repeat(100_000);
    for start in ["", &rows] {
        for (opening, filler, kind) in [
            ("", b'1', ErrorKind::Limit),
            ("", b',', ErrorKind::Limit),
            ("\"", b'\n', ErrorKind::Malformed),
        ] {
            let endless = start
                .as_bytes()
                .chain(opening.as_bytes())
                .chain(io::repeat(filler));
            let error = read(endless, &Options::default()).unwrap_err();

            assert_eq!(error.kind(), kind);
            assert_eq!(error.line(), Some(start.lines().count() as u64 + 1));
        }
    }
}

#[test]
fn a_line_longer_than_a_block_is_read() {
    let text = format!("note,x\np,1\n{},2\nq,3", "w".repeat(5 << 20));
    assert_eq!(table(text).values, [1.0, 2.0, 3.0]);
}

#[test]
fn the_column_limit_counts_only_columns_in_use() {
    let wide = |columns: usize| format!("{}\n", vec!["1.5"; columns].join(",")).repeat(2);

    assert_eq!(table(wide(MAX_COLUMNS)).names.len(), MAX_COLUMNS);
    assert_says(&error(wide(MAX_COLUMNS + 1)), ErrorKind::Limit, "--columns");

    assert_eq!(
        try_with(wide(MAX_FIELDS), &wanting(&["x99999"]))
            .unwrap()
            .values,
        [1.5, 1.5]
    );
    assert_says(&error(wide(MAX_FIELDS + 1)), ErrorKind::Limit, "fields");
}

#[test]
fn cancelling_and_a_failing_reader_are_errors() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("disk gone"))
        }
    }

    let rows = "1.5\n".repeat(100_000);
    let error = read(rows.as_bytes().chain(Broken), &Options::default()).unwrap_err();
    assert_says(&error, ErrorKind::Io, "disk gone");

    let cancel = AtomicBool::new(true);
    let options = Options {
        cancel: Some(&cancel),
        ..Options::default()
    };
    assert_eq!(
        try_with(rows, &options).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_the_csv_crate_writes_reads_back_exactly(
        rows in prop::collection::vec(
            (prop::num::f64::NORMAL, "w[a-c0-9 ,;|\t\n\"é]{0,8}", -1e3..1e3),
            1..9,
        ),
        separator in prop::sample::select(&b",;\t|"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["a \"1\"", "note", "b"]).unwrap();
        for (a, note, b) in &rows {
            writer.write_record([&format!("{a:e}"), note, &format!("{b}")]).unwrap();
        }

        let table = read(&writer.into_inner().unwrap()[..], &Options::default()).unwrap();
        prop_assert_eq!(&table.names, &["a \"1\"", "b"]);

        let column_a = rows.iter().map(|&(a, _, _)| a);
        let column_b = rows.iter().map(|&(_, _, b)| b);
        let expected: Vec<f64> = column_a.chain(column_b).collect();
        prop_assert_eq!(table.values, expected);
    }

    #[test]
    fn any_text_gives_an_error_or_a_finite_table(
        text in "([0-9,;. \t\n\r\"a#-]|NA|\n|,|1|inf|# ){0,40}",
        header in any::<Option<bool>>(),
        decimal in "comma|point|||",
        separator in "comma|space|none||||",
    ) {
        let options = Options {
            header,
            decimal: decimal.parse().ok(),
            separator: separator.parse().ok(),
            ..Options::default()
        };

        if let Ok(table) = read(text.as_bytes(), &options) {
            prop_assert!(table.rows > 0 && !table.names.is_empty());
            prop_assert_eq!(table.values.len(), table.rows * table.names.len());
            prop_assert!(table.values.iter().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn a_spool_of_many_blocks_decides_from_whole_columns() {
    // Three whole blocks.
    const ROWS: usize = 3 * (1usize << 17).div_ceil(6);
    let mut text = String::from("id,x,sparse,y,w,tag\n");
    let (mut x_total, mut y_total) = (0, 0);
    for i in 0..ROWS {
        let x = if i == 50_000 { -999 } else { i as i64 * 5 % 17 };
        let sparse = if i < ROWS / 3 { "2.5" } else { "" };
        let y = (i % 1000 != 0).then_some(i * 7 % 13);
        let cell = y.map_or(String::new(), |y| y.to_string());
        text += &format!("{i},{x},{sparse},{cell},{},t{i}\n", i % 3);
        x_total += x;
        y_total += y.unwrap_or(0);
    }

    let options = Options {
        weights: Some("w".into()),
        carried: vec!["tag".into()],
        threads: 2,
        ..Options::default()
    };
    let table = try_with(&text, &options).unwrap();
    assert_eq!(table.names, ["x", "y"]);
    assert!(noted(&table, "only numbers the rows"));
    assert!(warned(&table, "column_dropped", "sparse") && warned(&table, "missing_code", "-999"));

    // The totals start a block, and blank rows fill the rest of it and another.
    text += &format!(",{x_total},,{y_total},1,\n{}", ",,,,,\n".repeat(30_000));
    let table = try_with(&text, &options).unwrap();
    assert_eq!(table.rows, ROWS - ROWS.div_ceil(1000));
    assert!(noted(&table, "holds the totals"));
}

#[test]
fn a_spool_that_runs_out_of_room_is_an_error() {
    let text = "x\n1.5\n2.5\n4\n";
    let small = io::Cursor::new([0; 16]);
    let error = cpgd_table::spool(text.as_bytes(), &Options::default(), small).err();
    assert_says(
        &error.unwrap(),
        ErrorKind::Spool,
        "cannot write the temporary copy",
    );
}
