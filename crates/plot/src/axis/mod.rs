//! An axis beside a panel: its ticks, their labels and its name.

mod ticks;

use crate::label::{number, shorten};
use crate::palette::FRAME;
use crate::range::Range;
use crate::svg::{BASELINE_DROP, Panel, SHORT_SIDE, Style, Svg};
use ticks::Ticks;

/// The least distance between the ticks of a full-size panel. Labels side by side need more room
/// than labels above one another.
pub(crate) const SPACING_BELOW: f64 = 55.0;
pub(crate) const SPACING_LEFT: f64 = 45.0;

const TICK_LENGTH: f64 = 4.0;
/// From the first line of an axis's title to the second.
const TITLE_LINE_HEIGHT: f64 = 14.0;
/// What each byte of an offset takes from the room for the name.
const OFFSET_BYTE_WIDTH: f64 = 8.0;

/// From the panel's bottom edge to the baselines of the labels and of the title.
const LABELS_BELOW: f64 = 17.0;
const TITLE_BELOW: f64 = 37.0;

/// From the panel's left edge to the end of the labels.
const LABELS_LEFT: f64 = 7.0;
/// From the panel's left edge to the title's baseline, not counting the labels between them.
const TITLE_LEFT: f64 = 24.0;
const LABEL_CHARACTER_WIDTH: f64 = 6.5;
/// The title's baseline comes no nearer than this to the left edge of the page.
const TITLE_MIN_X: f64 = 20.0;

/// Labelled positions along one side of a panel.
pub(crate) struct Axis(Ticks);

impl Axis {
    /// Round ticks, at least `spacing` pixels apart on a side of `pixels`.
    pub fn linear(range: Range, pixels: f64, spacing: f64) -> Self {
        Self(Ticks::linear(range, pixels, spacing))
    }

    /// An axis that is linear in `logs`, the base-10 logarithm of what it shows.
    pub fn logarithmic(logs: Range, pixels: f64) -> Self {
        Self(Ticks::logarithmic(logs, pixels))
    }

    /// A side in equal parts, with one of the `labels` at the middle of each.
    pub fn categories(labels: impl ExactSizeIterator<Item = String>) -> Self {
        Self(Ticks::categories(labels))
    }

    pub fn draw_below(&self, svg: &mut Svg, panel: Panel, name: &str) {
        let y = panel.bottom();
        for tick in &self.0.marks {
            let x = panel.x + tick.fraction * panel.width;
            svg.add(format_args!(
                r#"<path d="M{x:.1} {y}v{TICK_LENGTH}" stroke="{FRAME}"/>"#
            ));
            svg.text(x, y + LABELS_BELOW, Style::TickBelow, &tick.label);
        }

        let middle = panel.x + panel.width / 2.0;
        for (line, text) in self.title(name, panel.width).iter().enumerate() {
            let baseline = y + TITLE_BELOW + TITLE_LINE_HEIGHT * line as f64;
            svg.text(middle, baseline, Style::Label, text);
        }
    }

    pub fn draw_left(&self, svg: &mut Svg, panel: Panel, name: &str) {
        let x = panel.x;
        for tick in &self.0.marks {
            let y = panel.y + (1.0 - tick.fraction) * panel.height;
            svg.add(format_args!(
                r#"<path d="M{x} {y:.1}h-{TICK_LENGTH}" stroke="{FRAME}"/>"#
            ));
            let baseline = y + BASELINE_DROP;
            svg.text(x - LABELS_LEFT, baseline, Style::TickLeft, &tick.label);
        }

        let first_baseline = self.left_title_baseline(panel);
        let middle = panel.y + panel.height / 2.0;
        for (line, text) in self.title(name, panel.height).iter().enumerate() {
            let baseline = first_baseline + TITLE_LINE_HEIGHT * line as f64;
            svg.text(baseline, middle, Style::UprightLabel, text);
        }
    }

    /// The title sits beside the labels. In a grid it keeps in line with its neighbours.
    fn left_title_baseline(&self, panel: Panel) -> f64 {
        if panel.height < SHORT_SIDE {
            return TITLE_MIN_X;
        }

        let lengths = self.0.marks.iter().map(|tick| tick.label.chars().count());
        let longest = lengths.max().unwrap_or(0);
        (panel.x - TITLE_LEFT - LABEL_CHARACTER_WIDTH * longest as f64).max(TITLE_MIN_X)
    }

    /// The name cut to fit, and the offset: on one line, or on two where the side is short.
    fn title(&self, name: &str, pixels: f64) -> Vec<String> {
        if self.0.offset == 0.0 {
            return vec![shorten(name, pixels)];
        }

        let sign = if self.0.offset > 0.0 { '−' } else { '+' };
        let offset = format!(" {sign} {}", number(self.0.offset.abs()));
        if pixels < SHORT_SIDE {
            return vec![shorten(name, pixels), offset];
        }

        let room = pixels - OFFSET_BYTE_WIDTH * offset.len() as f64;
        vec![shorten(name, room) + &offset]
    }
}
