//! What the caller may decide. Each override parses from its flag's value.

use std::str::FromStr;
use std::sync::atomic::AtomicBool;

/// How to read a table. The default detects everything and uses one thread.
#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    /// The columns wanted, in this order (`--columns`). Empty means the numeric ones.
    pub columns: Vec<String>,
    /// The column of row weights (`--weights`).
    pub weights: Option<String>,
    /// Columns to return as text, in [`crate::Table::carried`]. They are used as numbers too only
    /// if `columns` or `weights` names them.
    pub carried: Vec<String>,
    /// Whether a row with missing values stays, with NaN for them. One that lacks all its values,
    /// or its weight, is still left out.
    pub keep_missing: bool,
    /// `--separator`.
    pub separator: Option<Separator>,
    /// `--decimal`. Stating it also settles that the other mark groups thousands.
    pub decimal: Option<Decimal>,
    /// `--encoding`. A byte-order mark overrides it.
    pub encoding: Option<Encoding>,
    /// `--header` or `--no-header`.
    pub header: Option<bool>,
    /// `--skip`: the lines at the start that are not looked at, blank ones among them.
    pub skip: u64,
    /// `--comment`.
    pub comment: Option<Comment>,
    /// `--na`: further marks for a missing value. A number matches in any spelling, and the empty
    /// mark lets a row end early.
    pub missing_marks: Vec<String>,
    /// `--sheet`: the name of a workbook's sheet, or its number from 1.
    pub sheet: Option<String>,
    /// Whether a table may have a missing value in every row. It then has no rows.
    pub allow_all_missing: bool,
    /// Reading stops with [`crate::ErrorKind::Cancelled`] soon after this is set.
    pub cancel: Option<&'a AtomicBool>,
    /// The most threads to parse on; 0 counts as 1. The result does not depend on it.
    pub threads: usize,
}

/// What stands between the fields of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab.
    Tab,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Spaces,
    /// Nothing: each line is one field.
    None,
}

impl FromStr for Separator {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "," | "comma" => Ok(Self::Comma),
            ";" | "semicolon" => Ok(Self::Semicolon),
            "\t" | "\\t" | "tab" => Ok(Self::Tab),
            "|" | "pipe" => Ok(Self::Pipe),
            " " | "space" | "spaces" => Ok(Self::Spaces),
            "none" => Ok(Self::None),
            _ => Err("expected comma, semicolon, tab, pipe, space or none".into()),
        }
    }
}

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "." | "point" | "dot" => Ok(Self::Point),
            "," | "comma" => Ok(Self::Comma),
            _ => Err("expected point or comma".into()),
        }
    }
}

/// What starts a comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comment {
    /// This text, at the start of a line or after a space.
    Mark(String),
    /// Nothing: the table has no comments.
    None,
}

impl FromStr for Comment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "" => Err("expected the text that starts a comment, such as % or //, or none".into()),
            mark if mark.eq_ignore_ascii_case("none") => Ok(Self::None),
            mark => Ok(Self::Mark(mark.into())),
        }
    }
}

const COMMON_ENCODINGS: &str = "utf-8, utf-16le, latin1, windows-1251, gbk or shift_jis";

/// A text encoding, parsed from a WHATWG label such as `utf-16le`, `latin1` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Names that Python and Windows users know, and that WHATWG does not list.
        let label = match text.to_ascii_lowercase().as_str() {
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            _ => text,
        };

        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => Ok(Self(encoding)),
            None => Err(format!("expected an encoding such as {COMMON_ENCODINGS}")),
        }
    }
}
