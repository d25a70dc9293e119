//! Where the panels and the legend go.

use crate::axis;
use crate::figure::{self, LEFT, LINE_HEIGHT};
use crate::svg::Panel;

const HISTOGRAM_WIDTH: f64 = 620.0;
const HISTOGRAM_HEIGHT: f64 = 360.0;
const SCATTER_WIDTH: f64 = 580.0;
const SCATTER_HEIGHT: f64 = 500.0;

/// The square panels in a row of a grid share this width, up to a greatest side for each.
const GRID_WIDTH: usize = 840;
const MAX_GRID_SIDE: usize = 210;
/// Between the panels of a grid.
const GAP: f64 = 10.0;
/// The least distances between ticks in a grid, whose short sides would else have too few.
const GRID_SPACING_BELOW: f64 = 38.0;
const GRID_SPACING_LEFT: f64 = 28.0;

/// The margin below the panels, which holds an axis.
const BOTTOM: f64 = 60.0;
/// The margin to the right of a single panel, which holds the legend, and the legend's indent.
const RIGHT: f64 = 124.0;
const LEGEND_INDENT: f64 = 18.0;
/// The margin to the right of a grid, and the legend's indent in the grid's last column.
const GRID_RIGHT: f64 = 24.0;
const GRID_LEGEND_INDENT: f64 = 24.0;
/// The page has room for this many lines more than the legend has components.
const SPARE_LEGEND_LINES: usize = 4;

/// The panels that show the data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrangement {
    /// One column.
    Histogram,
    /// Two columns.
    Scatter,
    /// More: a histogram of each on the diagonal, and a scatter of each pair below it.
    Grid { columns: usize },
}

/// The place of the legend.
pub(super) struct LegendArea {
    /// Its top left corner.
    pub x: f64,
    pub y: f64,
    /// The lines that fit above one another.
    pub lines: usize,
}

pub(super) struct Layout {
    pub arrangement: Arrangement,
    /// The top left panel. All have its size.
    first: Panel,
}

impl Layout {
    /// The layout of this many columns of data, below this many lines of captions.
    pub fn new(columns: usize, captions: usize) -> Self {
        let arrangement = match columns {
            1 => Arrangement::Histogram,
            2 => Arrangement::Scatter,
            _ => Arrangement::Grid { columns },
        };

        let (width, height) = match arrangement {
            Arrangement::Histogram => (HISTOGRAM_WIDTH, HISTOGRAM_HEIGHT),
            Arrangement::Scatter => (SCATTER_WIDTH, SCATTER_HEIGHT),
            Arrangement::Grid { columns } => {
                let side = (GRID_WIDTH / columns).min(MAX_GRID_SIDE) as f64;
                (side, side)
            }
        };

        let first = Panel {
            x: LEFT,
            y: figure::top(captions),
            width,
            height,
        };
        Self { arrangement, first }
    }

    /// The panel at a row and column of the grid. A single panel is at (0, 0).
    pub fn panel(&self, row: usize, column: usize) -> Panel {
        let first = self.first;
        Panel {
            x: first.x + column as f64 * (first.width + GAP),
            y: first.y + row as f64 * (first.height + GAP),
            ..first
        }
    }

    /// The bottom right panel.
    fn corner(&self) -> Panel {
        match self.arrangement {
            Arrangement::Grid { columns } => self.panel(columns - 1, columns - 1),
            _ => self.first,
        }
    }

    pub fn page_width(&self) -> f64 {
        let margin = match self.arrangement {
            Arrangement::Grid { .. } => GRID_RIGHT,
            _ => RIGHT,
        };
        self.corner().right() + margin
    }

    /// The height of a page whose legend lists this many components.
    pub fn page_height(&self, components: usize) -> f64 {
        let below_panels = self.corner().bottom() + BOTTOM;
        let below_legend = self.first.y + LINE_HEIGHT * (components + SPARE_LEGEND_LINES) as f64;
        below_panels.max(below_legend)
    }

    pub fn legend_area(&self) -> LegendArea {
        let corner = self.corner();
        let top = self.first.y;

        match self.arrangement {
            // A grid has room for the legend above its diagonal.
            Arrangement::Grid { .. } => LegendArea {
                x: corner.x + GRID_LEGEND_INDENT,
                y: top,
                lines: ((corner.y - GAP - top) / LINE_HEIGHT) as usize,
            },
            // Beside a single panel, the page grows to hold it.
            _ => LegendArea {
                x: corner.right() + LEGEND_INDENT,
                y: top,
                lines: usize::MAX,
            },
        }
    }

    /// The least distance between the ticks below a panel.
    pub fn spacing_below(&self) -> f64 {
        match self.arrangement {
            Arrangement::Grid { .. } => GRID_SPACING_BELOW,
            _ => axis::SPACING_BELOW,
        }
    }

    /// The least distance between the ticks to the left of a panel.
    pub fn spacing_left(&self) -> f64 {
        match self.arrangement {
            Arrangement::Grid { .. } => GRID_SPACING_LEFT,
            _ => axis::SPACING_LEFT,
        }
    }
}
