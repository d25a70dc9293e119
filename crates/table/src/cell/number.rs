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
/// The minus sign, and the dashes that stand for it or for a missing value.
const DASHES: [char; 3] = ['\u{2212}', '\u{2013}', '\u{2014}'];
/// The full-width forms of East Asian text lie this far above the ASCII characters.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;

/// How numbers are written.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    decimal: Decimal,
    grouping: Grouping,
}

/// Where the other mark may group thousands. A space or an apostrophe always may.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    /// Where it cannot be a decimal mark: in `1,234.5` and `1,234,567`, but not in `1,234`.
    Unmistakable,
    Allowed,
}

impl Format {
    pub const fn cautious(decimal: Decimal) -> Self {
        Self {
            decimal,
            grouping: Grouping::Unmistakable,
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
        if !marks.may_be_number(text) {
            return None;
        }
        let mut buffer = [0; LONGEST_REWRITE];
        let plain = marks.rewrite(text, &mut buffer);

        let has_groups = plain.len() < text.len();
        if has_groups {
            let is_doubtful = self.grouping == Grouping::Unmistakable && marks.is_mistakable(text);
            if is_doubtful || !marks.groups_thousands(text) {
                return None;
            }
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

    /// A quick test that spares words, dates and whole lines the rewriting. A number has one decimal
    /// mark at most, and letters only as an exponent, an infinity or a NaN.
    #[inline]
    fn may_be_number(self, text: &[u8]) -> bool {
        let mut has_decimal = false;
        for (i, &b) in text.iter().enumerate() {
            match b {
                b'0'..=b'9' => {}
                _ if b == self.decimal || self.parts_groups(b) => {
                    if has_decimal {
                        return false;
                    }
                    has_decimal = b == self.decimal;
                }
                b'-' | b'+' if i == 0 => {}
                b'D' | b'd' => return has_decimal && matches!(text.get(i + 1), Some(b'-' | b'+')),
                _ => return b"eEiInN".contains(&b),
            }
        }
        true
    }

    /// Copies `text` with a point for its decimal mark, and with nothing between its groups.
    #[inline]
    fn rewrite<'b>(self, text: &[u8], buffer: &'b mut [u8; LONGEST_REWRITE]) -> &'b [u8] {
        let mut length = 0;
        for &b in text {
            if !self.parts_groups(b) {
                buffer[length] = match b {
                    _ if b == self.decimal => b'.',
                    // Fortran's exponent, as in `1.5D+03`.
                    b'D' | b'd' => b'e',
                    _ => b,
                };
                length += 1;
            }
        }
        &buffer[..length]
    }

    /// Whether the only mark in `text` is one that groups.
    fn is_mistakable(self, text: &[u8]) -> bool {
        let marks = text
            .iter()
            .filter(|&&b| b == self.decimal || b == self.group);
        marks.eq([&self.group])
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

/// Replaces the dashes, apostrophes, no-break spaces and full-width digits of text copied from a
/// page. Gives `None` if there is any other character beyond ASCII.
fn to_ascii(text: &[u8]) -> Option<Vec<u8>> {
    let ascii = |c: char| match c {
        '’' => Some(b'\''),
        '！'..='～' => Some((u32::from(c) - FULL_WIDTH_OFFSET) as u8),
        _ if DASHES.contains(&c) => Some(b'-'),
        _ if c.is_whitespace() => Some(b' '),
        _ => c.is_ascii().then_some(c as u8),
    };

    let bytes: Option<Vec<u8>> = super::decode(text).chars().map(ascii).collect();
    Some(bytes?.trim_ascii().to_vec())
}
