//! The marks of the chart, which its legend shows too. Each is placed by its middle.

use crate::palette::INK;
use crate::svg::Svg;

const DISC_RADIUS: f64 = 3.5;
const BOUND_STROKE: f64 = 2.5;
/// A band is paler than the marks at its ends.
const BAND_OPACITY: f64 = 0.18;
/// Half the width of an arrowhead, and half its height.
const ARROW_SIZE: f64 = 5.0;

/// The best mixture that was found.
pub(super) fn best(svg: &mut Svg, (x, y): (f64, f64), colour: &str) {
    svg.add(format_args!(
        r#"<circle class="best" cx="{x:.1}" cy="{y:.1}" r="{DISC_RADIUS}" fill="white" stroke="{colour}" stroke-width="1.8"/>"#
    ));
}

/// A proved lower bound.
pub(super) fn bound(svg: &mut Svg, (x, y): (f64, f64), width: f64, colour: &str) {
    svg.add(format_args!(
        r#"<path class="bound" d="M{:.1} {y:.1}h{width:.1}" stroke="{colour}" stroke-width="{BOUND_STROKE}"/>"#,
        x - width / 2.0
    ));
}

/// Where the least BIC of a count can lie: from its bound at `y`, up to `top`.
pub(super) fn band(svg: &mut Svg, (x, y): (f64, f64), top: f64, width: f64, colour: &str) {
    svg.add(format_args!(
        r#"<path d="M{x:.1} {y:.1}V{top:.1}" stroke="{colour}" stroke-width="{width:.1}" stroke-opacity="{BAND_OPACITY}"/>"#
    ));
}

/// Points to a mark that is above the view.
pub(super) fn arrow(svg: &mut Svg, (x, y): (f64, f64), colour: &str) {
    svg.add(format_args!(
        r#"<path class="above" d="M{x:.1} {:.1}l{ARROW_SIZE} {side}h-{side}z" fill="{colour}"/>"#,
        y - ARROW_SIZE,
        side = 2.0 * ARROW_SIZE
    ));
}

/// The model's BIC.
pub(super) fn model(svg: &mut Svg, (x, y): (f64, f64), width: f64) {
    svg.add(format_args!(
        r#"<path class="model" d="M{:.1} {y:.1}h{width:.1}" stroke="{INK}" stroke-dasharray="5 3"/>"#,
        x - width / 2.0
    ));
}

/// A patch of a colour.
pub(super) fn swatch(svg: &mut Svg, (x, y): (f64, f64), side: f64, colour: &str) {
    svg.add(format_args!(
        r#"<path d="M{:.1} {y:.1}h{side}" stroke="{colour}" stroke-width="{side}"/>"#,
        x - side / 2.0
    ));
}
