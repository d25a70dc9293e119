//! Numbers as text.

use std::ops::{Range, RangeInclusive};

/// The last place shown, as a power of ten, of a score that is a sum over the rows.
pub const SCORE_PLACE: i32 = -2;
/// The significant digits of a gap, where only the size matters.
pub const GAP_DIGITS: usize = 3;

/// The magnitudes that read better without an exponent.
const PLAIN: Range<f64> = 1e-4..1e15;
/// The places, as powers of ten, down to which a number reads better without an exponent.
const PLAIN_PLACES: RangeInclusive<i32> = -8..=6;
/// With this many digits after the first, a text identifies its double.
const MAX_DECIMALS: i32 = 16;
/// A double has at most 767 significant decimal digits, so a text with this many is exact.
const EXACT_DECIMALS: usize = 770;
/// It has at most this many after the point.
const EXACT_PLACES: usize = 1074;
/// The most significant digits of a bound.
const MAX_BOUND_DIGITS: usize = 15;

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
    if PLAIN_PLACES.contains(&place) && value.abs() < PLAIN.end {
        let decimals = (-place).max(0) as usize;
        format!("{value:.decimals$}")
    } else if value == 0.0 {
        "0".into()
    } else {
        let decimals = (leading_place(value) - place).clamp(0, MAX_DECIMALS) as usize;
        format!("{value:.decimals$e}")
    }
}

/// The way in which a bound may be rounded.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Down,
    Up,
}

/// `value` rounded in `direction` to at most `digits` ≤ 15 significant digits, so that a bound is
/// still a bound when printed.
pub fn bound(value: f64, digits: usize, direction: Direction) -> String {
    // Every digit of the magnitude. Only an infinity or a NaN has no exponent.
    let full = format!("{:.EXACT_DECIMALS$e}", value.abs()).replace('.', "");
    let Some((mantissa, exponent)) = full.split_once('e') else {
        return value.to_string();
    };
    let mut exponent: i32 = exponent.parse().unwrap_or_default();

    let (kept, dropped) = mantissa.split_at(digits);
    let units = rounded_units(kept, dropped, value, direction);

    // The carry may add a digit, as from 999 to 1000.
    let rounded = units.to_string();
    if rounded.len() > digits {
        exponent += 1;
    }

    let sign = if value < 0.0 { "-" } else { "" };
    format!("{sign}{}", with_exponent(&rounded, exponent))
}

/// As [`bound`], but with no exponent where a number reads better without one.
pub fn plain_bound(value: f64, digits: usize, direction: Direction) -> String {
    if !PLAIN.contains(&value.abs()) {
        return bound(value, digits, direction);
    }

    let place = leading_place(value) + 1 - digits as i32;
    let text = bound_to_place(value, place, direction);
    if place < 0 {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

/// `value` rounded in `direction` at the digit that stands for 10^`place`, or at the units if those
/// are finer. The place is -20 or more.
pub fn bound_to_place(value: f64, place: i32, direction: Direction) -> String {
    if !(0.0..PLAIN.end).contains(&value.abs()) {
        return bound(value, MAX_BOUND_DIGITS, direction);
    }
    let decimals = (-place).max(0) as usize;

    let full = format!("{:.EXACT_PLACES$}", value.abs()).replace('.', "");
    let (kept, dropped) = full.split_at(full.len() - EXACT_PLACES + decimals);
    let units = rounded_units(kept, dropped, value, direction);

    let digits = format!("{units:0width$}", width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let sign = if value < 0.0 && units > 0 { "-" } else { "" };
    let point = if decimals > 0 { "." } else { "" };
    format!("{sign}{whole}{point}{fraction}")
}

/// The digits that are `kept` of the magnitude of `value`, as a whole number. Cutting digits off
/// rounds towards zero, and the other way takes one more unit.
fn rounded_units(kept: &str, dropped: &str, value: f64, direction: Direction) -> u128 {
    let units: u128 = kept.parse().unwrap_or_default();
    let away_from_zero = (direction == Direction::Up) == (value > 0.0);
    let is_inexact = dropped.bytes().any(|digit| digit != b'0');
    units + u128::from(away_from_zero && is_inexact)
}

/// The number whose first digit stands for 10^`exponent`, written plainly from 0.01 up to 10.
fn with_exponent(digits: &str, exponent: i32) -> String {
    let (first, rest) = digits.split_at(1);
    let rest = rest.trim_end_matches('0');
    let point = if rest.is_empty() { "" } else { "." };

    match exponent {
        0 => format!("{first}{point}{rest}"),
        -1 => format!("0.{first}{rest}"),
        -2 => format!("0.0{first}{rest}"),
        _ => format!("{first}{point}{rest}e{exponent}"),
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
    fn bounds_to_a_place_round_the_binary_value_on_both_sides_of_zero() {
        for (value, place, down, up) in [
            (394.5, -2, "394.50", "394.50"),
            (0.1, -2, "0.10", "0.11"),
            (-2991.701, -2, "-2991.71", "-2991.70"),
            (999.999, -2, "999.99", "1000.00"),
            (-5e-324, -2, "-0.01", "0.00"),
            (1234.5, 1, "1234", "1235"),
            (
                1e14 + 0.125,
                -8,
                "100000000000000.12500000",
                "100000000000000.12500000",
            ),
            (
                2f64.powi(60),
                -2,
                "1.15292150460684e18",
                "1.15292150460685e18",
            ),
        ] {
            let shown = [Down, Up].map(|way| bound_to_place(value, place, way));
            assert_eq!(shown, [down, up]);
        }
    }

    #[test]
    fn a_plain_bound_has_no_needless_zero_or_exponent() {
        for (value, up) in [
            (0.5, "0.5"),
            (0.1, "0.1001"),
            (200.0, "200"),
            (1000.0, "1000"),
            (99.9999, "100"),
            (0.00123456, "0.001235"),
            (1.23456e-9, "1.235e-9"),
        ] {
            assert_eq!(plain_bound(value, 4, Up), up);
        }
    }

    #[test]
    fn a_large_offset_keeps_the_digits_that_its_spread_needs() {
        assert_eq!(to_place(1e12 + 0.25, -2), "1000000000000.25");
        assert_eq!(to_place(1.23456e-9, -12), "1.235e-9");
    }
}
