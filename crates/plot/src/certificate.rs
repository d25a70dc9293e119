//! The dual certificate of a problem in one dimension, as filled contours over t and log u.

use crate::axis::{Axis, Range, number};
use crate::contour::Grid;
use crate::svg::{INK, Panel, Style, Svg, count, polyline};
use crate::{Error, require};

/// The bands narrow towards 1, where the certificate matters.
const LEVELS: [f64; 12] = [
    -100.0, -10.0, -3.0, -1.0, -0.5, 0.0, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99,
];
/// Above this the constraint is broken by more than a solver's tolerance.
const VIOLATION: f64 = 1.001;
const VIOLATION_COLOUR: &str = "#e5243b";
/// Even intervals of the grid in t and in log u.
const INTERVALS: (usize, usize) = (160, 64);
/// The grid also passes through this many atoms, whose peaks may be narrower than its cells.
const ATOMS_ON_GRID: usize = 16;
const MAX_ATOMS_SHOWN: usize = 500;
/// The grid is thinned until the contours take at most this many bytes.
const MAX_CONTOUR_BYTES: usize = 220_000;

const PANEL: Panel = Panel {
    x: 84.0,
    y: 61.0,
    width: 620.0,
    height: 380.0,
};

/// A dual certificate over means `t` and standard deviations `u`.
#[derive(Clone, Copy)]
pub struct Certificate<'a> {
    /// The name of the data's column.
    pub name: &'a str,
    /// The least and greatest mean.
    pub t_range: (f64, f64),
    /// The least and greatest standard deviation, both positive.
    pub u_range: (f64, f64),
    /// The `(t, u)` of each atom.
    pub atoms: &'a [(f64, f64)],
    /// `eta(t, u)`: at most 1, and 1 at the atoms, if the solution is optimal. It is called 10,000
    /// to 15,000 times, only inside the ranges.
    pub eta: &'a dyn Fn(f64, f64) -> f64,
}

/// Plots a certificate with its atoms. Where it exceeds 1.001 it is red.
///
/// # Errors
/// If a range is reversed or not finite, `u` is not positive, or `eta` returns NaN.
pub fn certificate(certificate: &Certificate) -> Result<String, Error> {
    let Certificate {
        name,
        t_range,
        u_range,
        atoms,
        eta,
    } = *certificate;
    let ordered = |(low, high): (f64, f64)| low.is_finite() && high.is_finite() && low <= high;
    require(
        ordered(t_range) && ordered(u_range),
        "a range is reversed or not finite",
    )?;
    require(u_range.0 > 0.0, "standard deviations must be positive")?;
    require(
        atoms
            .iter()
            .all(|&(t, u)| t.is_finite() && u.is_finite() && u > 0.0),
        "an atom is not finite, or its u is not positive",
    )?;
    // A range of one point is drawn as a band around it.
    let widen = |low: f64, high: f64, margin: f64| {
        let margin = if low == high { margin } else { 0.0 };
        Range::new(low - margin, high + margin)
    };
    let across = widen(t_range.0, t_range.1, u_range.0);
    let up = widen(u_range.0.log10(), u_range.1.log10(), 0.1);
    let marks: Vec<(f64, f64)> = atoms
        .iter()
        .map(|&(t, u)| (across.fraction(t), up.fraction(u.log10())))
        .collect();

    let xs = nodes(INTERVALS.0, marks.iter().map(|mark| mark.0));
    let ys = nodes(INTERVALS.1, marks.iter().map(|mark| mark.1));
    let mut values = Vec::with_capacity(xs.len() * ys.len());
    for &y in &ys {
        let u = 10f64.powf(up.at(y)).clamp(u_range.0, u_range.1);
        values.extend(
            xs.iter()
                .map(|&x| eta(across.at(x).clamp(t_range.0, t_range.1), u).clamp(-1e30, 1e30)),
        );
    }
    require(
        !values.iter().any(|value| value.is_nan()),
        "the certificate is NaN somewhere",
    )?;
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let bands = bands(least, greatest);

    let title = "Dual certificate η(t, u)";
    let mut svg = Svg::new(
        PANEL.x + PANEL.width + 100.0,
        PANEL.y + PANEL.height + 56.0,
        title,
    );
    svg.text(PANEL.x, 28.0, Style::Title, title);
    let mut caption = format!(
        "{} circled",
        count(atoms.len().min(MAX_ATOMS_SHOWN), "atom")
    );
    if atoms.len() > MAX_ATOMS_SHOWN {
        caption += &format!(" of {}", atoms.len());
    }
    let greatest = if greatest.abs() < 1e4 {
        format!("{greatest:.4}")
    } else {
        format!("{greatest:.2e}")
    };
    caption += &format!(
        "; at the optimum η ≤ 1, with η = 1 at each atom; largest value plotted {greatest}"
    );
    svg.text(PANEL.x, 47.0, Style::Subtitle, &caption);
    svg.inside(PANEL, |svg| {
        draw_bands(svg, Grid { xs, ys, values }, &bands)
    });
    // Atoms often lie on the edge of the domain, so they are drawn outside the clip.
    let near = |fraction: f64| (-0.001..=1.001).contains(&fraction);
    for &(x, y) in marks
        .iter()
        .take(MAX_ATOMS_SHOWN)
        .filter(|mark| near(mark.0) && near(mark.1))
    {
        let (x, y) = PANEL.point(x, y);
        svg.add(format_args!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="4" fill="white" stroke="{INK}" stroke-width="1.6"/>"#,
            PANEL.x + x,
            PANEL.y + y
        ));
    }
    let label = format!("mean t of {name}");
    Axis::linear(across, PANEL.width, 55.0).draw_below(&mut svg, PANEL, &label);
    Axis::logarithmic(up, PANEL.height).draw_left(
        &mut svg,
        PANEL,
        "standard deviation u (log scale)",
    );
    draw_colour_bar(&mut svg, &bands);
    Ok(svg.finish())
}

