//! Numbers as text.

use std::ops::Range;

/// The magnitudes that read better without an exponent.
const PLAIN: Range<f64> = 1e-4..1e15;

/// The shortest text that reads back as the same double.
pub fn exact(value: f64) -> String {
    if value == 0.0 || PLAIN.contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// `value` to the nearest of `digits` significant digits.
pub fn significant(value: f64, digits: i32) -> String {
    to_place(value, leading_place(value) + 1 - digits)
}

/// The power of ten of the first digit.
pub fn leading_place(value: f64) -> i32 {
    if value == 0.0 || !value.is_finite() {
        0
    } else {
        value.abs().log10().floor() as i32
    }
}

/// `value` down to the digit that stands for 10^`place`.
pub fn to_place(value: f64, place: i32) -> String {
    if (-8..=6).contains(&place) && value.abs() < PLAIN.end {
        format!("{value:.*}", (-place).max(0) as usize)
    } else if value == 0.0 {
        "0".into()
    } else {
        format!(
            "{value:.*e}",
            (leading_place(value) - place).clamp(0, 16) as usize
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Down,
    Up,
}

/// `value` rounded in `direction` to at most `digits` ≤ 15 significant digits, so that a bound is
/// still a bound when printed.
pub fn bound(value: f64, digits: usize, direction: Direction) -> String {
    // A double has at most 767 significant decimal digits, so this text is exact.
    let full = format!("{:.770e}", value.abs()).replace('.', "");
    let Some((mantissa, exponent)) = full.split_once('e') else {
        return value.to_string();
    };
    let (kept, dropped) = mantissa.split_at(digits);
    let away_from_zero = (direction == Direction::Up) == (value > 0.0);
    let carry = away_from_zero && dropped.bytes().any(|digit| digit != b'0');
    let rounded = kept
        .bytes()
        .fold(0, |n, digit| 10 * n + u64::from(digit - b'0'))
        + u64::from(carry);
    let rounded = rounded.to_string();
    let exponent = exponent.parse::<i32>().unwrap_or_default() + i32::from(rounded.len() > digits);
    let (first, rest) = rounded.split_at(1);
    let rest = rest.trim_end_matches('0');
    let (sign, point) = (
        if value < 0.0 { "-" } else { "" },
        if rest.is_empty() { "" } else { "." },
    );
    match exponent {
        0 => format!("{sign}{first}{point}{rest}"),
        -2..0 => format!(
            "{sign}0.{}{first}{rest}",
            "0".repeat((-1 - exponent) as usize)
        ),
        _ => format!("{sign}{first}{point}{rest}e{exponent}"),
    }
}

#[cfg(test)]
mod tests {
    use super::Direction::{Down, Up};
    use super::*;

    #[test]
    fn bounds_round_the_binary_value_and_not_its_shortest_text() {
        // The double 0.1 is a little above a tenth, 0.3 a little below, and 0.5 is exact.
        for (value, down, up) in [
            (0.1, "0.1", "0.101"),
            (0.3, "0.299", "0.3"),
            (0.5, "0.5", "0.5"),
            (-0.1, "-0.101", "-0.1"),
            (9.9999, "9.99", "1e1"),
            (0.0, "0", "0"),
            (5e-324, "4.94e-324", "4.95e-324"),
            (f64::MAX, "1.79e308", "1.8e308"),
            (f64::INFINITY, "inf", "inf"),
        ] {
            assert_eq!([bound(value, 3, Down), bound(value, 3, Up)], [down, up]);
        }
    }

    #[test]
    fn bounds_enclose_the_value_to_one_unit_of_the_last_digit() {
        for value in (-3000..3000)
            .map(|i| 1.2345f64.powi(i))
            .flat_map(|value| [value, -value])
        {
            let [down, up] = [Down, Up].map(|way| bound(value, 6, way).parse::<f64>().unwrap());
            assert!(
                down <= value && value <= up && up - down <= 1.001e-5 * value.abs(),
                "{value:e}"
            );
        }
    }

    #[test]
    fn a_large_offset_keeps_the_digits_that_its_spread_needs() {
        assert_eq!(to_place(1e12 + 0.25, -2), "1000000000000.25");
        assert_eq!(to_place(1.23456e-9, -12), "1.235e-9");
    }
}
