//! The plot of a mixture over its data: its inputs, layout, captions and legend.

use crate::axis::Axis;
use crate::histogram::Histogram;
use crate::summary::{View, sample_rows};
use crate::svg::{INK, Panel, Style, Svg, count};
use crate::{Error, require, scatter};

/// A grid of pairs shows this many columns, the first ones.
pub const MAX_COLUMNS_SHOWN: usize = 6;
/// Dots in one panel, and in all panels together. Each takes 14 bytes.
const PANEL_DOTS: usize = 6_000;
const TOTAL_DOTS: usize = 9_000;
/// The heaviest components get a curve, an ellipse and a legend entry; all count in the density.
const MAX_COMPONENTS_SHOWN: usize = 30;

const LEFT: f64 = 84.0;
const RIGHT: f64 = 124.0;
const BOTTOM: f64 = 60.0;
const GAP: f64 = 10.0;
const LINE: f64 = 17.0;

/// The first six are from the palette of Okabe and Ito, which suits colour-blind readers.
pub(crate) const COLOURS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5e3c99", "#8c564b",
    "#9a9a00", "#666666",
];

pub(crate) fn colour(component: usize) -> &'static str {
    COLOURS[component % COLOURS.len()]
}

/// A table of `rows` rows and `d = names.len()` columns.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    /// The names of the columns.
    pub names: &'a [String],
    /// The number of rows.
    pub rows: usize,
    /// The value at (row, column). One that is not finite counts as outside the view.
    pub cell: &'a dyn Fn(usize, usize) -> f64,
    /// One weight a row. A row of weight 0 is not drawn.
    pub weights: Option<&'a [f64]>,
}

impl Data<'_> {
    pub(crate) fn weight(&self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row])
    }

    pub(crate) fn largest_weight(&self) -> f64 {
        self.weights
            .map_or(1.0, |weights| weights.iter().copied().fold(0.0, f64::max))
    }
}

/// `k` Gaussians with diagonal covariances, in the data's units. The plot numbers them from 1.
#[derive(Clone, Copy, Debug)]
pub struct Mixture<'a> {
    /// The `k` probabilities.
    pub weights: &'a [f64],
    /// Coordinate `j` of component `c` is at `c * d + j`.
    pub means: &'a [f64],
    /// Standard deviations, laid out as the means.
    pub std_devs: &'a [f64],
}

/// One component along one column.
pub(crate) struct Marginal {
    pub weight: f64,
    pub mean: f64,
    pub std_dev: f64,
}

impl Marginal {
    pub fn density(&self, x: f64) -> f64 {
        let z = (x - self.mean) / self.std_dev;
        self.weight * (-0.5 * z * z).exp() / (self.std_dev * std::f64::consts::TAU.sqrt())
    }
}

impl Mixture<'_> {
    pub(crate) fn marginal(&self, component: usize, column: usize) -> Marginal {
        let at = component * (self.means.len() / self.weights.len()) + column;
        Marginal {
            weight: self.weights[component],
            mean: self.means[at],
            std_dev: self.std_devs[at],
        }
    }

    pub(crate) fn marginals(&self, column: usize) -> impl Iterator<Item = Marginal> {
        (0..self.weights.len()).map(move |component| self.marginal(component, column))
    }

    /// Each row with its most probable component, judged on all columns.
    fn label(&self, data: &Data, rows: Vec<usize>) -> Vec<(usize, usize)> {
        let d = data.names.len();
        let log_peak = |(weight, std_devs): (&f64, &[f64])| {
            weight.ln() - std_devs.iter().map(|s| s.ln()).sum::<f64>()
        };
        let log_peaks: Vec<f64> = self
            .weights
            .iter()
            .zip(self.std_devs.chunks(d))
            .map(log_peak)
            .collect();
        let label = |row: usize| {
            let cells: Vec<f64> = (0..d).map(|j| (data.cell)(row, j)).collect();
            let square = |at: usize, x: f64| ((x - self.means[at]) / self.std_devs[at]).powi(2);
            let score = |c: usize| {
                log_peaks[c] - 0.5 * (0..d).map(|j| square(c * d + j, cells[j])).sum::<f64>()
            };
            let best = (0..log_peaks.len())
                .map(|c| (score(c), c))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            (row, best.map_or(0, |(_, c)| c))
        };
        rows.into_iter().map(label).collect()
    }
}

