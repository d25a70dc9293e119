//! Ranges, round ticks and their labels.

use crate::svg::{Panel, SHORT_SIDE, Style, Svg, shorten};

/// Ranges stay within this, so that their width and margins are finite.
const LARGEST: f64 = 1e307;
/// Ticks that would need more digits than this are labelled from an offset.
const MAX_TICK_STEPS: f64 = 1e5;

/// A range of positive, finite width.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// Widens `low..high` if it holds too few floats to draw.
    pub fn new(low: f64, high: f64) -> Self {
        let (low, high) = (low.clamp(-LARGEST, LARGEST), high.clamp(-LARGEST, LARGEST));
        let least = (16.0 * f64::EPSILON * low.abs().max(high.abs())).max(1e-300);
        let margin = if high - low < least { least } else { 0.0 };
        Self {
            low: low - margin,
            high: high + margin,
        }
    }

    pub fn width(&self) -> f64 {
        self.high - self.low
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / self.width()
    }

    pub fn at(&self, fraction: f64) -> f64 {
        self.low + fraction * self.width()
    }
}

/// Labelled positions along one side of a panel.
pub(crate) struct Axis {
    /// Each tick's fraction of the side, and its label.
    ticks: Vec<(f64, String)>,
    /// What was subtracted from the labels, as it reads after the axis's name.
    offset: String,
}

impl Axis {
    /// Round ticks, at least `spacing` pixels apart on a side of `pixels`.
    pub fn linear(range: Range, pixels: f64, spacing: f64) -> Self {
        let (unit, exponent) = round_step(range.width() / (pixels / spacing).max(2.5));
        let step = decimal(unit, exponent);
        let mut offset = 0.0;
        if range.low.abs() > MAX_TICK_STEPS * step {
            let coarse = range.width().log10().ceil() as i32 + 1;
            offset = decimal((range.at(0.5) / decimal(1, coarse)).round() as i64, coarse);
        }
        let shifted = Range {
            low: range.low - offset,
            high: range.high - offset,
        };
        let scientific = exponent < -4 || shifted.low.abs().max(shifted.high.abs()) >= 1e6;
        let ticks = ((shifted.low / step).ceil() as i64..=(shifted.high / step).floor() as i64)
            .map(|i| {
                let value = decimal(i * unit, exponent);
                let label = match i {
                    0 => "0".into(),
                    _ if scientific => format!("{value:e}"),
                    _ => format!("{value:.*}", (-exponent).max(0) as usize),
                };
                (shifted.fraction(value), label.replace('-', "−"))
            });
        let sign = if offset > 0.0 { '−' } else { '+' };
        let offset = if offset == 0.0 {
            String::new()
        } else {
            format!(" {sign} {}", number(offset.abs()))
        };
        Self {
            ticks: ticks.collect(),
            offset,
        }
    }

    /// Ticks for an axis that is linear in `logs`, the base-10 logarithm of what it shows.
    pub fn logarithmic(logs: Range, pixels: f64) -> Self {
        if logs.width() < 1.0 {
            let values = Range::new(10f64.powf(logs.low), 10f64.powf(logs.high));
            let mut axis = Self::linear(values, pixels, 40.0);
            for (fraction, _) in &mut axis.ticks {
                *fraction = logs.fraction(values.at(*fraction).log10()).clamp(0.0, 1.0);
            }
            return axis;
        }
        let units: &[i64] = if logs.width() < 3.5 { &[1, 2, 5] } else { &[1] };
        let ticks = (logs.low.floor() as i32..=logs.high.ceil() as i32)
            .step_by((logs.width() / 8.0).ceil() as usize)
            .flat_map(|exponent| units.iter().map(move |&unit| decimal(unit, exponent)))
            .filter(|value| logs.contains(value.log10()))
            .map(|value| (logs.fraction(value.log10()), number(value)));
        Self {
            ticks: ticks.collect(),
            offset: String::new(),
        }
    }

    /// The name cut to fit, and the offset: on one line, or on two where the side is short.
    fn title(&self, name: &str, pixels: f64) -> Vec<String> {
        if pixels < SHORT_SIDE && !self.offset.is_empty() {
            return vec![shorten(name, pixels), self.offset.clone()];
        }
        vec![shorten(name, pixels - 8.0 * self.offset.len() as f64) + &self.offset]
    }

    pub fn draw_below(&self, svg: &mut Svg, panel: Panel, name: &str) {
        let y = panel.y + panel.height;
        for (fraction, label) in &self.ticks {
            let x = panel.x + fraction * panel.width;
            svg.add(format_args!(
                r##"<path d="M{x:.1} {y}v4" stroke="#afb8c1"/>"##
            ));
            svg.text(x, y + 17.0, Style::TickBelow, label);
        }
        for (line, text) in self.title(name, panel.width).iter().enumerate() {
            svg.text(
                panel.x + panel.width / 2.0,
                y + 37.0 + 14.0 * line as f64,
                Style::Label,
                text,
            );
        }
    }

    pub fn draw_left(&self, svg: &mut Svg, panel: Panel, name: &str) {
        for (fraction, label) in &self.ticks {
            let y = panel.y + (1.0 - fraction) * panel.height;
            svg.add(format_args!(
                r##"<path d="M{} {y:.1}h-4" stroke="#afb8c1"/>"##,
                panel.x
            ));
            svg.text(panel.x - 7.0, y + 4.0, Style::TickLeft, label);
        }
        let title = self.title(name, panel.height);
        // The title sits beside the tick labels; in a grid it keeps in line with its neighbours.
        let longest = self
            .ticks
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0);
        let beside = panel.x - 24.0 - 6.5 * longest as f64;
        let x = if panel.height < SHORT_SIDE {
            20.0
        } else {
            beside.max(20.0)
        };
        for (line, text) in title.iter().enumerate() {
            svg.text(
                x + 14.0 * line as f64,
                panel.y + panel.height / 2.0,
                Style::UprightLabel,
                text,
            );
        }
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `step`, as (unit, exponent).
fn round_step(step: f64) -> (i64, i32) {
    let exponent = step.log10().floor() as i32;
    [1, 2, 5]
        .into_iter()
        .find(|&unit| decimal(unit, exponent) >= step)
        .map_or((1, exponent + 1), |unit| (unit, exponent))
}

/// `digits` times ten to the `exponent`, correctly rounded, so that it prints as it reads.
fn decimal(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}

/// The shorter of a number's plain and scientific forms, with a bias to the plain.
pub(crate) fn number(value: f64) -> String {
    let (plain, scientific) = (format!("{value}"), format!("{value:e}"));
    if plain.len() <= scientific.len() + 2 {
        plain
    } else {
        scientific
    }
    .replace('-', "−")
}
