//! One column's histogram, under the densities of the components and of the mixture.

use crate::axis::Range;
use crate::mixture::{Marginal, colour};
use crate::summary::View;
use crate::svg::{INK, Panel, SHORT_SIDE, Svg, polyline};
use crate::{Data, Mixture};

/// A component's curve ends this many standard deviations from its mean.
const REACH: f64 = 4.0;
/// A density may rise this far above the tallest bar before the panel cuts it off.
const HEADROOM: f64 = 1.6;

/// Positions are fractions of the view, and densities are per view, so no scale can overflow.
pub(crate) struct Histogram {
    start: f64,
    width: f64,
    densities: Vec<f64>,
    parts: Vec<Marginal>,
    top: f64,
    view_width: f64,
}

impl Histogram {
    pub fn new(data: &Data, mixture: &Mixture, view: &View, max_bins: f64) -> Self {
        let range = view.range;
        let (low, high) = (range.fraction(view.extent.0), range.fraction(view.extent.1));
        let largest = data.largest_weight();
        let total: f64 = (0..data.rows).map(|row| data.weight(row) / largest).sum();
        // Weights may be counts of rows, so a short weighted table can still fill many bins.
        let size = (total * largest).max(data.rows as f64);
        let mut width = 1.0 / (2.0 * size.sqrt()).clamp(12.0, max_bins).round();
        let mut start = if high > low { low } else { low - width / 2.0 };
        // Bins that held unequal numbers of lattice points would draw a comb.
        if let Some(step) = view
            .rounding
            .map(|step| step / range.width())
            .filter(|&step| step > 0.0)
        {
            width = step * (width / step).round().max(1.0);
            start = low - step / 2.0;
        }
        let mut densities = vec![0.0; ((high - start) / width) as usize + 1];
        let last = densities.len() - 1;
        for row in 0..data.rows {
            let value = (data.cell)(row, view.column);
            if (view.extent.0..=view.extent.1).contains(&value) {
                let bin = ((range.fraction(value) - start) / width) as usize;
                densities[bin.min(last)] += data.weight(row) / largest / (total * width);
            }
        }
        let in_view = |part: Marginal| Marginal {
            weight: part.weight,
            mean: range.fraction(part.mean).clamp(-1e100, 1e100),
            std_dev: (part.std_dev / range.width()).clamp(1e-6, 1e50),
        };
        let parts: Vec<Marginal> = mixture.marginals(view.column).map(in_view).collect();
        let tallest = densities.iter().copied().fold(0.0, f64::max);
        let means = parts
            .iter()
            .take(100)
            .map(|part| part.mean)
            .filter(|x| (0.0..=1.0).contains(x));
        let peak = steps(0.0, 1.0, 100)
            .chain(means)
            .map(|x| total_density(&parts, x))
            .fold(0.0, f64::max);
        let top = 1.06 * peak.clamp(tallest, HEADROOM * tallest).max(1e-3);
        Self {
            start,
            width,
            densities,
            parts,
            top,
            view_width: range.width(),
        }
    }

    /// The vertical range, as a density in the data's units.
    pub fn density_range(&self) -> Range {
        Range::new(0.0, self.top / self.view_width)
    }

    pub fn draw(&self, svg: &mut Svg, panel: Panel, components: &[usize]) {
        let point = |x: f64, density: f64| panel.point(x, density / self.top);
        let mut bars = String::new();
        for (bin, &density) in self
            .densities
            .iter()
            .enumerate()
            .filter(|&(_, &density)| density > 0.0)
        {
            let (x, y) = point(self.start + bin as f64 * self.width, density);
            bars += &format!(
                "M{x:.1} {}V{y:.1}h{:.1}V{0}",
                panel.height,
                self.width * panel.width
            );
        }
        svg.add(format_args!(
            r##"<path class="bars" d="{bars}" fill="#d0d7de" stroke="white" stroke-width=".6"/>"##
        ));

        let wide = panel.width >= SHORT_SIDE;
        let mut total_at: Vec<f64> = steps(0.0, 1.0, panel.width as usize / 2).collect();
        for &c in components {
            let part = &self.parts[c];
            let low = (part.mean - REACH * part.std_dev).max(0.0);
            let high = (part.mean + REACH * part.std_dev).min(1.0);
            if low >= high {
                continue;
            }
            let at = steps(low, high, if wide { 80 } else { 24 });
            if part.std_dev * panel.width < 4.0 {
                total_at.extend(at.clone().step_by(if wide { 1 } else { 2 }));
            }
            let curve = at.map(|x| point(x, part.density(x)));
            let outline = polyline(
                [point(low, 0.0)]
                    .into_iter()
                    .chain(curve)
                    .chain([point(high, 0.0)]),
            );
            svg.add(format_args!(
                r#"<path d="{outline}" fill="{0}" fill-opacity=".22" stroke="{0}" stroke-width="1.3"/>"#,
                colour(c)
            ));
        }
        total_at.sort_by(f64::total_cmp);
        let total = polyline(
            total_at
                .into_iter()
                .map(|x| point(x, total_density(&self.parts, x))),
        );
        svg.add(format_args!(
            r#"<path class="total" d="{total}" fill="none" stroke="{INK}" stroke-width="{}" stroke-linejoin="round"/>"#,
            if wide { 1.6 } else { 1.1 }
        ));
    }
}

fn total_density(parts: &[Marginal], x: f64) -> f64 {
    parts.iter().map(|part| part.density(x)).sum()
}

fn steps(low: f64, high: f64, intervals: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=intervals).map(move |i| low + (high - low) * i as f64 / intervals as f64)
}
