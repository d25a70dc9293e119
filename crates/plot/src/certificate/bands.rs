//! The certificate's values as bands of colour, and the bar that explains them.

use super::contour::Grid;
use crate::label::number;
use crate::palette::{ALARM, scale_colour};
use crate::svg::{BASELINE_DROP, Panel, Style, Svg, polyline};

/// The bands narrow towards 1, where the certificate matters.
const LEVELS: [f64; 12] = [
    -100.0, -10.0, -3.0, -1.0, -0.5, 0.0, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99,
];
/// The levels above this have bands even if every value is higher, so that there is a scale.
const ALWAYS_SHOWN_ABOVE: f64 = 0.8;
/// Above this the constraint is broken by more than a solver's tolerance.
const VIOLATION: f64 = 1.001;
/// The grid is thinned until the contours take at most this many bytes.
const MAX_CONTOUR_BYTES: usize = 220_000;

/// From the panel to the colour bar.
const BAR_GAP: f64 = 20.0;
const BAR_WIDTH: f64 = 16.0;
/// From the bar to the labels on its right, and to the baseline of its name above it.
const BAR_LABEL_GAP: f64 = 6.0;
const BAR_NAME_GAP: f64 = 10.0;

/// The values from `level` up to the next band's.
struct Band {
    level: f64,
    colour: String,
}

/// Bands in ascending order, of which the first starts at minus infinity.
pub(super) struct Bands(Vec<Band>);

impl Bands {
    /// The bands for values from `least` to `greatest`.
    pub fn new(least: f64, greatest: f64) -> Self {
        let floor = least.min(ALWAYS_SHOWN_ABOVE);
        let mut levels = vec![f64::NEG_INFINITY];
        levels.extend(LEVELS.into_iter().filter(|&level| level > floor));

        let mut bands = Vec::new();
        for (step, &level) in levels.iter().enumerate() {
            let colour = scale_colour(step, levels.len());
            bands.push(Band { level, colour });
        }

        if greatest > VIOLATION {
            bands.push(Band {
                level: VIOLATION,
                colour: ALARM.into(),
            });
        }
        Self(bands)
    }

    /// Fills the panel with the lowest band, and paints each higher one over those before it.
    pub fn draw(&self, svg: &mut Svg, panel: Panel, mut grid: Grid) {
        let lowest = &self.0[0];
        let higher = &self.0[1..];

        let mut paths = trace(higher, &grid, panel);
        while paths.iter().map(String::len).sum::<usize>() > MAX_CONTOUR_BYTES {
            grid = grid.coarser();
            paths = trace(higher, &grid, panel);
        }

        svg.add(format_args!(
            r#"<rect width="{}" height="{}" fill="{}"/>"#,
            panel.width, panel.height, lowest.colour
        ));
        for (Band { level, colour }, path) in higher.iter().zip(&paths) {
            if !path.is_empty() {
                svg.add(format_args!(
                    r#"<path data-level="{level}" fill="{colour}" d="{path}"/>"#
                ));
            }
        }
    }

    /// Draws the colour bar to the right of `panel`, with an equal height for each band.
    pub fn draw_bar(&self, svg: &mut Svg, panel: Panel) {
        let bar = Panel {
            x: panel.right() + BAR_GAP,
            width: BAR_WIDTH,
            ..panel
        };
        let lower_edge = |band: usize| bar.height * (1.0 - band as f64 / self.0.len() as f64);

        // Each band reaches the top of the bar, and the next covers the part that is not its own.
        svg.inside(bar, |svg| {
            for (band, Band { colour, .. }) in self.0.iter().enumerate() {
                let height = lower_edge(band);
                svg.add(format_args!(
                    r#"<rect width="{BAR_WIDTH}" height="{height:.1}" fill="{colour}"/>"#
                ));
            }
        });

        // Label each edge but the one at minus infinity. With no violation the bar ends at 1.
        let mut edges: Vec<f64> = self.0.iter().map(|band| band.level).collect();
        if edges.last() != Some(&VIOLATION) {
            edges.push(1.0);
        }
        let x = bar.right() + BAR_LABEL_GAP;
        for (band, &level) in edges.iter().enumerate().skip(1) {
            let baseline = bar.y + lower_edge(band) + BASELINE_DROP;
            svg.text(x, baseline, Style::TickRight, &number(level));
        }

        let middle = bar.x + bar.width / 2.0;
        svg.text(middle, bar.y - BAR_NAME_GAP, Style::Label, "η");
    }
}

/// For each band, path data for the region where the values reach its level.
fn trace(bands: &[Band], grid: &Grid, panel: Panel) -> Vec<String> {
    let region = |band: &Band| {
        let mut path = String::new();
        for outline in grid.outlines(band.level) {
            path += &polyline(outline.into_iter().map(|(x, y)| panel.point(x, y)));
            path.push('z');
        }
        path
    };

    bands.iter().map(region).collect()
}
