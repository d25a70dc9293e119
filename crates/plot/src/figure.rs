//! What all plots share above and beside their panels: a title, captions and a left margin.

use crate::svg::{Style, Svg};

/// The left edge of the title and of the first panel. It leaves room for an axis.
pub(crate) const LEFT: f64 = 84.0;
/// From one line of a caption or a legend to the next.
pub(crate) const LINE_HEIGHT: f64 = 17.0;

const TITLE_BASELINE: f64 = 28.0;
const FIRST_CAPTION_BASELINE: f64 = 47.0;
/// The room above the panels, not counting the captions.
const TITLE_HEIGHT: f64 = 44.0;

/// The top edge of the first panel, below this many lines of captions.
pub(crate) const fn top(captions: usize) -> f64 {
    TITLE_HEIGHT + LINE_HEIGHT * captions as f64
}

/// A document that holds its title and its captions, one to a line.
pub(crate) fn start(width: f64, height: f64, title: &str, captions: &[String]) -> Svg {
    let mut svg = Svg::new(width, height, title);
    svg.text(LEFT, TITLE_BASELINE, Style::Title, title);

    for (line, caption) in captions.iter().enumerate() {
        let baseline = FIRST_CAPTION_BASELINE + LINE_HEIGHT * line as f64;
        svg.text(LEFT, baseline, Style::Subtitle, caption);
    }
    svg
}
