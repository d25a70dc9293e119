//! Numbers that are written with a unit, or with an accountant's sign: `54.9%`, `$1,200`, `12 mm`,
//! `(3.2)`, `3.2-`.

use super::number::Format;
use super::unit::{self, CURRENCY_CODES, CURRENCY_SIGNS, Likeness};

/// The digits start within this many bytes, after a sign and a currency.
const LONGEST_PREFIX: usize = 10;
/// A longer cell is a text that starts with a number.
const LONGEST_CELL: usize = 64;
const LONGEST_UNIT: usize = 16;
const MINUS_SIGNS: [char; 2] = ['-', '\u{2212}'];
/// After a number, these make a date or a time.
const CALENDAR: [&str; 26] = [
    "am",
    "pm",
    "jan",
    "feb",
    "mar",
    "apr",
    "may",
    "jun",
    "jul",
    "aug",
    "sep",
    "sept",
    "oct",
    "nov",
    "dec",
    "january",
    "february",
    "march",
    "april",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// How a number shows that it is negative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Minus {
    Leading,
    Trailing,
    Brackets,
}

/// A number, taken apart.
pub(crate) struct Dressed {
    /// The currency or the unit. It may be empty.
    pub unit: String,
    pub minus: Option<Minus>,
    /// The number without its sign.
    pub digits: String,
}

impl Dressed {
    /// Gives `None` unless the cell is a number, dressed or bare, in some format.
    pub fn of(text: &[u8]) -> Option<Self> {
        let has_early_digit = text.iter().take(LONGEST_PREFIX).any(u8::is_ascii_digit);
        if !has_early_digit || text.len() > LONGEST_CELL {
            return None;
        }

        let text = super::decode(text);
        let (before, digits, after) = split_at_digits(&text)?;
        let (before, after, minus) = take_minus(before, after);
        let unit = match (before.trim(), after.trim()) {
            ("", "") => "",
            (currency, "") if is_currency(currency) => currency,
            ("", unit) if is_unit(unit, after.starts_with(char::is_whitespace)) => unit,
            _ => return None,
        };

        (super::kind(digits.as_bytes()) == super::Kind::Number).then(|| Self {
            unit: unit.into(),
            minus,
            digits: digits.into(),
        })
    }

    /// A quick test that spares labels, dates and lines of bare numbers the taking apart.
    pub fn is_possible(text: &[u8]) -> bool {
        let is_bare = |b: &u8| matches!(b, b'0'..=b'9' | b'+'..=b'/' | b':' | b';' | b'|' | b' ' | b'\t' | b'e');
        match text {
            [b'a'..=b'z', ..] => false,
            [.., b'0'..=b'9'] => !text.iter().all(is_bare),
            _ => true,
        }
    }

    pub fn value(&self, format: Format) -> Option<f64> {
        let magnitude = format.parse(self.digits.as_bytes())?;
        Some(if self.minus.is_some() {
            -magnitude
        } else {
            magnitude
        })
    }

    /// Whether the unit is a currency whose amounts are written with a decimal point.
    pub fn implies_point(&self) -> bool {
        ["$", "US$", "£", "¥", "₹", "USD", "GBP"].contains(&&*self.unit)
    }
}

/// What stands before the first number in `text`, that number, and what follows it.
fn split_at_digits(text: &str) -> Option<(&str, &str, &str)> {
    let first_digit = text.find(|c: char| c.is_ascii_digit())?;
    let start = first_digit - usize::from(text[..first_digit].ends_with('.'));

    let mut end = start;
    let mut previous = ' ';
    for (i, c) in text[start..].char_indices() {
        let is_exponent = "eE".contains(c) || ("+-".contains(c) && "eE".contains(previous));
        if c.is_ascii_digit() {
            end = start + i + 1;
        } else if !(is_exponent || c.is_whitespace() || ".,'’".contains(c)) {
            break;
        }
        previous = c;
    }
    Some((&text[..start], &text[start..end], &text[end..]))
}

/// Takes the sign off the text around a number. It may stand on either side of the unit.
fn take_minus<'a>(before: &'a str, after: &'a str) -> (&'a str, &'a str, Option<Minus>) {
    let without = |text: &'a str, signs: &[char]| {
        let at_start = text.strip_prefix(signs);
        at_start.or_else(|| text.trim_end().strip_suffix(signs))
    };

    if let (Some(before), Some(after)) = (without(before, &['(']), without(after, &[')'])) {
        (before, after, Some(Minus::Brackets))
    } else if let Some(before) = without(before, &MINUS_SIGNS) {
        (before, after, Some(Minus::Leading))
    } else if let Some(after) = after.strip_suffix(MINUS_SIGNS) {
        (before, after, Some(Minus::Trailing))
    } else {
        (without(before, &['+']).unwrap_or(before), after, None)
    }
}

/// `$`, `US$`, `EUR`.
fn is_currency(text: &str) -> bool {
    let country = text.strip_suffix(CURRENCY_SIGNS);
    country.is_some_and(|country| country.bytes().all(|b| b.is_ascii_uppercase()))
        || CURRENCY_CODES.contains(&text)
}

/// Any one word may be a unit after a space. Without one, `3rd` and `12B` are labels.
fn is_unit(text: &str, spaced: bool) -> bool {
    let is_word = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphabetic() || "/.".contains(c));
    let is_known = match unit::likeness(text.as_bytes()) {
        Likeness::Likely => {
            !text.starts_with(|c: char| c.is_ascii_punctuation() && !"%$".contains(c))
        }
        Likeness::Possible => ["m", "g", "s", "l", "h", "min"].contains(&text),
        Likeness::None | Likeness::Bracketed => false,
    };

    text.len() <= LONGEST_UNIT
        && !CALENDAR.iter().any(|word| text.eq_ignore_ascii_case(word))
        && (is_known || (spaced && is_word))
}

/// Whether a cell gives a limit in place of a value, as `<45`, `≥ 1e3` and `65+` do.
pub(crate) fn is_bound(text: &[u8]) -> bool {
    let text = super::decode(text);
    let limit = text.trim_start_matches(['<', '>', '≤', '≥', '=', ' ']);
    let limit = limit.strip_suffix('+').unwrap_or(limit);

    limit.len() < text.len() && Dressed::of(limit.as_bytes()).is_some()
}
