//! The SVG document, its text and its panels.

use std::fmt::{self, Write};

use crate::palette::{FRAME, INK, MUTED};

const TITLE_FONT_SIZE: f64 = 16.0;
pub(crate) const LABEL_FONT_SIZE: f64 = 13.0;
pub(crate) const CAPTION_FONT_SIZE: f64 = 12.0;
const TICK_FONT_SIZE: f64 = 11.0;
/// A tick's label or a legend's entry is level with a mark if its baseline is this much lower.
pub(crate) const BASELINE_DROP: f64 = 4.0;

/// The panels of a grid have sides shorter than this, and are drawn with less detail.
pub(crate) const SHORT_SIDE: f64 = 300.0;
/// No point is drawn more than this many sides away from its panel, since renderers fail on huge
/// coordinates.
pub(crate) const FARTHEST: f64 = 50.0;

/// A rectangle in pixels, from its top left corner.
#[derive(Clone, Copy)]
pub(crate) struct Panel {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Panel {
    pub fn right(&self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.y + self.height
    }

    /// Whether there is room for full detail.
    pub fn is_wide(&self) -> bool {
        self.width >= SHORT_SIDE
    }

    /// The pixel, relative to the panel, at fractions of its width and height from the bottom
    /// left. Far points are pulled in.
    pub fn point(&self, across: f64, up: f64) -> (f64, f64) {
        let x = self.width * across.clamp(-FARTHEST, FARTHEST);
        let y = self.height * (1.0 - up.clamp(-FARTHEST, FARTHEST));
        (x, y)
    }
}

/// The role of a piece of text, which decides its size, colour and alignment.
#[derive(Clone, Copy)]
pub(crate) enum Style {
    Title,
    Subtitle,
    Legend,
    Label,
    /// A label that reads upwards.
    UprightLabel,
    TickBelow,
    TickLeft,
    TickRight,
}

impl Style {
    fn font_size(self) -> f64 {
        match self {
            Self::Title => TITLE_FONT_SIZE,
            Self::Subtitle | Self::Legend => CAPTION_FONT_SIZE,
            Self::Label | Self::UprightLabel => LABEL_FONT_SIZE,
            Self::TickBelow | Self::TickLeft | Self::TickRight => TICK_FONT_SIZE,
        }
    }

    /// The part of the text that lies at its position.
    fn anchor(self) -> &'static str {
        match self {
            Self::Title | Self::Subtitle | Self::Legend | Self::TickRight => "start",
            Self::Label | Self::UprightLabel | Self::TickBelow => "middle",
            Self::TickLeft => "end",
        }
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Title | Self::Legend | Self::Label | Self::UprightLabel => INK,
            Self::Subtitle | Self::TickBelow | Self::TickLeft | Self::TickRight => MUTED,
        }
    }

    fn other_attributes(self) -> &'static str {
        match self {
            Self::Title => r#" font-weight="bold""#,
            Self::UprightLabel => r#" transform="rotate(-90)""#,
            _ => "",
        }
    }
}

/// A document that is being written. Later elements cover earlier ones.
pub(crate) struct Svg {
    width: f64,
    height: f64,
    title: String,
    elements: String,
}

impl Svg {
    /// A white page. The title is for screen readers and tooltips, and is not drawn.
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        Self {
            width,
            height,
            title: title.into(),
            elements: String::new(),
        }
    }

    pub fn width(&self) -> f64 {
        self.width
    }

    /// Adds a line of markup as it is. Users' text goes through [`Self::text`], which escapes it.
    pub fn add(&mut self, element: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.elements, "{element}");
    }

    /// Writes `text` with its baseline through (`x`, `y`).
    pub fn text(&mut self, x: f64, y: f64, style: Style, text: &str) {
        // A rotation turns the text's coordinates with it.
        let (x, y) = match style {
            Style::UprightLabel => (-y, x),
            _ => (x, y),
        };

        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{}" text-anchor="{}" fill="{}"{}>{}</text>"#,
            style.font_size(),
            style.anchor(),
            style.colour(),
            style.other_attributes(),
            escape(text)
        ));
    }

    /// Runs `draw` in the panel's coordinates, clipped to it, and frames the result.
    pub fn inside(&mut self, panel: Panel, draw: impl FnOnce(&mut Self)) {
        let place = format!(
            r#"x="{}" y="{}" width="{}" height="{}""#,
            panel.x, panel.y, panel.width, panel.height
        );

        self.add(format_args!("<svg {place}>"));
        draw(self);
        self.add(format_args!(
            r#"</svg><rect {place} fill="none" stroke="{FRAME}"/>"#
        ));
    }

    /// This page, made longer to hold a `lower` one of the same width.
    pub fn above(mut self, lower: &Self) -> Self {
        let top = self.height;
        self.add(format_args!(
            "<g transform=\"translate(0 {top})\">\n{}</g>",
            lower.elements
        ));
        self.height += lower.height;
        self
    }

    pub fn finish(self) -> String {
        let Self {
            width,
            height,
            title,
            elements,
        } = self;

        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif" role="img">
<title>{}</title>
<rect width="{width}" height="{height}" fill="white"/>
{elements}</svg>
"#,
            escape(&title)
        )
    }
}

/// Path data for a line through `points`.
pub(crate) fn polyline(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    let mut path = String::new();
    for (x, y) in points {
        let command = if path.is_empty() { 'M' } else { ' ' };
        let _ = write!(path, "{command}{x:.1} {y:.1}");
    }
    path
}

/// Makes any text safe as the content of an element.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            _ if c.is_whitespace() => escaped.push(' '),
            // XML 1.0 has no way to write most control characters, U+FFFE or U+FFFF.
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                escaped.push(char::REPLACEMENT_CHARACTER);
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
