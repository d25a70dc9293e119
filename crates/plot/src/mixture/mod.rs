//! The plot of a mixture over its data.

mod bars;
mod caption;
mod content;
mod histogram;
mod input;
mod layout;
mod legend;
mod sample;
mod scatter;
mod view;

pub use content::MAX_COLUMNS_SHOWN;
pub use input::{Data, Mixture};

use crate::axis::Axis;
use crate::error::Error;
use crate::figure;
use crate::range::Range;
use crate::svg::{Panel, Svg};
use content::Content;
use histogram::Histogram;
use layout::{Arrangement, Layout};
use legend::Legend;
use scatter::Scatter;

/// Plots a mixture over its data: a histogram with the densities for one column, a scatter with
/// ellipses for two, and a grid of both above that. The caption says what is not shown.
///
/// # Errors
/// If lengths disagree, a parameter is out of range, or no row has weight.
pub fn mixture(data: &Data, mixture: &Mixture) -> Result<String, Error> {
    Ok(draw(data, mixture)?.finish())
}

/// The page of [`mixture`].
pub(crate) fn draw(data: &Data, mixture: &Mixture) -> Result<Svg, Error> {
    input::validate(data, mixture)?;

    let content = Content::choose(*data, *mixture);
    let captions = caption::lines(&content);
    let layout = Layout::new(content.views.len(), captions.len());

    let width = layout.page_width();
    let height = layout.page_height(content.groups().len());
    let svg = figure::start(width, height, &caption::title(&content), &captions);

    let mut plot = Plot {
        content,
        layout,
        svg,
    };
    plot.draw_panels();
    plot.draw_legend();
    Ok(plot.svg)
}

/// A plot that is being drawn. Its methods name a column of the data by its index.
struct Plot<'a> {
    content: Content<'a>,
    layout: Layout,
    svg: Svg,
}

impl Plot<'_> {
    fn draw_panels(&mut self) {
        let first = self.layout.panel(0, 0);
        match self.layout.arrangement {
            Arrangement::Histogram => {
                let densities = self.draw_histogram(first, 0);
                let axis = Axis::linear(densities, first.height, self.layout.spacing_left());
                axis.draw_left(&mut self.svg, first, "density");
                self.draw_axis_below(first, 0);
            }
            Arrangement::Scatter => {
                self.draw_scatter(first, 0, 1);
                self.draw_axis_left(first, 1);
                self.draw_axis_below(first, 0);
            }
            Arrangement::Grid { columns } => self.draw_grid(columns),
        }
    }

    /// Draws each column of panels from the diagonal down. Only the outer panels have axes.
    fn draw_grid(&mut self, columns: usize) {
        for across in 0..columns {
            self.draw_histogram(self.layout.panel(across, across), across);

            for up in across + 1..columns {
                let panel = self.layout.panel(up, across);
                self.draw_scatter(panel, across, up);
                if across == 0 {
                    self.draw_axis_left(panel, up);
                }
            }

            self.draw_axis_below(self.layout.panel(columns - 1, across), across);
        }
    }

    /// Returns the range of densities that the panel spans.
    fn draw_histogram(&mut self, panel: Panel, column: usize) -> Range {
        let content = &self.content;
        let view = &content.views[column];
        let histogram = Histogram::new(&content.data, &content.mixture, view, panel);

        self.svg.inside(panel, |svg| {
            histogram.draw(svg, &content.components, content.mixture.groups)
        });
        histogram.density_range()
    }

    fn draw_scatter(&mut self, panel: Panel, across: usize, up: usize) {
        let content = &self.content;
        let scatter = Scatter {
            panel,
            across: &content.views[across],
            up: &content.views[up],
        };

        self.svg.inside(panel, |svg| {
            scatter.draw_dots(svg, &content.data, &content.dots);
            scatter.draw_components(svg, &content.mixture, &content.components);
        });
    }

    fn draw_axis_below(&mut self, panel: Panel, column: usize) {
        let range = self.content.views[column].range;
        let axis = Axis::linear(range, panel.width, self.layout.spacing_below());
        axis.draw_below(&mut self.svg, panel, &self.content.data.names[column]);
    }

    fn draw_axis_left(&mut self, panel: Panel, column: usize) {
        let range = self.content.views[column].range;
        let axis = Axis::linear(range, panel.height, self.layout.spacing_left());
        axis.draw_left(&mut self.svg, panel, &self.content.data.names[column]);
    }

    fn draw_legend(&mut self) {
        let mut legend = Legend::new(self.layout.legend_area());
        for group in self.content.groups() {
            let weight = self.content.mixture.group_weight(group);
            legend.add_group(&mut self.svg, group, weight);
        }

        let has_histogram = self.layout.arrangement != Arrangement::Scatter;
        if has_histogram {
            legend.add_total(&mut self.svg);
        }
    }
}
