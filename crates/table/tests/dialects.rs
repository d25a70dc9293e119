//! A table saved another way gives the clean result, or a message with a flag that then does.

mod common;

use common::*;
use cpgd_table::{Decimal, ErrorKind, Options, Separator};

const CLEAN: &str = "a,b\n1.5,20\n-2.25,3e2\n4,0.5\n";
const VALUES: [f64; 6] = [1.5, -2.25, 4.0, 20.0, 300.0, 0.5];

/// Asserts that `input` gives the same table as [`CLEAN`].
#[track_caller]
fn assert_clean(input: impl AsRef<[u8]>) {
    let table = table(&input);
    let shown = String::from_utf8_lossy(input.as_ref());
    assert_eq!(table.names, ["a", "b"], "{shown:?}");
    assert_eq!(table.values, VALUES, "{shown:?}");
}

#[test]
fn every_separator_mark_line_end_and_title_gives_the_clean_result() {
    let separators = [",", ", ", ";", " ; ", "\t", "|", " ", "    "];
    let ends = ["\n", "\r\n", "\r", "\r\r\n", "\n\n", "\n  \n"];
    let titles = [
        "",
        "Survey\n",
        "Bird survey, May 2024\n\n",
        "# seed 42\n",
        "\n\n",
    ];

    for separator in separators {
        for mark in [".", ","] {
            if separator.contains(mark) {
                continue;
            }

            let text = CLEAN
                .replace(',', "@")
                .replace('.', mark)
                .replace('@', separator);
            for end in ends {
                for title in titles {
                    assert_clean(format!("{title}{text}").replace('\n', end));
                }
            }
        }
    }
}

#[test]
fn padding_quotes_and_empty_edges_change_nothing() {
    assert_clean(CLEAN.trim_end());
    assert_clean(CLEAN.replace('\n', ",\n"));
    assert_clean("a,b\n1.5,20,\n-2.25,3e2,\n4,0.5,\n");
    assert_clean("a,b,\n1.5,20\n-2.25,3e2\n4,0.5\n");
    assert_clean(format!("Title,\n,\n{CLEAN},\n,\n"));
    assert_clean(format!("sep=;\n{}", CLEAN.replace(',', ";")));
    assert_clean(format!("# {CLEAN}"));
    assert_clean("\"a\", \"b\"\n\"1,5\",20\n\"-2,25\",3e2\n4,\"0,5\"\n");
    assert_clean("    a    b\n  1.5   20 \n\u{2212}2.25\t3e2\n    4  0.5\u{a0}\n");
}

#[test]
fn unicode_is_read_with_or_without_a_byte_order_mark() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        assert_clean(&text);
        assert_clean(
            text.encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        );
        assert_clean(
            text.encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect::<Vec<_>>(),
        );
    }
}

#[test]
fn a_legacy_header_is_latin_1_with_a_note_unless_the_encoding_is_named() {
    let guessed = table(b"H\xf6he\n1.5\n");
    assert_eq!(guessed.names, ["H\u{f6}he"]);
    assert!(noted(&guessed, "--encoding"));

    let options = Options {
        encoding: "cp1251".parse().ok(),
        ..Options::default()
    };
    assert_eq!(
        try_with(b"\xe2\xe5\xf1\n1.5\n", &options).unwrap().names,
        ["вес"]
    );
}

#[test]
fn a_table_without_a_header_keeps_its_first_row() {
    let body = CLEAN.strip_prefix("a,b\n").unwrap();
    for text in [
        body.into(),
        format!("Title\n{body}"),
        body.replace(',', " ").replace('.', ","),
    ] {
        let table = table(text);
        assert_eq!(table.names, ["x1", "x2"]);
        assert_eq!(table.values, VALUES);
    }

    assert_eq!(table("NA,NA\n1,NA\n2.5,3\n4,5\n").left_out, [0, 1]);
    assert_eq!(table("1.5").values, [1.5]);
}

#[test]
fn a_comma_that_could_group_thousands_needs_the_decimal_flag() {
    let text = "a;b\n1,234;5\n2,500;6\n";
    assert_says(&error(text), ErrorKind::Ambiguous, "--decimal");

    for (decimal, first) in [(Decimal::Comma, 1.234), (Decimal::Point, 1234.0)] {
        let options = Options {
            decimal: Some(decimal),
            ..Options::default()
        };
        assert_eq!(try_with(text, &options).unwrap().values[0], first);
    }

    assert!(noted(&table("a;b\n1.234;5\n2.500;6\n"), "--decimal"));
}

