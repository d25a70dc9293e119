//! Reads one cell as a number.

use crate::Decimal;

/// What R, pandas, Julia, Excel, SQL, SAS and Weka write for a missing value.
const MISSING: [&str; 11] = [
    "", "NA", "N/A", "#N/A", "<NA>", "NaN", "NULL", "None", "missing", ".", "?",
];
/// Longer cells are numbers only in the plain form, which needs no copy.
const LONGEST_REWRITE: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Missing,
    /// A number in any of the formats, or an infinity.
    Number,
    Word,
}

/// How numbers are written.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub decimal: Decimal,
    /// Whether the other mark, a space or an apostrophe may group thousands.
    pub grouping: bool,
}

impl Format {
    pub const fn plain(decimal: Decimal) -> Self {
        Self {
            decimal,
            grouping: false,
        }
    }

    pub const fn grouped(decimal: Decimal) -> Self {
        Self {
            decimal,
            grouping: true,
        }
    }

    /// The cell's value, NaN if it is missing, or `None` for a word.
    #[inline]
    pub fn parse(self, text: &[u8]) -> Option<f64> {
        if self.decimal == Decimal::Point
            && let Ok(value) = fast_float2::parse(text)
        {
            return Some(value);
        }
        self.parse_rewritten(text)
    }

    fn parse_rewritten(self, text: &[u8]) -> Option<f64> {
        if text.len() > LONGEST_REWRITE {
            return None;
        }
        if !text.is_ascii() {
            return self.parse(&to_ascii(text)?);
        }
        if MISSING
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
        {
            return Some(f64::NAN);
        }
        let (mark, other) = match self.decimal {
            Decimal::Point => (b'.', b','),
            Decimal::Comma => (b',', b'.'),
        };
        let groups = |b: u8| b == other || b == b' ' || b == b'\'';
        let mut plain = [0; LONGEST_REWRITE];
        let mut length = 0;
        for &b in text.iter().filter(|&&b| !groups(b)) {
            plain[length] = if b == mark { b'.' } else { b };
            length += 1;
        }
        if length < text.len() {
            let unsigned = text
                .strip_prefix(b"-")
                .or(text.strip_prefix(b"+"))
                .unwrap_or(text);
            let mut halves = unsigned.splitn(2, |&b| b == mark);
            let mut parts = halves.next()?.split(|&b| groups(b));
            let valid = self.grouping
                && matches!(parts.next()?, [b'1'..=b'9', rest @ ..] if rest.len() < 3)
                && parts.all(|part| part.len() == 3 && part.iter().all(u8::is_ascii_digit))
                && halves.all(|fraction| fraction.iter().all(u8::is_ascii_digit));
            if !valid {
                return None;
            }
        }
        // "1," is a number followed by a separator.
        if text.ends_with(b",") {
            return None;
        }
        fast_float2::parse(&plain[..length]).ok()
    }
}

/// Replaces the minus sign and the no-break spaces of text copied from a page.
fn to_ascii(text: &[u8]) -> Option<Vec<u8>> {
    let ascii = |c: char| match c {
        '\u{2212}' => Some(b'-'),
        _ if c.is_whitespace() => Some(b' '),
        _ => c.is_ascii().then_some(c as u8),
    };
    let bytes: Option<Vec<u8>> = match str::from_utf8(text) {
        Ok(text) => text.chars().map(ascii).collect(),
        Err(_) => text.iter().map(|&b| ascii(char::from(b))).collect(),
    };
    Some(bytes?.trim_ascii().to_vec())
}

/// What a cell is before the format is known.
pub(crate) fn kind(text: &[u8]) -> Kind {
    let value = Format::grouped(Decimal::Point).parse(text);
    match value.or_else(|| Format::grouped(Decimal::Comma).parse(text)) {
        Some(value) if value.is_nan() => Kind::Missing,
        Some(_) => Kind::Number,
        None => Kind::Word,
    }
}

/// The value of a cell that is written as a whole number.
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    str::from_utf8(text).ok()?.parse().ok()
}