/// Plots a mixture over its data: a histogram with the densities for one column, a scatter with
/// ellipses for two, and a grid of both above that. The caption says what is not shown.
///
/// # Errors
/// If lengths disagree, a parameter is out of range, or no row has weight.
pub fn mixture(data: &Data, mixture: &Mixture) -> Result<String, Error> {
    validate(data, mixture)?;
    let shown = data.names.len().min(MAX_COLUMNS_SHOWN);
    let sample = sample_rows(data, PANEL_DOTS);
    let views: Vec<View> = (0..shown)
        .map(|j| View::new(data, mixture, j, &sample))
        .collect();
    let dots = match shown * (shown - 1) / 2 {
        0 => Vec::new(),
        pairs => mixture.label(data, sample_rows(data, PANEL_DOTS.min(TOTAL_DOTS / pairs))),
    };
    let mut components: Vec<usize> = (0..mixture.weights.len()).collect();
    components.sort_by(|&a, &b| mixture.weights[b].total_cmp(&mixture.weights[a]));
    components.truncate(MAX_COMPONENTS_SHOWN);
    components.sort_unstable();

    let (cells, width, height) = match shown {
        1 => (1, 620.0, 360.0),
        2 => (1, 580.0, 500.0),
        _ => {
            let side = (840 / shown).min(210) as f64;
            (shown, side, side)
        }
    };
    let captions = captions(data, mixture, &views, dots.len());
    let top = 44.0 + LINE * captions.len() as f64;
    let panel = |row: usize, column: usize| Panel {
        x: LEFT + column as f64 * (width + GAP),
        y: top + row as f64 * (height + GAP),
        width,
        height,
    };
    let corner = panel(cells - 1, cells - 1);
    // A grid has room for the legend above its diagonal.
    let (legend_x, right) = if cells > 1 {
        (corner.x + 24.0, 24.0)
    } else {
        (corner.x + width + 18.0, RIGHT)
    };
    let bottom = (corner.y + height + BOTTOM).max(top + LINE * (components.len() + 4) as f64);
    let title = format!(
        "Gaussian mixture with {}",
        count(mixture.weights.len(), "component")
    );
    let mut svg = Svg::new(corner.x + width + right, bottom, &title);
    svg.text(LEFT, 28.0, Style::Title, &title);
    for (line, caption) in captions.iter().enumerate() {
        svg.text(LEFT, 47.0 + LINE * line as f64, Style::Subtitle, caption);
    }

    let grid_row = |column: usize| column + cells - shown;
    let first_row = shown - cells;
    for (j, across) in views.iter().enumerate().take(cells) {
        for up in &views[j.max(first_row)..] {
            let panel = panel(grid_row(up.column), j);
            if up.column == j {
                let histogram = Histogram::new(data, mixture, across, (width / 5.0).min(100.0));
                svg.inside(panel, |svg| histogram.draw(svg, panel, &components));
                if shown == 1 {
                    Axis::linear(histogram.density_range(), height, 45.0)
                        .draw_left(&mut svg, panel, "density");
                }
                continue;
            }
            svg.inside(panel, |svg| {
                scatter::draw_rows(svg, panel, data, [across, up], &dots);
                scatter::draw_components(svg, panel, mixture, [across, up], &components);
            });
            if j == 0 {
                let spacing = if cells > 1 { 28.0 } else { 45.0 };
                Axis::linear(up.range, height, spacing).draw_left(
                    &mut svg,
                    panel,
                    &data.names[up.column],
                );
            }
        }
        let spacing = if cells > 1 { 38.0 } else { 55.0 };
        Axis::linear(across.range, width, spacing).draw_below(
            &mut svg,
            panel(cells - 1, j),
            &data.names[j],
        );
    }
    let room = if cells > 1 {
        corner.y - GAP - top
    } else {
        f64::INFINITY
    };
    legend(
        &mut svg,
        (legend_x, top),
        room,
        mixture,
        &components,
        shown != 2,
    );
    Ok(svg.finish())
}

