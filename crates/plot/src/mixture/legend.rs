//! The legend: each group's colour and weight, and the line of the whole mixture.

use super::histogram::TOTAL_STROKE;
use super::layout::LegendArea;
use crate::figure::LINE_HEIGHT;
use crate::palette::{INK, component_colour};
use crate::svg::{BASELINE_DROP, Style, Svg};

const COLUMN_WIDTH: f64 = 92.0;
/// From the top of the legend to the baseline of its first entry.
const FIRST_BASELINE: f64 = 12.0;
/// An entry is a key, which is a disc or a line, and then its text.
const KEY_WIDTH: f64 = 12.0;
const DISC_RADIUS: f64 = 5.0;
const TEXT_INDENT: f64 = 18.0;
/// The least percentage that one decimal can show.
const LEAST_PERCENT: f64 = 0.1;

/// Lists entries downwards, and starts another column when one is full.
pub(super) struct Legend {
    area: LegendArea,
    entries: usize,
}

impl Legend {
    pub fn new(area: LegendArea) -> Self {
        Self { area, entries: 0 }
    }

    pub fn add_group(&mut self, svg: &mut Svg, group: usize, weight: f64) {
        let (x, y) = self.next_place();
        svg.add(format_args!(
            r#"<circle cx="{}" cy="{}" r="{DISC_RADIUS}" fill="{}"/>"#,
            x + KEY_WIDTH / 2.0,
            y - BASELINE_DROP,
            component_colour(group)
        ));

        let number = group + 1;
        let percent = 100.0 * weight;
        let text = if percent < LEAST_PERCENT {
            format!("{number}: <{LEAST_PERCENT}%")
        } else {
            format!("{number}: {percent:.1}%")
        };
        svg.text(x + TEXT_INDENT, y, Style::Legend, &text);
    }

    /// Adds the line that a histogram draws for the mixture's density.
    pub fn add_total(&mut self, svg: &mut Svg) {
        let (x, y) = self.next_place();
        svg.add(format_args!(
            r#"<path d="M{x} {}h{KEY_WIDTH}" stroke="{INK}" stroke-width="{TOTAL_STROKE}"/>"#,
            y - BASELINE_DROP
        ));
        svg.text(x + TEXT_INDENT, y, Style::Legend, "mixture");
    }

    /// Takes the next free place, and gives the left end of its baseline.
    fn next_place(&mut self) -> (f64, f64) {
        let column = self.entries / self.area.lines;
        let line = self.entries % self.area.lines;
        self.entries += 1;

        let x = self.area.x + COLUMN_WIDTH * column as f64;
        let y = self.area.y + FIRST_BASELINE + LINE_HEIGHT * line as f64;
        (x, y)
    }
}
