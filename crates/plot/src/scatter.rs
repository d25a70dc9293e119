//! Two columns' rows, coloured by component, under each component's ellipses.

use crate::mixture::{COLOURS, colour};
use crate::summary::View;
use crate::svg::{INK, Panel, SHORT_SIDE, Svg};
use crate::{Data, Mixture};

/// The dots of one path do not darken one another. Several layers show density, and keep one
/// colour from covering the rest.
const LAYERS: usize = 5;

/// Draws `rows`, each with its component, as dots.
pub(crate) fn draw_rows(
    svg: &mut Svg,
    panel: Panel,
    data: &Data,
    [across, up]: [&View; 2],
    rows: &[(usize, usize)],
) {
    let diameter = (0.3 * panel.width / (rows.len() as f64).sqrt())
        .clamp(2.4, if panel.width >= SHORT_SIDE { 6.0 } else { 4.0 });
    svg.add(format_args!(
        r#"<g class="rows" stroke-width="{diameter:.1}" stroke-linecap="round" stroke-opacity=".55">"#
    ));
    for layer in 0..LAYERS {
        let mut paths = [const { String::new() }; COLOURS.len()];
        for &(row, component) in rows.iter().skip(layer).step_by(LAYERS) {
            let (x, y) = ((data.cell)(row, across.column), (data.cell)(row, up.column));
            if across.range.contains(x) && up.range.contains(y) {
                let (x, y) = panel.point(across.range.fraction(x), up.range.fraction(y));
                paths[component % COLOURS.len()] += &format!("M{x:.1} {y:.1}h0");
            }
        }
        for (path, colour) in paths
            .iter()
            .zip(COLOURS)
            .filter(|(path, _)| !path.is_empty())
        {
            svg.add(format_args!(r#"<path stroke="{colour}" d="{path}"/>"#));
        }
    }
    svg.add(format_args!("</g>"));
}

/// Draws the ellipse of each of `components` at 2 standard deviations, and its number if there
/// is room.
pub(crate) fn draw_components(
    svg: &mut Svg,
    panel: Panel,
    mixture: &Mixture,
    [across, up]: [&View; 2],
    components: &[usize],
) {
    svg.add(format_args!(r#"<g fill-opacity=".07" stroke-width="1.5">"#));
    let mut numbers = Vec::new();
    for &c in components {
        let (a, b) = (
            mixture.marginal(c, across.column),
            mixture.marginal(c, up.column),
        );
        let centre = [across.range.fraction(a.mean), up.range.fraction(b.mean)];
        if centre.iter().any(|fraction| fraction.abs() > 50.0) {
            continue;
        }
        let (x, y) = panel.point(centre[0], centre[1]);
        // A radius of at least 2 pixels keeps a collapsed component visible.
        let radius = |std_dev: f64, view: &View, pixels: f64| {
            (2.0 * std_dev / view.range.width() * pixels).clamp(2.0, 100.0 * pixels)
        };
        let (rx, ry) = (
            radius(a.std_dev, across, panel.width),
            radius(b.std_dev, up, panel.height),
        );
        svg.add(format_args!(
            r#"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}" fill="{0}" stroke="{0}"/>"#,
            colour(c)
        ));
        if panel.width >= SHORT_SIDE {
            // The number must not hide a small component.
            numbers.push((
                x,
                if rx.min(ry) < 12.0 {
                    y - ry.min(12.0) - 11.0
                } else {
                    y
                },
                c,
            ));
        }
    }
    svg.add(format_args!("</g>"));
    for (x, y, c) in numbers {
        svg.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="8" fill="white" fill-opacity=".9" stroke="{}"/><text x="{x:.1}" y="{:.1}" font-size="10" text-anchor="middle" fill="{INK}">{}</text>"#,
            colour(c), y + 3.6, c + 1
        ));
    }
}