/// Ascending fractions of one side at which to evaluate.
fn nodes(intervals: usize, atoms: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut nodes: Vec<f64> = (0..=intervals)
        .map(|i| i as f64 / intervals as f64)
        .collect();
    nodes.extend(
        atoms
            .take(ATOMS_ON_GRID)
            .filter(|x| (0.0..=1.0).contains(x)),
    );
    nodes.sort_by(f64::total_cmp);
    nodes.dedup();
    nodes
}

/// The lower edge and the colour of each band, ascending from minus infinity.
fn bands(least: f64, greatest: f64) -> Vec<(f64, String)> {
    let mut edges = vec![f64::NEG_INFINITY];
    edges.extend(LEVELS.into_iter().filter(|&level| level > least.min(0.8)));
    let colour = |band: usize| format!("#{:x}", colorous::VIRIDIS.eval_rational(band, edges.len()));
    let mut bands: Vec<_> = edges
        .iter()
        .enumerate()
        .map(|(band, &edge)| (edge, colour(band)))
        .collect();
    if greatest > VIOLATION {
        bands.push((VIOLATION, VIOLATION_COLOUR.into()));
    }
    bands
}

fn draw_bands(svg: &mut Svg, mut grid: Grid, bands: &[(f64, String)]) {
    let trace = |grid: &Grid| -> Vec<String> {
        let outline = |points: Vec<(f64, f64)>| {
            polyline(points.into_iter().map(|(x, y)| PANEL.point(x, y))) + "z"
        };
        bands[1..]
            .iter()
            .map(|band| grid.outlines(band.0).into_iter().map(outline).collect())
            .collect()
    };
    let mut paths = trace(&grid);
    while paths.iter().map(String::len).sum::<usize>() > MAX_CONTOUR_BYTES {
        grid = grid.coarser();
        paths = trace(&grid);
    }
    svg.add(format_args!(
        r#"<rect width="{}" height="{}" fill="{}"/>"#,
        PANEL.width, PANEL.height, bands[0].1
    ));
    for (path, (level, colour)) in paths
        .iter()
        .zip(&bands[1..])
        .filter(|(path, _)| !path.is_empty())
    {
        svg.add(format_args!(
            r#"<path data-level="{level}" fill="{colour}" d="{path}"/>"#
        ));
    }
}

fn draw_colour_bar(svg: &mut Svg, bands: &[(f64, String)]) {
    let bar = Panel {
        x: PANEL.x + PANEL.width + 20.0,
        width: 16.0,
        ..PANEL
    };
    let edge = |band: usize| bar.height * (1.0 - band as f64 / bands.len() as f64);
    svg.inside(bar, |svg| {
        for (band, (_, colour)) in bands.iter().enumerate() {
            svg.add(format_args!(
                r#"<rect width="{}" height="{:.1}" fill="{colour}"/>"#,
                bar.width,
                edge(band)
            ));
        }
    });
    let mut labels: Vec<f64> = bands.iter().map(|band| band.0).collect();
    if labels.last() != Some(&VIOLATION) {
        labels.push(1.0);
    }
    for (band, &level) in labels.iter().enumerate().skip(1) {
        svg.text(
            bar.x + bar.width + 6.0,
            bar.y + edge(band) + 4.0,
            Style::TickRight,
            &number(level),
        );
    }
    svg.text(bar.x + bar.width / 2.0, bar.y - 10.0, Style::Label, "η");
}