fn validate(data: &Data, mixture: &Mixture) -> Result<(), Error> {
    let Mixture {
        weights,
        means,
        std_devs,
    } = *mixture;
    let size = weights.len() * data.names.len();
    require(
        data.rows > 0 && size > 0,
        "there is no row, no column or no component",
    )?;
    require(
        means.len() == size && std_devs.len() == size,
        "means and std_devs must have k * d values",
    )?;
    require(
        weights.iter().all(|w| (0.0..1.001).contains(w)),
        "a mixture weight is not a probability",
    )?;
    require(
        means.iter().all(|mean| mean.is_finite()),
        "a mean is not finite",
    )?;
    require(
        std_devs.iter().all(|s| s.is_finite() && *s > 0.0),
        "a standard deviation is not positive and finite",
    )?;
    if let Some(weights) = data.weights {
        require(weights.len() == data.rows, "there must be one weight a row")?;
        require(
            weights.iter().all(|w| w.is_finite() && *w >= 0.0),
            "a row weight is negative or not finite",
        )?;
    }
    require(data.largest_weight() > 0.0, "all row weights are zero")
}

/// A line on what is drawn, and one on what is not, if anything.
fn captions(data: &Data, mixture: &Mixture, views: &[View], dots: usize) -> Vec<String> {
    let rows = || (0..data.rows).filter(|&row| data.weight(row) > 0.0);
    let total = rows().count();
    let mut drawn = count(
        total,
        if data.weights.is_some() {
            "weighted row"
        } else {
            "row"
        },
    );
    if views.len() > 1 {
        if dots < total {
            drawn += &format!(", sampled to {}", count(dots, "dot"));
        }
        drawn += "; ellipses at 2 standard deviations";
    }
    let mut omitted = Vec::new();
    if views.len() < data.names.len() {
        omitted.push(format!(
            "first {} of {}",
            views.len(),
            count(data.names.len(), "column")
        ));
    }
    if mixture.weights.len() > MAX_COMPONENTS_SHOWN {
        omitted.push(format!(
            "{MAX_COMPONENTS_SHOWN} heaviest components outlined"
        ));
    }
    let outside = rows().filter(|&row| {
        views
            .iter()
            .any(|view| !view.range.contains((data.cell)(row, view.column)))
    });
    match outside.count() {
        0 => {}
        outside => omitted.push(format!("{} outside the view", count(outside, "far row"))),
    }
    [drawn, omitted.join("; ")]
        .into_iter()
        .filter(|line| !line.is_empty())
        .collect()
}

/// Lists the components' weights downwards, and starts another column when `room` runs out.
fn legend(
    svg: &mut Svg,
    (x, y): (f64, f64),
    room: f64,
    mixture: &Mixture,
    components: &[usize],
    density: bool,
) {
    let per_column = (room / LINE) as usize;
    let place = |entry: usize| {
        (
            x + 92.0 * (entry / per_column) as f64,
            y + 12.0 + LINE * (entry % per_column) as f64,
        )
    };
    for (entry, &c) in components.iter().enumerate() {
        let (x, y) = place(entry);
        svg.add(format_args!(
            r#"<circle cx="{}" cy="{}" r="5" fill="{}"/>"#,
            x + 6.0,
            y - 4.0,
            colour(c)
        ));
        let percent = 100.0 * mixture.weights[c];
        let share = if percent < 0.1 {
            "<0.1".into()
        } else {
            format!("{percent:.1}")
        };
        svg.text(x + 18.0, y, Style::Legend, &format!("{}: {share}%", c + 1));
    }
    if density {
        let (x, y) = place(components.len());
        svg.add(format_args!(
            r#"<path d="M{x} {}h12" stroke="{INK}" stroke-width="1.6"/>"#,
            y - 4.0
        ));
        svg.text(x + 18.0, y, Style::Legend, "mixture");
    }
}
