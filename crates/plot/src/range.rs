//! The values that one side of a panel spans.

/// Ranges stay within this, so that their width and margins are finite.
const LARGEST: f64 = 1e307;
/// A range narrower than this, relative to its ends, holds too few floats to draw.
const MIN_RELATIVE_WIDTH: f64 = 16.0 * f64::EPSILON;
/// The least width near zero. It keeps the steps between ticks clear of underflow.
const MIN_WIDTH: f64 = 1e-300;

/// A range of positive, finite width.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// Widens `low..high` if it holds too few floats to draw.
    pub fn new(low: f64, high: f64) -> Self {
        let low = low.clamp(-LARGEST, LARGEST);
        let high = high.clamp(-LARGEST, LARGEST);

        let least = (MIN_RELATIVE_WIDTH * low.abs().max(high.abs())).max(MIN_WIDTH);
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

    /// How far along the range `value` lies: 0 at its low end and 1 at its high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / self.width()
    }

    /// The inverse of [`Self::fraction`].
    pub fn at(&self, fraction: f64) -> f64 {
        self.low + fraction * self.width()
    }
}

/// The ends of `intervals` equal parts of `low..=high`.
pub(crate) fn steps(low: f64, high: f64, intervals: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=intervals).map(move |i| low + (high - low) * i as f64 / intervals as f64)
}