#[test]
fn mixed_marks_are_an_error_and_grouped_digits_need_the_flag() {
    assert_eq!(error("a;b\n1,5;2,5\n1.5;3\n").line(), Some(3));

    let text = "a;b\n1.234,5;2,5\n12 345,5;3\n";
    assert_says(&error(text), ErrorKind::Cell, "--decimal");

    let options = Options {
        decimal: Some(Decimal::Comma),
        ..Options::default()
    };
    assert_eq!(
        try_with(text, &options).unwrap().column(0),
        [1234.5, 12345.5]
    );
    assert_says(
        &try_with("a;b\n1.5;2\n", &options).unwrap_err(),
        ErrorKind::Cell,
        "line 2",
    );
}

#[test]
fn one_column_with_decimal_commas_is_told_from_two_of_whole_numbers() {
    assert_eq!(table("x\n1,5\n2,25\n3\n").values, [1.5, 2.25, 3.0]);
    assert_eq!(table("x,y\n1,5\n2,25\n").values, [1.0, 2.0, 5.0, 25.0]);
    assert!(noted(&table("1,5\n2,25\n"), "--decimal"));

    let comma = Options {
        decimal: Some(Decimal::Comma),
        ..Options::default()
    };
    for (text, second) in [
        ("1,5\n2,05\n", 2.05),
        ("1,5\n2\n3,5\n", 2.0),
        ("1\n2,5\n3\n", 2.5),
    ] {
        assert_says(&error(text), ErrorKind::Ambiguous, "--decimal");
        assert_eq!(try_with(text, &comma).unwrap().values[1], second);
    }

    let two = Options {
        separator: Some(Separator::Comma),
        ..Options::default()
    };
    assert_eq!(
        try_with("1,5\n2,05\n", &two).unwrap().values,
        [1.0, 2.0, 5.0, 5.0]
    );
}

#[test]
fn a_doubtful_header_needs_the_header_flag() {
    let body = CLEAN
        .strip_prefix("a,b\n")
        .unwrap()
        .repeat(2)
        .replace("20", "2.5");
    let with = |header| Options {
        header: Some(header),
        ..Options::default()
    };

    for (top, names) in [
        ("2023,2024", ["2023", "2024"]),
        ("a,7", ["a", "7"]),
        ("size,size\na,b", ["a", "b"]),
    ] {
        let text = format!("{top}\n{body}");
        assert_says(&error(&text), ErrorKind::Ambiguous, "--header");

        let table = try_with(&text, &with(true)).unwrap();
        assert_eq!(table.rows, 6);
        assert_eq!(table.names, names);
    }

    assert_eq!(
        try_with(format!("0,1\n{body}"), &with(false)).unwrap().rows,
        7
    );

    let title = format!("Birds, May, Oslo\n{body}");
    assert_says(&error(&title), ErrorKind::Ambiguous, "--no-header");
    assert_eq!(try_with(title, &with(false)).unwrap().rows, 6);
}

#[test]
fn separators_inside_text_do_not_mislead() {
    assert_eq!(table("tags,x\n1;2;3,4.5\n4;5;6,7.5\n").values, [4.5, 7.5]);
    assert_eq!(
        table("flat 12 34 High St,1\nflat 56 78 Low St,2\n").values,
        [1.0, 2.0]
    );
    assert_eq!(table("Body mass, kg\n1.5\n2.5\n").names, ["Body mass, kg"]);
    assert_eq!(table("who\tx\nLee, Al\t1\nRay, Bo\t2\n").values, [1.0, 2.0]);
}

#[test]
fn what_is_not_a_table_is_named() {
    assert_says(&error(""), ErrorKind::Empty, "empty");
    assert_says(&error("a,b\n"), ErrorKind::Empty, "no rows");
    assert_says(&error("mass\n5 kg\n500 g\n"), ErrorKind::Ambiguous, "units");
    assert_says(&error("a:b\n1:2\n"), ErrorKind::Empty, "--separator");
    assert_says(&error(b"PK\x03\x04abc"), ErrorKind::Malformed, "CSV");
    assert_says(&error(b"\x1f\x8b\x08"), ErrorKind::Malformed, "compressed");
    assert_says(&error([0; 5000]), ErrorKind::Malformed, "binary");
}
