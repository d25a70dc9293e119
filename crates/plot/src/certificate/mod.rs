//! The dual certificate of a problem in one dimension, as filled contours over t and log u.

mod bands;
mod contour;
mod input;
mod surface;

pub use input::Certificate;

use std::ops::RangeInclusive;

use crate::axis::{Axis, SPACING_BELOW};
use crate::error::Error;
use crate::figure;
use crate::label::count;
use crate::palette::INK;
use crate::range::Range;
use crate::svg::{Panel, Svg};
use bands::Bands;
use surface::Surface;

const TITLE: &str = "Dual certificate η(t, u)";
/// The one panel, below one line of caption.
const PANEL: Panel = Panel {
    x: figure::LEFT,
    y: figure::top(1),
    width: 620.0,
    height: 380.0,
};
/// The margins that hold the colour bar and the axis of t.
const RIGHT: f64 = 100.0;
const BOTTOM: f64 = 56.0;

/// Bounds the size of the document.
const MAX_ATOMS_SHOWN: usize = 500;
const ATOM_RADIUS: f64 = 4.0;
/// The fractions of a side at which an atom is drawn: all of it, with room for rounding.
const ON_PANEL: RangeInclusive<f64> = -0.001..=1.001;
/// The caption gives a value of this size or more in scientific form.
const SCIENTIFIC_FROM: f64 = 1e4;

/// Plots a certificate with its atoms. Where it exceeds 1.001 it is red.
///
/// # Errors
/// If a range is reversed, a range or an atom is not finite, `u` is not positive, or `eta` returns
/// NaN.
pub fn certificate(certificate: &Certificate) -> Result<String, Error> {
    input::validate(certificate)?;

    let surface = Surface::evaluate(certificate)?;
    let greatest = surface.grid.greatest();
    let bands = Bands::new(surface.grid.least(), greatest);

    let width = PANEL.right() + RIGHT;
    let height = PANEL.bottom() + BOTTOM;
    let caption = caption(surface.atoms.len(), greatest);
    let mut svg = figure::start(width, height, TITLE, &[caption]);

    svg.inside(PANEL, |svg| bands.draw(svg, PANEL, surface.grid));
    draw_atoms(&mut svg, &surface.atoms);
    draw_axes(&mut svg, surface.across, surface.up, certificate.name);
    bands.draw_bar(&mut svg, PANEL);
    Ok(svg.finish())
}

fn caption(atoms: usize, greatest: f64) -> String {
    let mut circled = format!("{} circled", count(atoms.min(MAX_ATOMS_SHOWN), "atom"));
    if atoms > MAX_ATOMS_SHOWN {
        circled += &format!(" of {atoms}");
    }

    let greatest = if greatest.abs() < SCIENTIFIC_FROM {
        format!("{greatest:.4}")
    } else {
        format!("{greatest:.2e}")
    };
    format!(
        "{circled}; at the optimum η ≤ 1, with η = 1 at each atom; largest value plotted {greatest}"
    )
}

/// Atoms often lie on the edge of the domain, so they are drawn outside the panel's clip.
fn draw_atoms(svg: &mut Svg, atoms: &[(f64, f64)]) {
    for &(across, up) in atoms.iter().take(MAX_ATOMS_SHOWN) {
        if ON_PANEL.contains(&across) && ON_PANEL.contains(&up) {
            let (x, y) = PANEL.point(across, up);
            svg.add(format_args!(
                r#"<circle cx="{:.1}" cy="{:.1}" r="{ATOM_RADIUS}" fill="white" stroke="{INK}" stroke-width="1.6"/>"#,
                PANEL.x + x,
                PANEL.y + y
            ));
        }
    }
}

fn draw_axes(svg: &mut Svg, t_range: Range, log_u_range: Range, column: &str) {
    let t_axis = Axis::linear(t_range, PANEL.width, SPACING_BELOW);
    t_axis.draw_below(svg, PANEL, &format!("mean t of {column}"));

    let u_axis = Axis::logarithmic(log_u_range, PANEL.height);
    u_axis.draw_left(svg, PANEL, "standard deviation u (log scale)");
}
