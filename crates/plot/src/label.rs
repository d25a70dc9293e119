//! The wording of numbers and names in a plot.

use crate::svg::{CAPTION_FONT_SIZE, LABEL_FONT_SIZE};

/// A generous mean width of a narrow character, in units of the font size.
const CHARACTER_WIDTH: f64 = 0.6;
/// The same for running text, whose spaces and small letters are narrower than a name may be.
const PROSE_CHARACTER_WIDTH: f64 = 0.53;
/// From here on come the scripts of East Asia, and emoji, which are about twice as wide.
const FIRST_WIDE_CHARACTER: char = '\u{2e80}';
/// A number is written plainly, which is easier to read, at a cost of up to this many characters.
const PLAIN_BIAS: usize = 2;

/// Cuts the name of an axis to about `pixels` wide.
pub(crate) fn shorten(text: &str, pixels: f64) -> String {
    cut(text, pixels / (LABEL_FONT_SIZE * CHARACTER_WIDTH))
}

/// Cuts a caption to about `pixels` wide.
pub(crate) fn shorten_caption(text: &str, pixels: f64) -> String {
    cut(text, pixels / (CAPTION_FONT_SIZE * PROSE_CHARACTER_WIDTH))
}

/// Cuts `text` to the `room` of that many narrow characters.
fn cut(text: &str, mut room: f64) -> String {
    let mut short = String::new();
    for c in text.chars() {
        room -= if c >= FIRST_WIDE_CHARACTER { 2.0 } else { 1.0 };
        if room < 0.0 {
            short.pop();
            short.push('…');
            break;
        }
        short.push(c);
    }
    short
}

/// The shorter of a number's plain and scientific forms, with a bias to the plain.
pub(crate) fn number(value: f64) -> String {
    let plain = format!("{value}");
    let scientific = format!("{value:e}");

    if plain.len() <= scientific.len() + PLAIN_BIAS {
        with_minus_signs(&plain)
    } else {
        with_minus_signs(&scientific)
    }
}

/// A number with true minus signs in place of its hyphens.
pub(crate) fn with_minus_signs(number: &str) -> String {
    number.replace('-', "−")
}

/// "1 row", "1,200 rows".
pub(crate) fn count(n: usize, noun: &str) -> String {
    let mut digits = n.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }

    let plural = if n == 1 { "" } else { "s" };
    format!("{digits} {noun}{plural}")
}
