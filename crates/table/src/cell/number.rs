//! The forms in which numbers are written.
//!
//! The plain form, such as `-1234.5` or `1e3`, is parsed where it lies. Every other form is first
//! rewritten to it, so a table of plain numbers pays for none of them.

use super::missing;
use crate::options::Decimal;

/// Longer cells are numbers only in the plain form. The others are rewritten on the stack.
const LONGEST_REWRITE: usize = 128;
/// The digits in a group of thousands.
const GROUP_DIGITS: usize = 3;
const MINUS_SIGN: char = '\u{2212}';

/// How numbers are written.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    decimal: Decimal,
    grouping: Grouping,
}

/// Whether the other mark, a space or an apostrophe may group thousands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    Refused,
    Allowed,
}

impl Format {
    pub const fn ungrouped(decimal: Decimal) -> Self {
        Self {
            decimal,
            grouping: Grouping::Refused,
        }
    }

    pub const fn grouped(decimal: Decimal) -> Self {
        Self {
            decimal,
            grouping: Grouping::Allowed,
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
        self.parse_other_forms(text)
    }

    fn parse_other_forms(self, text: &[u8]) -> Option<f64> {
        if text.len() > LONGEST_REWRITE {
            return None;
        }
        if !text.is_ascii() {
            return self.parse(&to_ascii(text)?);
        }
        if missing::is_mark(text) {
            return Some(f64::NAN);
        }

        let marks = Marks::of(self.decimal);
        let mut buffer = [0; LONGEST_REWRITE];
        let plain = marks.rewrite(text, &mut buffer);

        let has_groups = plain.len() < text.len();
        if has_groups && !(self.grouping == Grouping::Allowed && marks.groups_thousands(text)) {
            return None;
        }

        // "1," is a number followed by a separator.
        if text.ends_with(b",") {
            return None;
        }
        fast_float2::parse(plain).ok()
    }
}

/// The roles of the point and the comma.
#[derive(Clone, Copy)]
struct Marks {
    decimal: u8,
    group: u8,
}

impl Marks {
    #[inline]
    fn of(decimal: Decimal) -> Self {
        let (decimal, group) = match decimal {
            Decimal::Point => (b'.', b','),
            Decimal::Comma => (b',', b'.'),
        };
        Self { decimal, group }
    }

    #[inline]
    fn parts_groups(self, b: u8) -> bool {
        b == self.group || b == b' ' || b == b'\''
    }

    /// Copies `text` with a point for its decimal mark, and with nothing between its groups.
    #[inline]
    fn rewrite<'b>(self, text: &[u8], buffer: &'b mut [u8; LONGEST_REWRITE]) -> &'b [u8] {
        let mut length = 0;
        for &b in text {
            if !self.parts_groups(b) {
                buffer[length] = if b == self.decimal { b'.' } else { b };
                length += 1;
            }
        }
        &buffer[..length]
    }

    /// Whether the groups of `text` are thousands, as in `-12,345.6` but not `0,123` or `1,23`.
    #[inline]
    fn groups_thousands(self, text: &[u8]) -> bool {
        let unsigned = match text {
            [b'-' | b'+', rest @ ..] => rest,
            _ => text,
        };
        let mut halves = unsigned.splitn(2, |&b| b == self.decimal);
        let whole = halves.next().unwrap_or_default();
        let fraction = halves.next().unwrap_or_default();

        let all_digits = |part: &[u8]| part.iter().all(u8::is_ascii_digit);
        let mut groups = whole.split(|&b| self.parts_groups(b));
        let leading = groups.next().unwrap_or_default();

        matches!(leading, [b'1'..=b'9', ..])
            && leading.len() <= GROUP_DIGITS
            && groups.all(|group| group.len() == GROUP_DIGITS && all_digits(group))
            && all_digits(fraction)
    }
}

/// Replaces the minus sign and the no-break spaces of text copied from a page. Gives `None` if
/// there is any other character beyond ASCII.
fn to_ascii(text: &[u8]) -> Option<Vec<u8>> {
    let ascii = |c: char| match c {
        MINUS_SIGN => Some(b'-'),
        _ if c.is_whitespace() => Some(b' '),
        _ => c.is_ascii().then_some(c as u8),
    };

    // What is not UTF-8 is taken as Latin-1.
    let bytes: Option<Vec<u8>> = match str::from_utf8(text) {
        Ok(text) => text.chars().map(ascii).collect(),
        Err(_) => text.iter().map(|&b| ascii(char::from(b))).collect(),
    };
    Some(bytes?.trim_ascii().to_vec())
}
