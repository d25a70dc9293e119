//! gzip and workbooks give what their text gives, within limits.

mod common;

use std::io::{Cursor, Write};

use common::*;
use cpgd_table::{Decimal, ErrorKind, Options};
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Just past what any input may unpack to.
const TOO_MANY_BYTES: usize = 33 << 20;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn zip(parts: &[(String, String)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        writer
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A workbook of sheets, each a name and the XML of its rows. Style 1 is a date.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{KINDS}/{kind}" Target="{target}"/>"#)
    };

    let mut parts = Vec::new();
    let mut entries = String::new();
    let mut links = String::new();
    for (id, (name, rows)) in (1..).zip(sheets) {
        let path = format!("worksheets/sheet{id}.xml");
        entries += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &path);
        parts.push((
            format!("xl/{path}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }

    let root = link(1, "officeDocument", "xl/workbook.xml");
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    for (name, text) in [
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{entries}</sheets></workbook>"#),
        ),
        ("xl/styles.xml", styles.into()),
    ] {
        parts.push((name.into(), text));
    }
    zip(&parts)
}

/// Row `number` of a sheet, from column B. A cell such as `@45000` is a date.
fn row(number: usize, cells: &[&str]) -> String {
    let mut xml = String::new();
    for (column, cell) in ('B'..).zip(cells) {
        let place = format!(r#"r="{column}{number}""#);
        xml += &match cell.strip_prefix('@') {
            Some(day) => format!(r#"<c {place} s="1"><v>{day}</v></c>"#),
            None if cell.parse::<f64>().is_ok() => format!("<c {place}><v>{cell}</v></c>"),
            None => format!(r#"<c {place} t="inlineStr"><is><t>{cell}</t></is></c>"#),
        };
    }
    format!(r#"<row r="{number}">{xml}</row>"#)
}

#[test]
fn gzip_gives_what_its_text_gives() {
    let text = "a;b\r\n1,5;2\r\n3;4\r\n";
    assert_eq!(table(gzip(text)), table(text));
    assert_eq!(
        table([gzip(&text[..9]), gzip(&text[9..])].concat()),
        table(text)
    );

    let whole = gzip(text);
    assert_says(
        &error(&whole[..whole.len() - 3]),
        ErrorKind::Malformed,
        "cut short",
    );
    assert_says(&error(gzip(whole)), ErrorKind::Malformed, "compressed");
}

#[test]
fn a_sheet_keeps_its_numbers_and_leaves_out_its_dates() {
    let mut rows = row(2, &["day", "mass,\t\"g\"", "note"]);
    let masses = ["1.502", "913", "2.125", "3.375", "4.001"];
    for (number, mass) in (3..).zip(masses) {
        rows += &row(number, &["@45000", mass]);
    }
    let bad =
        row(1, &["x"]) + &row(2, &["1"]) + &row(3, &["2"]) + &row(7, &["oops"]) + &row(8, &["3"]);
    let bytes = workbook(&[
        ("Cover", &row(1, &["Trial", "7"])),
        ("Data", &rows),
        ("Bad", &bad),
    ]);

    let mut options = Options {
        carried: vec!["day".into()],
        ..Options::default()
    };
    for decimal in [None, Some(Decimal::Comma)] {
        options.decimal = decimal;
        let table = try_with(&bytes, &options).unwrap();
        assert_eq!(table.names, ["mass, \"g\""]);
        assert_eq!(table.values, [1.502, 913.0, 2.125, 3.375, 4.001]);
        assert_eq!(table.carried[0].cell(0), "2023-03-15");
        assert!(noted(&table, "read the sheet \"Data\"; --sheet"));
    }
    assert_eq!(table(&bytes).names.len(), 1);

    let choosing = |sheet: &str| Options {
        sheet: Some(sheet.into()),
        ..Options::default()
    };
    for wanted in ["bad", "3"] {
        let error = try_with(&bytes, &choosing(wanted)).unwrap_err();
        assert_says(&error, ErrorKind::Cell, "sheet \"Bad\"");
        assert_eq!(error.line(), Some(7));
    }
    assert_says(
        &try_with(&bytes, &choosing("4")).unwrap_err(),
        ErrorKind::Empty,
        "\"Cover\"",
    );
    assert_says(
        &try_with("x\n1\n", &choosing("1")).unwrap_err(),
        ErrorKind::Malformed,
        "--sheet",
    );

    assert_says(
        &error(&bytes[..bytes.len() / 2]),
        ErrorKind::Malformed,
        "cannot be read",
    );
    assert_says(
        &error(zip(&[("a.csv".into(), "x\n1\n".into())])),
        ErrorKind::Malformed,
        "unpack",
    );
}

#[test]
fn what_unpacks_out_of_all_proportion_is_refused() {
    let line = format!("{},1\n", "a".repeat(1 << 20));
    let members = gzip(&line).repeat(TOO_MANY_BYTES / line.len() + 1);
    assert_says(&error(members), ErrorKind::Limit, "200 times");

    let padded = workbook(&[("Data", &" ".repeat(TOO_MANY_BYTES))]);
    assert_says(&error(padded), ErrorKind::Limit, "200 times");

    // One cell in the last column widens every row.
    let rows: String = (1..3000).map(|number| row(number, &["1"])).collect();
    let far = rows + r#"<row r="3000"><c r="XFD3000"><v>1</v></c></row>"#;
    assert_says(
        &error(workbook(&[("Data", &far)])),
        ErrorKind::Limit,
        "stray cells",
    );
}
