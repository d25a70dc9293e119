//! The chart of a proof of the likelihood: for each number of components, the best BIC that was
//! found and the proved bound, against the model's.

mod input;
mod marks;
mod view;

pub use input::{Count, Proof};

use crate::axis::{Axis, SPACING_LEFT};
use crate::error::Error;
use crate::figure::{self, LEFT, LINE_HEIGHT};
use crate::label::shorten_caption;
use crate::palette::{INK, POSSIBLE, RULED_OUT};
use crate::svg::{BASELINE_DROP, Panel, Style, Svg};
use view::View;

const TITLE: &str = "BIC by number of components";
/// The width of a page that holds the chart alone.
const PAGE_WIDTH: f64 = 828.0;
const PANEL_HEIGHT: f64 = 300.0;
/// The margins that hold the legend and the axis of the counts.
const RIGHT: f64 = 124.0;
const BOTTOM: f64 = 56.0;

/// The marks of a count take this share of its part of the panel, up to a greatest width.
const MARK_SHARE: f64 = 0.6;
const MAX_MARK_WIDTH: f64 = 36.0;
/// From the top of the panel to an arrow.
const ARROW_DROP: f64 = 12.0;

/// From the panel's top right corner to the middle of the legend's first key.
const FIRST_KEY: (f64, f64) = (22.0, 8.0);
const KEY_WIDTH: f64 = 13.0;
const SWATCH_SIDE: f64 = 10.0;
/// From the middle of a key to its text.
const KEY_TO_TEXT: f64 = 12.0;

/// Plots the best BIC that was found and the proved bound for each count, with the model's BIC as a
/// line. An arrow stands for a mark that is far above the others.
///
/// # Errors
/// If there are no counts or too many, or a BIC is not finite.
pub fn proof(proof: &Proof) -> Result<String, Error> {
    Ok(draw(proof, PAGE_WIDTH)?.finish())
}

/// The chart on a page of this `width`.
pub(crate) fn draw(proof: &Proof, width: f64) -> Result<Svg, Error> {
    input::validate(proof)?;

    let panel = Panel {
        x: LEFT,
        y: figure::top(proof.captions.len()),
        width: width - LEFT - RIGHT,
        height: PANEL_HEIGHT,
    };
    let chart = Chart {
        proof,
        panel,
        view: View::new(proof),
    };

    let fitted = |caption: &String| shorten_caption(caption, width - LEFT);
    let captions: Vec<String> = proof.captions.iter().map(fitted).collect();
    let mut svg = figure::start(width, panel.bottom() + BOTTOM, TITLE, &captions);

    svg.inside(panel, |svg| chart.draw_marks(svg));
    chart.draw_axes(&mut svg);
    chart.draw_legend(&mut svg);
    Ok(svg)
}

struct Chart<'a> {
    proof: &'a Proof<'a>,
    panel: Panel,
    view: View,
}

impl Chart<'_> {
    fn draw_marks(&self, svg: &mut Svg) {
        let middle = (self.panel.width / 2.0, self.y(self.proof.model_bic));
        marks::model(svg, middle, self.panel.width);

        let part = self.panel.width / self.proof.counts.len() as f64;
        let width = (MARK_SHARE * part).min(MAX_MARK_WIDTH);
        for (i, count) in self.proof.counts.iter().enumerate() {
            self.draw_count(svg, count, (i as f64 + 0.5) * part, width);
        }
    }

    fn draw_count(&self, svg: &mut Svg, count: &Count, x: f64, width: f64) {
        let colour = if count.is_ruled_out {
            RULED_OUT
        } else {
            POSSIBLE
        };

        if self.is_in_view(count.least_bic) {
            let place = (x, self.y(count.least_bic));
            let best_in_view = count.best_bic.filter(|&bic| self.is_in_view(bic));
            let top = best_in_view.map_or(0.0, |bic| self.y(bic));
            marks::band(svg, place, top, width, colour);
            marks::bound(svg, place, width, colour);
        }

        let highest = count.best_bic.unwrap_or(count.least_bic);
        if !self.is_in_view(highest) {
            marks::arrow(svg, (x, ARROW_DROP), colour);
        } else if let Some(bic) = count.best_bic {
            marks::best(svg, (x, self.y(bic)), colour);
        }
    }

    fn draw_axes(&self, svg: &mut Svg) {
        let labels = self.proof.counts.iter().map(|count| count.label.clone());
        Axis::categories(labels).draw_below(svg, self.panel, "components");

        let bics = Axis::linear(self.view.range, self.panel.height, SPACING_LEFT);
        bics.draw_left(svg, self.panel, "BIC (lower is better)");
    }

    fn draw_legend(&self, svg: &mut Svg) {
        let x = self.panel.right() + FIRST_KEY.0;
        let mut y = self.panel.y + FIRST_KEY.1;
        let mut entry = |text: &str, key: fn(&mut Svg, (f64, f64))| {
            key(svg, (x, y));
            svg.text(x + KEY_TO_TEXT, y + BASELINE_DROP, Style::Legend, text);
            y += LINE_HEIGHT;
        };

        entry("best found", |svg, at| marks::best(svg, at, INK));
        entry("proved bound", |svg, at| {
            marks::bound(svg, at, KEY_WIDTH, INK);
        });
        entry("this model", |svg, at| marks::model(svg, at, KEY_WIDTH));
        entry("possible", |svg, at| {
            marks::swatch(svg, at, SWATCH_SIDE, POSSIBLE);
        });
        entry("ruled out", |svg, at| {
            marks::swatch(svg, at, SWATCH_SIDE, RULED_OUT);
        });
        if !self.proof.bics().all(|bic| self.is_in_view(bic)) {
            entry("off the scale", |svg, at| marks::arrow(svg, at, INK));
        }
    }

    fn is_in_view(&self, bic: f64) -> bool {
        bic <= self.view.highest
    }

    /// The distance from the top of the panel to `bic`.
    fn y(&self, bic: f64) -> f64 {
        let (_, y) = self.panel.point(0.0, self.view.range.fraction(bic));
        y
    }
}
