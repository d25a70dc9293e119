//! One column's histogram, under the densities of the components and of the mixture.
//!
//! Positions are fractions of the view, and densities are per view, so no scale can overflow.

use super::bars::{self, Bar};
use super::input::{Data, Marginal, Mixture};
use super::view::View;
use crate::palette::{BARS, INK, component_colour};
use crate::range::{Range, steps};
use crate::svg::{Panel, Svg, polyline};

/// A component's parameters are held within these, in widths of the view, so that its density
/// stays finite.
const MAX_MEAN: f64 = 1e100;
const MIN_STD_DEV: f64 = 1e-6;
const MAX_STD_DEV: f64 = 1e50;

/// The mixture's peak is sought on this many even intervals, and at this many components' means.
const PEAK_INTERVALS: usize = 100;
const PEAK_MEANS: usize = 100;
/// A density may rise this far above the tallest bar before the panel cuts it off.
const HEADROOM: f64 = 1.6;
/// The panel is this much taller than what it shows.
const TOP_MARGIN: f64 = 1.06;
/// The height shown where there is no bar.
const MIN_HEIGHT: f64 = 1e-3;

/// A component's curve ends this many standard deviations from its mean.
const REACH: f64 = 4.0;
/// The mixture's curve has a point every so many pixels.
const TOTAL_STEP_PIXELS: usize = 2;
/// Those points could miss the peak of a component whose standard deviation has fewer pixels than
/// this, so the mixture's curve takes that component's points too.
const NARROW_PIXELS: f64 = 4.0;
/// The width of the mixture's curve in a wide panel.
pub(super) const TOTAL_STROKE: f64 = 1.6;

/// How finely the curves are drawn. More points look smoother, and take more bytes.
struct Detail {
    /// The intervals of a component's curve.
    intervals: usize,
    /// The mixture's curve takes one in this many of a narrow component's points.
    narrow_stride: usize,
    total_stroke: f64,
}

const WIDE_PANEL: Detail = Detail {
    intervals: 80,
    narrow_stride: 1,
    total_stroke: TOTAL_STROKE,
};
const NARROW_PANEL: Detail = Detail {
    intervals: 24,
    narrow_stride: 2,
    total_stroke: 1.1,
};

pub(super) struct Histogram {
    panel: Panel,
    bars: Vec<Bar>,
    marginals: Vec<Marginal>,
    /// The density at the top edge of the panel.
    top: f64,
    /// The width of the view in the data's units.
    view_width: f64,
}

impl Histogram {
    pub fn new(data: &Data, mixture: &Mixture, view: &View, panel: Panel) -> Self {
        let bars = bars::of(data, view, panel.width);

        let marginals: Vec<Marginal> = mixture
            .marginals(view.column)
            .map(|marginal| relative_to(view.range, marginal))
            .collect();

        let tallest = bars.iter().map(|bar| bar.density).fold(0.0, f64::max);
        let height = peak_density(&marginals).clamp(tallest, HEADROOM * tallest);
        Self {
            panel,
            bars,
            marginals,
            top: TOP_MARGIN * height.max(MIN_HEIGHT),
            view_width: view.range.width(),
        }
    }

    /// The vertical range, as a density in the data's units.
    pub fn density_range(&self) -> Range {
        Range::new(0.0, self.top / self.view_width)
    }

    /// Draws the bars, the curves of `components` in the colours of their `groups`, and the curve of
    /// the whole mixture.
    pub fn draw(&self, svg: &mut Svg, components: &[usize], groups: &[usize]) {
        let detail = if self.panel.is_wide() {
            WIDE_PANEL
        } else {
            NARROW_PANEL
        };
        let total_intervals = self.panel.width as usize / TOTAL_STEP_PIXELS;
        let mut total_positions: Vec<f64> = steps(0.0, 1.0, total_intervals).collect();

        self.draw_bars(svg);

        for &component in components {
            let marginal = &self.marginals[component];
            let Some(span) = visible_span(marginal) else {
                continue;
            };
            self.draw_component(svg, marginal, groups[component], span, detail.intervals);

            if marginal.std_dev * self.panel.width < NARROW_PIXELS {
                let positions = steps(span.low, span.high, detail.intervals);
                total_positions.extend(positions.step_by(detail.narrow_stride));
            }
        }

        total_positions.sort_by(f64::total_cmp);
        self.draw_total(svg, &total_positions, detail.total_stroke);
    }

    fn draw_bars(&self, svg: &mut Svg) {
        let floor = self.panel.height;

        let mut bars = String::new();
        for bar in &self.bars {
            if bar.density > 0.0 {
                let (x, y) = self.point(bar.left, bar.density);
                let width = bar.width * self.panel.width;
                bars += &format!("M{x:.1} {floor}V{y:.1}h{width:.1}V{floor}");
            }
        }

        svg.add(format_args!(
            r#"<path class="bars" d="{bars}" fill="{BARS}" stroke="white" stroke-width=".6"/>"#
        ));
    }

    /// Fills the area under a component's density over `span`.
    fn draw_component(
        &self,
        svg: &mut Svg,
        marginal: &Marginal,
        group: usize,
        span: Range,
        intervals: usize,
    ) {
        let mut points = vec![self.point(span.low, 0.0)];
        for x in steps(span.low, span.high, intervals) {
            points.push(self.point(x, marginal.density(x)));
        }
        points.push(self.point(span.high, 0.0));

        let outline = polyline(points);
        let colour = component_colour(group);
        svg.add(format_args!(
            r#"<path d="{outline}" fill="{colour}" fill-opacity=".22" stroke="{colour}" stroke-width="1.3"/>"#
        ));
    }

    /// Draws the mixture's density through ascending `positions`.
    fn draw_total(&self, svg: &mut Svg, positions: &[f64], stroke: f64) {
        let on_curve = |&x: &f64| self.point(x, total_density(&self.marginals, x));
        let curve = polyline(positions.iter().map(on_curve));
        svg.add(format_args!(
            r#"<path class="total" d="{curve}" fill="none" stroke="{INK}" stroke-width="{stroke}" stroke-linejoin="round"/>"#
        ));
    }

    fn point(&self, x: f64, density: f64) -> (f64, f64) {
        self.panel.point(x, density / self.top)
    }
}

/// The same component, in fractions of `range`.
fn relative_to(range: Range, marginal: Marginal) -> Marginal {
    Marginal {
        weight: marginal.weight,
        mean: range.fraction(marginal.mean).clamp(-MAX_MEAN, MAX_MEAN),
        std_dev: (marginal.std_dev / range.width()).clamp(MIN_STD_DEV, MAX_STD_DEV),
    }
}

/// The part of the view that a component's curve covers, if any.
fn visible_span(marginal: &Marginal) -> Option<Range> {
    let low = (marginal.mean - REACH * marginal.std_dev).max(0.0);
    let high = (marginal.mean + REACH * marginal.std_dev).min(1.0);
    (low < high).then_some(Range { low, high })
}

/// About the greatest density of the mixture in the view.
fn peak_density(marginals: &[Marginal]) -> f64 {
    let means = marginals
        .iter()
        .take(PEAK_MEANS)
        .map(|marginal| marginal.mean)
        .filter(|mean| (0.0..=1.0).contains(mean));

    steps(0.0, 1.0, PEAK_INTERVALS)
        .chain(means)
        .map(|x| total_density(marginals, x))
        .fold(0.0, f64::max)
}

fn total_density(marginals: &[Marginal], x: f64) -> f64 {
    marginals.iter().map(|marginal| marginal.density(x)).sum()
}
