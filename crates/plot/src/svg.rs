//! The SVG document, its text and its panels.

use std::fmt::{self, Write};

pub(crate) const INK: &str = "#24292f";
pub(crate) const MUTED: &str = "#656d76";
/// The panels of a grid have sides shorter than this, and are drawn with less detail.
pub(crate) const SHORT_SIDE: f64 = 300.0;
/// A generous mean width of a narrow character, in units of the font size.
const CHARACTER_WIDTH: f64 = 0.6;

/// A rectangle in pixels, from its top left corner.
#[derive(Clone, Copy)]
pub(crate) struct Panel {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Panel {
    /// The pixel, relative to the panel, at fractions of its width and height from the bottom
    /// left. Far points are pulled in, since renderers fail on huge coordinates.
    pub fn point(&self, across: f64, up: f64) -> (f64, f64) {
        (
            self.width * across.clamp(-50.0, 50.0),
            self.height * (1.0 - up.clamp(-50.0, 50.0)),
        )
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Style {
    Title,
    Subtitle,
    Legend,
    Label,
    UprightLabel,
    TickBelow,
    TickLeft,
    TickRight,
}

pub(crate) struct Svg(String);

impl Svg {
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        let mut svg = Self(String::new());
        svg.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif" role="img">"#
        ));
        svg.add(format_args!("<title>{}</title>", escape(title)));
        svg.add(format_args!(
            r#"<rect width="{width}" height="{height}" fill="white"/>"#
        ));
        svg
    }

    pub fn add(&mut self, element: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{element}");
    }

    pub fn text(&mut self, x: f64, y: f64, style: Style, text: &str) {
        let (size, anchor, colour, extra) = match style {
            Style::Title => (16, "start", INK, r#" font-weight="bold""#),
            Style::Subtitle => (12, "start", MUTED, ""),
            Style::Legend => (12, "start", INK, ""),
            Style::Label => (13, "middle", INK, ""),
            Style::UprightLabel => (13, "middle", INK, r#" transform="rotate(-90)""#),
            Style::TickBelow => (11, "middle", MUTED, ""),
            Style::TickLeft => (11, "end", MUTED, ""),
            Style::TickRight => (11, "start", MUTED, ""),
        };
        let (x, y) = if matches!(style, Style::UprightLabel) {
            (-y, x)
        } else {
            (x, y)
        };
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" text-anchor="{anchor}" fill="{colour}"{extra}>{}</text>"#,
            escape(text)
        ));
    }

    /// Runs `draw` in the panel's coordinates, clipped to it, and frames the result.
    pub fn inside(&mut self, panel: Panel, draw: impl FnOnce(&mut Self)) {
        let Panel {
            x,
            y,
            width,
            height,
        } = panel;
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
        self.add(format_args!("<svg {place}>"));
        draw(self);
        self.add(format_args!(
            r##"</svg><rect {place} fill="none" stroke="#afb8c1"/>"##
        ));
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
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

/// Cuts a label to about `pixels` wide.
pub(crate) fn shorten(text: &str, pixels: f64) -> String {
    let mut room = pixels / (13.0 * CHARACTER_WIDTH);
    let mut short = String::new();
    for c in text.chars() {
        // The scripts of East Asia, and emoji, are about twice as wide.
        room -= if c >= '\u{2e80}' { 2.0 } else { 1.0 };
        if room < 0.0 {
            short.pop();
            short.push('…');
            break;
        }
        short.push(c);
    }
    short
}

/// XML 1.0 has no way to write most control characters, U+FFFE or U+FFFF.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            _ if c.is_whitespace() => escaped.push(' '),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// "1 row", "1,200 rows".
pub(crate) fn count(n: usize, noun: &str) -> String {
    let mut digits = n.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if n == 1 { "" } else { "s" })
}
