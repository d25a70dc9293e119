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
    assert_clean(CLEAN.replace("3e2", "0.3D+03"));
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
fn mixed_marks_are_an_error_and_grouped_digits_are_read() {
    assert_eq!(error("a;b\n1,5;2,5\n1.5;3\n").line(), Some(3));

    let text = "a;b\n1.234,5;2,5\n12 345,5;3\n";
    assert_eq!(table(text).column(0), [1234.5, 12345.5]);
    assert_eq!(table("a,b\n\"2,398.1\",1\n7,2\n").column(0), [2398.1, 7.0]);
    assert_eq!(table("a;b\n1.234;2,5\n913;3\n").column(0), [1234.0, 913.0]);
    assert_eq!(table("a\n1.234.567\n1.000\n").values, [1234567.0, 1000.0]);
    assert_eq!(
        table("a\n2 502\n1 061\n930\n").values,
        [2502.0, 1061.0, 930.0]
    );
    assert_says(
        &error("a;b\n1,5;2\n1.234;3\n"),
        ErrorKind::Cell,
        "--decimal",
    );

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
        ("u,v\ng,mm\na,b", ["a", "b"]),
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

#[test]
fn one_column_that_could_be_two_is_refused_until_a_flag_decides() {
    for (text, separator, decimal, first) in [
        ("mass, g\n16,71\n9,5\n", "", "comma", 16.71),
        ("mass,kg\n16,7\n9,5\n", "", "comma", 16.7),
        ("mass,net\n16,05\n9,5\n", "", "comma", 16.05),
        ("body mass\n2 502\n2 061\n", "none", "", 2502.0),
        ("body mass\n2 502,5\n2 161,5\n930,5\n", "none", "", 2502.5),
        ("mass (g)\n2 502\n2 161\n", "none", "", 2502.0),
        ("2,398.1\n1,002.5\n", "none", "point", 2398.1),
        ("who;mass\nAl;1.502\nBo;913\n", "", "comma", 1502.0),
        ("mass\n1.502\n913\n", "", "point", 1.502),
    ] {
        let flag = if separator.is_empty() {
            "--decimal"
        } else {
            "--separator none"
        };
        assert_says(&error(text), ErrorKind::Ambiguous, flag);

        let options = Options {
            separator: separator.parse().ok(),
            decimal: decimal.parse().ok(),
            ..Options::default()
        };
        let table = try_with(text, &options).unwrap();
        assert_eq!((table.names.len(), table.values[0]), (1, first), "{text}");
    }

    for two in [
        "age height\n25 170\n31 182\n",
        "year,month\n2024,01\n2023,11\n",
        "x, y\n1, 5\n2, 25\n",
    ] {
        assert_eq!(table(two).names.len(), 2, "{two}");
    }
}

#[test]
fn units_rules_comments_and_footers_change_nothing_and_are_noted() {
    let rows = CLEAN.strip_prefix("a,b\n").unwrap();
    let (upper, lower) = rows.split_at(rows.find('-').unwrap());

    for text in [
        format!("a,b\ng,mm\n{rows}"),
        format!("a,b\n,[furlong]\n{rows}"),
        format!("a,b\nm/s^2,°C\n-----,-----\n{rows}"),
        format!("# a,b\n# (g),(mm)\n{rows}"),
        format!("a,b\n{upper}# second run,\"of two\n{lower}"),
        format!("a,b\n{upper}#99,999\n{lower}"),
        format!("a,b\n{upper}% second run\n{lower}"),
        format!("a,b\n{upper}//99,999\n{lower}"),
        format!("{CLEAN}Made on 1 May,2024\n\x1a"),
        format!("#seed=42\n#by Al, Bo\na,b\n{rows}"),
        format!("a,b\n{upper}\u{feff}a,b\n{lower}"),
        format!("a,b\ng,mm\n{upper}a,b\ng,mm\n{lower}"),
        format!("{CLEAN}\nSource: own survey 2024\n"),
        format!("{CLEAN}Measured by Al,\n(3 rows)\n"),
        format!("{CLEAN}Mean,106.8\nSD,167.5\n"),
        format!("```csv\n{CLEAN}```\n"),
    ] {
        for text in [text.clone(), text.replace(',', ";")] {
            assert_clean(&text);
            assert!(noted(&table(&text), "skipped"), "{text}");
        }
    }

    assert_clean(format!("# a b\n# (g) (mm)\n{}", rows.replace(',', " ")));
    assert_clean("| a | b |\n|---|---|\n| 1.5 | 20 |\n| -2.25 | 3e2 |\n| 4 | 0.5 |\n");
}

#[test]
fn a_preamble_with_numbers_is_skipped_and_lines_keep_their_numbers() {
    let rows = "  1.5   20\n -2.25  3e2\n  4     0.5\n";
    let prose = "Dataset Name:  Trial 7\n\n  2 Parameters\n  b1 =  500  2.38E+02  2.7\n\
                 14 Observations\nReference: Al, B. (1978).\n\nDegrees of Freedom:   12\n\n";
    for header in ["Data:   a     b\n", "   a    b\n------------\n"] {
        assert_clean(format!("{prose}{header}{rows}"));
    }
    assert_eq!(table(format!("{prose}{rows}")).values, VALUES);

    let details = table(format!(
        "Rows,12\nGain,3\n\nwho,x\n{}",
        "Al,1.5\n".repeat(12)
    ));
    assert_eq!(details.values, [1.5; 12]);

    // A table above the table is no preamble, however long.
    let stacked = format!("c,d\n{}\n{CLEAN}", "7.5,8\n".repeat(60_000));
    assert_says(&error(&stacked), ErrorKind::Cell, "--skip");

    let skip = Options {
        skip: 60_001,
        ..Options::default()
    };
    assert_eq!(try_with(&stacked, &skip).unwrap().values, VALUES);
    assert_eq!(
        try_with(stacked + "1,x\n", &skip).unwrap_err().line(),
        Some(60_007)
    );
    assert_says(
        &try_with(CLEAN, &skip).unwrap_err(),
        ErrorKind::Empty,
        "--skip",
    );
}

#[test]
fn arff_names_its_columns_and_leaves_out_its_classes() {
    let text = "% made up\n@RELATION r\n\n@ATTRIBUTE a REAL\n@attribute 'b' numeric\n\
                @attribute class{0,1}\n@DATA\n1.5,20,1\n% more\n?,7,0\n-2.25,3e2,0\n4,0.5,1\n%\n";
    assert_clean(text);
    assert_eq!(
        try_with(text, &wanting(&["class"])).unwrap().values,
        [1.0, 0.0, 0.0, 1.0]
    );

    let sparse = "@relation r\n@attribute a real\n@data\n{0 1.5}\n";
    assert_says(&error(sparse), ErrorKind::Malformed, "sparse");
}

#[test]
fn a_hash_starts_a_comment_only_where_it_starts_no_label() {
    assert_eq!(
        table("colour,x\n#ff0000,1.5\n#00ff00,2.5\n").values,
        [1.5, 2.5]
    );
    assert_eq!(table("#1,1.5\n#2,2.5\n").values, [1.5, 2.5]);
    assert_eq!(table("% fat,b\n1.5,2\n% c\n3,4\n").names, ["% fat", "b"]);
    assert_eq!(table("#a,b\n1.5,2\n").names, ["#a", "b"]);
    assert_eq!(table("a,b\n1,2\n#N/A,3\n4,5\n").left_out, [1]);

    let with = |comment: &str| Options {
        comment: comment.parse().ok(),
        ..Options::default()
    };
    let mixed = |marked| format!("who,x\n{}{}", "Al,1\n".repeat(4), "#Bo,2\n".repeat(marked));
    assert!(warned(&table(mixed(4)), "lines_skipped", "--comment none"));
    assert_says(&error(mixed(8)), ErrorKind::Ambiguous, "--comment");
    assert_eq!(try_with(mixed(8), &with("#")).unwrap().rows, 4);
    assert_eq!(try_with(mixed(8), &with("none")).unwrap().rows, 12);

    let text = "a,b\n1.5,20 // first\n// then\n-2.25,3e2\n4,0.5\t// 1,\"2\n";
    assert_eq!(try_with(text, &with("//")).unwrap().values, VALUES);
}

#[test]
fn prose_among_the_rows_is_no_footer() {
    let rows = "Al,1.5\n".repeat(5);
    assert_eq!(
        error(format!("who,x\n{rows}\nSource: Al\n{rows}")).line(),
        Some(8)
    );
    assert_eq!(error(format!("who,x\n{rows}Bo,oops\n")).line(), Some(7));

    assert_eq!(table(format!("who,x\n{rows}Mean,1.5\n")).left_out, [5]);
    assert_eq!(table(format!("who,x\n{rows}Max,2\n")).rows, 6);
    assert_eq!(table(format!("who,x\nmean,1\n{rows}mean,2\n")).rows, 7);
}
