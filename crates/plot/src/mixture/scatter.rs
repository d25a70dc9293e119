//! Two columns' rows, coloured by group, under each component's ellipse.

use super::input::{Data, Mixture};
use super::sample::Dot;
use super::view::View;
use crate::palette::{self, INK, component_colour};
use crate::svg::{FARTHEST, Panel, Svg};

/// The dots of one path do not darken one another. Several layers show density, and keep one
/// colour from covering the rest.
const LAYERS: usize = 5;
/// A dot's diameter, as a share of the distance between dots that filled the panel evenly.
const DOT_SHARE: f64 = 0.3;
const MIN_DOT_DIAMETER: f64 = 2.4;
const MAX_DOT_DIAMETER_WIDE: f64 = 6.0;
const MAX_DOT_DIAMETER_NARROW: f64 = 4.0;

/// An ellipse's radii, in standard deviations.
pub(super) const ELLIPSE_STD_DEVS: f64 = 2.0;
/// This many pixels keep a collapsed component visible.
const MIN_RADIUS: f64 = 2.0;
/// The greatest radius, in sides of the panel, since renderers fail on huge coordinates.
const MAX_RADIUS_SIDES: f64 = 100.0;

/// The number of a component's group stands in a round badge.
const BADGE_RADIUS: f64 = 8.0;
const BADGE_FONT_SIZE: f64 = 10.0;
/// From the centre of a badge to the baseline of its number.
const BADGE_BASELINE_DROP: f64 = 3.6;
/// A badge would hide an ellipse with a radius below this, so it stands higher.
const SMALL_RADIUS: f64 = 12.0;
/// From the top of a small ellipse to the centre of its badge.
const BADGE_LIFT: f64 = 11.0;

/// A panel that shows one column against another.
pub(super) struct Scatter<'a> {
    pub panel: Panel,
    pub across: &'a View,
    pub up: &'a View,
}

/// A component's outline, in the panel's pixels.
struct Ellipse {
    group: usize,
    x: f64,
    y: f64,
    /// Half the width and half the height of the box around it.
    rx: f64,
    ry: f64,
    correlation: f64,
}

