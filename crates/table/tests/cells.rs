//! Which columns and rows are used, and which cells are errors.

mod common;

use common::*;
use cpgd_table::{ErrorKind, Options};

#[test]
fn text_and_date_columns_are_left_out_by_name() {
    let table = table(
        "who,day,x,when\nAl,2024-01-31,1.5,31.01.2024\n\"Bo,\n\"\"B\"\"\",2024-02-01,2.5,01.02.2024\n",
    );
    assert_eq!(table.values, [1.5, 2.5]);
    assert!(noted(&table, r#""who", "day", "when""#));
}

#[test]
fn the_index_of_r_and_pandas_is_left_out() {
    for text in [
        ",a,b\n0,1.5,3\n1,2.5,4\n",
        "Unnamed: 0,a,b\n0,1.5,3\n1,2.5,4\n",
        ",0,1\n0,1.5,3\n1,2.5,4\n",
        "\"\",\"a\",\"b\"\n\"1\",1.5,3\n\"2\",2.5,4\n",
        "\"a\" \"b\"\n\"7\" 1.5 3\n\"9\" 2.5 4\n",
        "a\tb\n1\t1.5\t3\n2\t2.5\t4\n",
    ] {
        let table = table(text);
        assert_eq!(table.values, [1.5, 2.5, 3.0, 4.0], "{text}");
        assert!(noted(&table, "index"), "{text}");
    }
}

#[test]
fn row_counts_and_sparse_columns_are_left_out_unless_asked_for() {
    let row = |i: i32| {
        format!(
            "{},{},{}\n",
            i % 20 + 1,
            i * i,
            if i % 10 == 0 { "7" } else { "" }
        )
    };
    let text = format!("n,x,rare\n{}", (0..40).map(row).collect::<String>());

    let table = table(&text);
    assert_eq!(
        table.values,
        (0..40).map(|i| f64::from(i * i)).collect::<Vec<_>>()
    );
    assert!(noted(&table, "\"n\"") && warned(&table, "column_dropped", "\"rare\""));

    let asked = try_with(&text, &wanting(&["rare", "n"])).unwrap();
    assert_eq!(asked.values, [7.0, 7.0, 7.0, 7.0, 1.0, 11.0, 1.0, 11.0]);

    let only: String = (0..20).map(|i| format!("{i}\n")).collect();
    assert_eq!(common::table(only).rows, 20);
}

#[test]
fn rows_with_missing_cells_in_use_are_counted_and_keep_their_place() {
    let table = table("a,b,c\n1,2,\n,3,p\n4,5,q\n\nNA,6,q\n7,nan,q\n,,\n8,9,NA\n3,1,q\n5,5,q\n");
    assert_eq!(
        table.values,
        [1.0, 4.0, 8.0, 3.0, 5.0, 2.0, 5.0, 9.0, 1.0, 5.0]
    );

    let records: Vec<_> = table.records().collect();
    assert_eq!(
        records,
        [
            Some(0),
            None,
            Some(1),
            None,
            None,
            None,
            Some(2),
            Some(3),
            Some(4)
        ]
    );
    assert!(warned(&table, "rows_dropped", "4 of 9 rows"));

    assert_says(&error("a,b\n1,\n,2\n"), ErrorKind::Empty, "every row");
}

#[test]
fn in_one_column_a_blank_line_is_missing_except_at_the_end() {
    assert_eq!(table("x\n\n1\n\n2\n\n\n").left_out, [0, 2]);
    assert_eq!(table("x\r\n1\r\n\"\"\r\n").left_out, [1]);
}

#[test]
fn a_last_row_of_totals_is_left_out() {
    let text = format!("who,a,b\n{}", "p,1.5,2\nq,2.5,7\n".repeat(6));
    let with_total = table(format!("{text}Total,24,54\n"));
    assert_eq!(with_total.values, table(&text).values);
    assert_eq!(with_total.left_out, [12]);

    assert_eq!(table(format!("{text}r,24,55\n")).rows, 13);
}

#[test]
fn bad_cells_and_rows_are_errors_with_line_and_column() {
    for (row, kind, column) in [
        ("3,abc", ErrorKind::Cell, 2),
        ("3,4 kg", ErrorKind::Cell, 2),
        ("inf,4", ErrorKind::Cell, 1),
        ("3,-1e999", ErrorKind::Cell, 2),
        ("3", ErrorKind::Malformed, 2),
        ("3,4,5", ErrorKind::Malformed, 3),
        ("3,\"4", ErrorKind::Malformed, 2),
    ] {
        for header in ["a,b\n", ""] {
            for at in usize::from(header.is_empty())..5 {
                let mut rows = vec!["1.5,2"; 4];
                rows.insert(at, row);
                let error = error(format!("{header}{}\n", rows.join("\n")));

                let line = (at + 1 + header.lines().count()) as u64;
                assert_eq!(
                    (error.kind(), error.line(), error.column()),
                    (kind, Some(line), Some(column)),
                    "{row} at {at}: {error}"
                );
            }
        }
    }
}

#[test]
fn a_stray_word_in_the_first_row_is_never_taken_for_a_header() {
    assert_eq!(error("x\noops\n1\n2\n").line(), Some(2));
    assert_eq!(error("1.5,oops\n1,2\n3,4\n").column(), Some(2));
    assert_eq!(error("a,b\noops,\n1,2\n3,4\n").line(), Some(2));
}

#[test]
fn lines_are_counted_through_titles_blanks_and_quoted_breaks() {
    let error = error("Title\r\n\r\nwho,x\r\n\"A\r\nl\",1\r\n\r\nBo,2\r\nCy,\x1b[0m\r\n");
    assert_eq!(error.line(), Some(8));
    assert!(!error.to_string().contains('\x1b'));
}

#[test]
fn stray_quotes_do_not_swallow_rows() {
    assert_eq!(error("who,x\nAl,1\n\"Bo,2\nCy,3\n\"Di,4\n").line(), Some(3));
    assert_eq!(
        table("what,x\n5\" nail,1\n\"big\" nail,2\n").values,
        [1.0, 2.0]
    );
}

#[test]
fn columns_match_by_name_in_any_order_or_by_position_without_a_header() {
    let options = wanting(&["b", "a"]);
    for text in [
        "a,c,b\n1.5,oops,2\n",
        "B,A\n2,1.5\n",
        "2,1.5\n",
        "2,Al,1.5\n",
    ] {
        let table = try_with(text, &options).unwrap();
        assert_eq!(table.names, ["b", "a"]);
        assert_eq!(table.values, [2.0, 1.5], "{text}");
    }

    assert_eq!(
        try_with("1,2,3\n", &wanting(&["x3", "x1"])).unwrap().values,
        [3.0, 1.0]
    );

    assert_says(
        &try_with("1,2,3\n", &options).unwrap_err(),
        ErrorKind::Columns,
        "no header",
    );
    assert_says(
        &try_with("a,c\n1,2\n", &options).unwrap_err(),
        ErrorKind::Columns,
        "\"a\", \"c\"",
    );
    assert_says(
        &try_with("a\n1\n", &wanting(&["a", "a"])).unwrap_err(),
        ErrorKind::Columns,
        "twice",
    );
}

#[test]
fn repeated_names_are_made_distinct() {
    assert_eq!(
        table("a,a,a.1,a\n1,2,3,4\n").names,
        ["a", "a.2", "a.1", "a.3"]
    );
}

#[test]
fn weights_follow_their_rows_and_are_not_negative() {
    let options = Options {
        weights: Some("w".into()),
        ..Options::default()
    };

    let table = try_with("w,x\n3,1.5\nNA,2\n1,\n0,4\n", &options).unwrap();
    assert_eq!(table.values, [1.5, 4.0]);
    assert_eq!(table.weights, Some(vec![3.0, 0.0]));

    let error = try_with("x,w\n1,1\n2,-1\n", &options).unwrap_err();
    assert_says(&error, ErrorKind::Cell, "line 3, column 2");

    let both = Options {
        columns: vec!["w".into()],
        ..options
    };
    assert_says(
        &try_with("x,w\n1,1\n", &both).unwrap_err(),
        ErrorKind::Columns,
        "both",
    );
}

#[test]
fn kept_gaps_are_nan_and_cost_only_rows_without_values_or_weight() {
    let options = Options {
        keep_missing: true,
        weights: Some("w".into()),
        ..Options::default()
    };
    let table = try_with("a,b,w\n1,,2\n,,3\n4,5,\nNA,6,7\n8,9,1\n3,2,1\n", &options).unwrap();

    assert_eq!(table.left_out, [1, 2]);
    assert_eq!(format!("{:?}", table.column(0)), "[1.0, NaN, 8.0, 3.0]");
    assert_eq!(format!("{:?}", table.column(1)), "[NaN, 6.0, 9.0, 2.0]");

    // A sparse column stays, unless it has next to no values.
    let rows = "1,2,,1\n5,,,1\n3,,,1\n".repeat(12);
    let table = try_with(format!("a,sparse,rare,w\n7,,1,1\n{rows}"), &options).unwrap();
    assert_eq!(table.names, ["a", "sparse"]);
    assert_eq!(table.rows, 37);
}

#[test]
fn carried_columns_have_their_text_for_every_record() {
    let text = b"id,x,who\n007,1.5,\"A, \"\"l\"\"\"\n\n008,NA,B\xf6\n1e3,2.5,\n,,\n";
    let mut options = Options {
        carried: vec!["who".into(), "ID".into()],
        ..Options::default()
    };

    let table = try_with(text, &options).unwrap();
    let cells = |j: usize| [0, 1, 2].map(|record| table.carried[j].cell(record));
    assert_eq!(table.names, ["x"]);
    assert_eq!(table.left_out, [1]);
    assert_eq!(table.carried[1].name, "id");
    assert_eq!(cells(0), ["A, \"l\"", "B\u{f6}", ""]);
    assert_eq!(cells(1), ["007", "008", "1e3"]);

    options.columns = vec!["id".into()];
    assert_eq!(try_with(text, &options).unwrap().values, [7.0, 8.0, 1e3]);
}

fn with_marks(marks: &[&str]) -> Options<'static> {
    Options {
        missing_marks: marks.iter().map(|&mark| mark.into()).collect(),
        ..Options::default()
    }
}

#[test]
fn marks_for_missing_cells_are_known_or_stated() {
    let text = |mark: &str| format!("a;b\n1,5;2\n{mark};3\n2,5;4\n");
    for mark in ["-", "\u{2014}", "***", "#NULL!", "#DIV/0!", "..", "\\N"] {
        assert_eq!(table(text(mark)).left_out, [1], "{mark}");
    }

    assert_says(&error(text("lost")), ErrorKind::Cell, "--na");
    for (cell, mark) in [
        ("LOST", "lost"),
        ("-999,0", "-999"),
        ("-9,5", "-9.5"),
        ("0,00", "0"),
        ("inf", "inf"),
    ] {
        let table = try_with(text(cell), &with_marks(&["other", mark])).unwrap();
        assert_eq!(table.values, [1.5, 2.5, 2.0, 4.0], "{mark}");
    }
}

#[test]
fn the_empty_mark_lets_rows_end_early() {
    let text = "a,b,note\n1.5,2\n2.5,3,odd\n3.5,4\n4.5,5\n";
    assert!(try_with(text, &Options::default()).is_err());
    assert_eq!(
        try_with(text, &with_marks(&[""])).unwrap().column(1),
        [2.0, 3.0, 4.0, 5.0]
    );
}

#[test]
fn a_code_far_from_the_other_values_is_a_warning() {
    assert!(warned(
        &table("x\n1.5\n-999\n7\n"),
        "missing_code",
        "--na -999"
    ));
    assert!(table("x\n1.5\n999\n700\n").warnings.is_empty());
}

#[test]
fn losing_many_rows_is_a_warning_and_losing_few_a_note() {
    let text = |gaps| format!("a,b\n{}{}", "1.5,2\n".repeat(18), "1.5,\n".repeat(gaps));
    assert!(noted(&table(text(2)), "2 of 20") && table(text(2)).warnings.is_empty());
    assert!(warned(&table(text(3)), "rows_dropped", "--missing use"));
}

#[test]
fn a_form_that_the_whole_column_has_is_read() {
    for (cells, values) in [
        (["54.9%", "-7%", "0"], [54.9, -7.0, 0.0]),
        (["$1,200", "-$950", "$-3"], [1200.0, -950.0, -3.0]),
        (["$1,200.50", "($950.00)", "$3.00"], [1200.5, -950.0, 3.0]),
        (["1.200,5 €", "3\u{a0}€", "-2,25 €"], [1200.5, 3.0, -2.25]),
        (["(3.2)", "4", "5"], [-3.2, 4.0, 5.0]),
        (["3.2-", "4", "5-"], [-3.2, 4.0, -5.0]),
        (["12 mm", "1e2mm", ".5 mm"], [12.0, 100.0, 0.5]),
    ] {
        let rows = cells.map(|cell| format!("Al;{cell}\n")).concat();
        for text in [
            format!("who;x\n{rows}"),
            format!("x\n{}\n", cells.join("\n")),
        ] {
            let table = table(&text);
            assert_eq!(table.values, values, "{text}");
            assert!(noted(&table, "read the numbers"), "{text}");
        }
    }
}

#[test]
fn labels_and_names_with_digits_stay_text() {
    for label in [
        "s#",
        "#th",
        "#B",
        "# Jan",
        "# High St",
        "2024-0#",
        "#:30",
        "#-9",
    ] {
        let row = |i: &str| format!("{},1.5\n", label.replace('#', i));
        let table = table(format!("label,x\n{}", ["4", "7", "5"].map(row).concat()));
        assert_eq!(table.names, ["x"], "{label}");
        assert!(table.warnings.is_empty(), "{label}");
    }

    assert_eq!(table("450nm,25%\n1.5,2\n3,4\n").names, ["450nm", "25%"]);
    assert_eq!(table("(1),(2)\n1.5,2\n3,4\n").names, ["(1)", "(2)"]);
    assert_eq!(error("a,b\n-1,2\n(3),4\n5,6\n").line(), Some(3));
}

#[test]
fn a_column_of_measurements_that_cannot_be_read_is_a_warning_that_shows_why() {
    let text = |cells: &[&str]| format!("a,b\n1.5,{}\n", cells.join("\n1.5,"));
    for (cells, shown) in [
        (&["54.9", "<45", "<45"][..], "\"<45\" is a limit"),
        (&["54.9", "<45", "<45"], "--interval"),
        (&["5 kg", "500 g", "6 kg"], "\"500 g\""),
        (&["3.5*", "4 ± 1", "2"], "\"3.5*\""),
        (&["5%", "0.5", "6%"], "\"0.5\""),
        (
            &["1", "2", "3", "5", "8", "ND", "ND", "ND", "ND", "ND", "ND"],
            "--na",
        ),
    ] {
        let table = table(text(cells));
        assert_eq!(table.names, ["a"]);
        assert!(
            warned(&table, "column_dropped", shown),
            "{:?}",
            table.warnings
        );
    }

    assert_says(
        &error(text(&["54.9", "<45", "50"])),
        ErrorKind::Cell,
        "--interval",
    );
    assert_says(
        &error("b\n54.9\n<45\n<45\n"),
        ErrorKind::Empty,
        "--interval",
    );
}
