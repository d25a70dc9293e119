//! Parsers of the values of flags. They hold a value to the library's range, so that a bad one is
//! bad usage, and is refused before the table is read.

use clap::builder::RangedU64ValueParser;
use std::ops::RangeInclusive;

/// The most components that a model can have.
pub const MAX_COMPONENTS: usize = 10_000;

/// The column names in one value of a flag.
#[derive(Clone)]
pub struct Names(pub Vec<String>);

/// Names with commas between them, quoted as in one line of CSV.
pub fn names(text: &str) -> Result<Names, String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    let records: Result<Vec<_>, _> = reader.records().collect();

    if let Ok([record]) = records.as_deref() {
        let names: Vec<String> = record.iter().map(|name| name.trim().into()).collect();
        if !names.iter().any(String::is_empty) {
            return Ok(Names(names));
        }
    }
    Err("expected column names with commas between them".into())
}

/// Two different column names.
pub fn name_pair(text: &str) -> Result<[String; 2], String> {
    let Names(names) = names(text)?;
    match <[String; 2]>::try_from(names) {
        Ok(pair) if pair[0] != pair[1] => Ok(pair),
        _ => Err("expected two different column names with a comma between them".into()),
    }
}

/// Numbers of components, written `A-B`.
pub fn count_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    if let Some((first, last)) = text.split_once('-')
        && let (Ok(first), Ok(last)) = (first.parse(), last.parse())
        && (1..=last).contains(&first)
        && last <= MAX_COMPONENTS
    {
        return Ok(first..=last);
    }
    Err(format!(
        "expected a rising range such as 1-8, within 1-{MAX_COMPONENTS}"
    ))
}

/// A smoothing or a standard deviation.
pub fn length(text: &str) -> Result<f64, String> {
    let expected = "a positive number, between 1e-130 and 1e130";
    number(text, 1e-130..=1e130, expected)
}

pub fn coordinate(text: &str) -> Result<f64, String> {
    number(text, -1e130..=1e130, "a number between -1e130 and 1e130")
}

pub fn penalty(text: &str) -> Result<f64, String> {
    let expected = "a positive number, at most 1e152";
    number(text, 0f64.next_up()..=1e152, expected)
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text, 0f64.next_up()..=f64::MAX, "a positive, finite number")
}

pub fn step_size(text: &str) -> Result<f64, String> {
    number(text, 0.0..=f64::MAX, "a finite number that is not negative")
}

pub fn fraction(text: &str) -> Result<f64, String> {
    number(text, 0.0..=1.0, "a number between 0 and 1, such as 1e-6")
}

pub fn seconds(text: &str) -> Result<f64, String> {
    number(text, 0.0..=f64::INFINITY, "a number of seconds, or inf")
}

/// A whole number from 1 to `most`.
pub fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn number(text: &str, range: RangeInclusive<f64>, expected: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(value) if range.contains(&value) => Ok(value),
        _ => Err(format!("expected {expected}")),
    }
}