impl Scatter<'_> {
    pub fn draw_dots(&self, svg: &mut Svg, data: &Data, dots: &[Dot]) {
        let diameter = self.dot_diameter(dots.len());
        svg.add(format_args!(
            r#"<g class="rows" stroke-width="{diameter:.1}" stroke-linecap="round" stroke-opacity=".55">"#
        ));

        for layer in 0..LAYERS {
            self.draw_layer(svg, data, dots.iter().skip(layer).step_by(LAYERS));
        }
        svg.add(format_args!("</g>"));
    }

    fn dot_diameter(&self, dots: usize) -> f64 {
        let largest = if self.panel.is_wide() {
            MAX_DOT_DIAMETER_WIDE
        } else {
            MAX_DOT_DIAMETER_NARROW
        };
        (DOT_SHARE * self.panel.width / (dots as f64).sqrt()).clamp(MIN_DOT_DIAMETER, largest)
    }

    /// Draws one path for each colour. A dot is a line of no length, with round ends.
    fn draw_layer<'d>(&self, svg: &mut Svg, data: &Data, dots: impl Iterator<Item = &'d Dot>) {
        let (across, up) = (self.across.range, self.up.range);

        let mut paths = [const { String::new() }; palette::COMPONENTS.len()];
        for dot in dots {
            let x = data.value(dot.row, self.across.column);
            let y = data.value(dot.row, self.up.column);
            if across.contains(x) && up.contains(y) {
                let (x, y) = self.panel.point(across.fraction(x), up.fraction(y));
                paths[dot.group % palette::COMPONENTS.len()] += &format!("M{x:.1} {y:.1}h0");
            }
        }

        for (path, colour) in paths.iter().zip(palette::COMPONENTS) {
            if !path.is_empty() {
                svg.add(format_args!(r#"<path stroke="{colour}" d="{path}"/>"#));
            }
        }
    }

    /// Draws the ellipse of each of `components`, and its number if there is room.
    pub fn draw_components(&self, svg: &mut Svg, mixture: &Mixture, components: &[usize]) {
        let ellipses: Vec<Ellipse> = components
            .iter()
            .filter_map(|&component| self.ellipse(mixture, component))
            .collect();

        svg.add(format_args!(r#"<g fill-opacity=".07" stroke-width="1.5">"#));
        for ellipse in &ellipses {
            ellipse.draw(svg);
        }
        svg.add(format_args!("</g>"));

        if self.panel.is_wide() {
            for ellipse in &ellipses {
                ellipse.draw_badge(svg);
            }
        }
    }

    /// A component's ellipse, unless its centre is too far away to draw.
    fn ellipse(&self, mixture: &Mixture, component: usize) -> Option<Ellipse> {
        let horizontal = mixture.marginal(component, self.across.column);
        let vertical = mixture.marginal(component, self.up.column);

        let across = self.across.range.fraction(horizontal.mean);
        let up = self.up.range.fraction(vertical.mean);
        if across.abs() > FARTHEST || up.abs() > FARTHEST {
            return None;
        }

        let (x, y) = self.panel.point(across, up);
        Some(Ellipse {
            group: mixture.groups[component],
            correlation: (mixture.correlation)(component, self.across.column, self.up.column),
            x,
            y,
            rx: radius(horizontal.std_dev, self.across, self.panel.width),
            ry: radius(vertical.std_dev, self.up, self.panel.height),
        })
    }
}

/// An ellipse's radius along a side of `pixels` that shows `view`.
fn radius(std_dev: f64, view: &View, pixels: f64) -> f64 {
    let radius = ELLIPSE_STD_DEVS * std_dev / view.range.width() * pixels;
    radius.clamp(MIN_RADIUS, MAX_RADIUS_SIDES * pixels)
}

impl Ellipse {
    fn draw(&self, svg: &mut Svg) {
        let Self { x, y, .. } = self;
        let (rx, ry, turn) = if self.correlation == 0.0 {
            (self.rx, self.ry, String::new())
        } else {
            let (major, minor, degrees) = self.principal_axes();
            (
                major,
                minor,
                format!(r#" transform="rotate({degrees:.2} {x:.1} {y:.1})""#),
            )
        };

        let colour = component_colour(self.group);
        svg.add(format_args!(
            r#"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}" fill="{colour}" stroke="{colour}"{turn}/>"#
        ));
    }

    /// The longer radius, the shorter, and the clockwise angle of the longer in degrees: from the
    /// eigenvalues of the covariance in pixels, whose y runs downwards.
    fn principal_axes(&self) -> (f64, f64, f64) {
        let (xx, yy) = (self.rx * self.rx, self.ry * self.ry);
        let xy = -self.correlation * self.rx * self.ry;
        let half_difference = (xx - yy) / 2.0;
        let spread = half_difference.hypot(xy);

        let major = (xx.midpoint(yy) + spread).sqrt();
        let minor = (xx.midpoint(yy) - spread)
            .max(MIN_RADIUS * MIN_RADIUS)
            .sqrt();
        (major, minor, xy.atan2(half_difference).to_degrees() / 2.0)
    }

    fn draw_badge(&self, svg: &mut Svg) {
        let x = self.x;
        let y = if self.rx.min(self.ry) < SMALL_RADIUS {
            self.y - self.ry.min(SMALL_RADIUS) - BADGE_LIFT
        } else {
            self.y
        };

        let colour = component_colour(self.group);
        let circle = format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{BADGE_RADIUS}" fill="white" fill-opacity=".9" stroke="{colour}"/>"#
        );

        let baseline = y + BADGE_BASELINE_DROP;
        let number = self.group + 1;
        svg.add(format_args!(
            r#"{circle}<text x="{x:.1}" y="{baseline:.1}" font-size="{BADGE_FONT_SIZE}" text-anchor="middle" fill="{INK}">{number}</text>"#
        ));
    }
}
