//! Chooses round values to mark on a range, and their labels.

use crate::label::{number, with_minus_signs};
use crate::range::Range;

/// A round number is one of these times a power of ten.
const ROUND_UNITS: [i64; 3] = [1, 2, 5];
/// However short a side is, its step is chosen for this many intervals, so that it gets a tick.
const MIN_INTERVALS: f64 = 2.5;
/// Ticks more than this many steps from zero would need too many digits, and are labelled from an
/// offset.
const MAX_STEPS_FROM_ZERO: f64 = 1e5;
/// Labels are scientific if their step is below this power of ten, or if they reach this size.
const MIN_PLAIN_EXPONENT: i32 = -4;
const SCIENTIFIC_FROM: f64 = 1e6;

/// The least distance between the ticks of a logarithmic axis that spans less than a decade.
const SPACING_WITHIN_DECADE: f64 = 40.0;
/// A logarithmic axis of fewer decades than this has room for every round unit in each.
const FEW_DECADES: f64 = 3.5;
/// A logarithmic axis skips decades to have no more intervals than this.
const MAX_DECADE_INTERVALS: f64 = 8.0;

pub(super) struct Tick {
    /// Its place along the side, from 0 to 1.
    pub fraction: f64,
    pub label: String,
}

/// The ticks of one axis.
pub(super) struct Ticks {
    pub marks: Vec<Tick>,
    /// What was subtracted from the labels.
    pub offset: f64,
}

impl Ticks {
    /// The multiples of a round step, at least `spacing` pixels apart on a side of `pixels`.
    pub fn linear(range: Range, pixels: f64, spacing: f64) -> Self {
        let intervals = (pixels / spacing).max(MIN_INTERVALS);
        let step = Step::at_least(range.width() / intervals);
        let length = step.times(1);

        let offset = offset(range, length);
        let shifted = Range {
            low: range.low - offset,
            high: range.high - offset,
        };

        let largest = shifted.low.abs().max(shifted.high.abs());
        let scientific = step.exponent < MIN_PLAIN_EXPONENT || largest >= SCIENTIFIC_FROM;
        let decimals = (-step.exponent).max(0) as usize;
        let tick = |multiple: i64| {
            let value = step.times(multiple);
            let label = match multiple {
                0 => "0".into(),
                _ if scientific => format!("{value:e}"),
                _ => format!("{value:.decimals$}"),
            };
            Tick {
                fraction: shifted.fraction(value),
                label: with_minus_signs(&label),
            }
        };

        let first = (shifted.low / length).ceil() as i64;
        let last = (shifted.high / length).floor() as i64;
        let marks = (first..=last).map(tick).collect();
        Self { marks, offset }
    }

    /// Round values on a side that is linear in `logs`, their base-10 logarithms.
    pub fn logarithmic(logs: Range, pixels: f64) -> Self {
        let decades = logs.width();
        if decades < 1.0 {
            return Self::within_decade(logs, pixels);
        }

        let units: &[i64] = if decades < FEW_DECADES {
            &ROUND_UNITS
        } else {
            &[1]
        };
        let exponents = logs.low.floor() as i32..=logs.high.ceil() as i32;
        let stride = (decades / MAX_DECADE_INTERVALS).ceil() as usize;

        let mut marks = Vec::new();
        for exponent in exponents.step_by(stride) {
            for &unit in units {
                let value = decimal(unit, exponent);
                if logs.contains(value.log10()) {
                    marks.push(Tick {
                        fraction: logs.fraction(value.log10()),
                        label: number(value),
                    });
                }
            }
        }
        Self { marks, offset: 0.0 }
    }

    /// One tick at the middle of each of as many equal parts as there are `labels`.
    pub fn categories(labels: impl ExactSizeIterator<Item = String>) -> Self {
        let parts = labels.len() as f64;
        let tick = |(i, label)| Tick {
            fraction: (i as f64 + 0.5) / parts,
            label,
        };

        Self {
            marks: labels.enumerate().map(tick).collect(),
            offset: 0.0,
        }
    }

    /// The ticks of a linear axis, moved to their places on a logarithmic one.
    fn within_decade(logs: Range, pixels: f64) -> Self {
        let values = Range::new(10f64.powf(logs.low), 10f64.powf(logs.high));
        let mut ticks = Self::linear(values, pixels, SPACING_WITHIN_DECADE);

        for tick in &mut ticks.marks {
            let log = values.at(tick.fraction).log10();
            tick.fraction = logs.fraction(log).clamp(0.0, 1.0);
        }
        ticks
    }
}

/// A round distance between ticks: `unit` times ten to the `exponent`.
struct Step {
    unit: i64,
    exponent: i32,
}

impl Step {
    /// The least round step that is at least `length`.
    fn at_least(length: f64) -> Self {
        let exponent = length.log10().floor() as i32;
        for unit in ROUND_UNITS {
            if decimal(unit, exponent) >= length {
                return Self { unit, exponent };
            }
        }

        Self {
            unit: 1,
            exponent: exponent + 1,
        }
    }

    fn times(&self, multiple: i64) -> f64 {
        decimal(multiple * self.unit, self.exponent)
    }
}

/// A round number near `range` if it is too far from zero for ticks `step` apart, and else 0.
fn offset(range: Range, step: f64) -> f64 {
    if range.low.abs() <= MAX_STEPS_FROM_ZERO * step {
        return 0.0;
    }

    // The middle of the range, rounded to a power of ten that is at least ten times its width.
    let exponent = range.width().log10().ceil() as i32 + 1;
    let digits = (range.at(0.5) / decimal(1, exponent)).round() as i64;
    decimal(digits, exponent)
}

/// `digits` times ten to the `exponent`, correctly rounded, so that it prints as it reads.
fn decimal(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}
