//! Tables and paragraphs for a terminal.

use super::{label, number};
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
const GAP: &str = "   ";

fn widest<'a>(cells: impl IntoIterator<Item = &'a String>) -> usize {
    cells
        .into_iter()
        .map(|cell| cell.width())
        .max()
        .unwrap_or(0)
}

fn padding(cell: &str, width: usize) -> String {
    " ".repeat(width - cell.width())
}

/// Indented rows, aligned on the left.
pub fn left<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|j| widest(rows.iter().map(|row| &row[j])));
    let line = |row: &[String; N]| {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell}{}", padding(cell, width)))
            .collect();
        format!("  {}\n", cells.join(GAP).trim_end())
    };
    rows.iter().map(line).collect()
}

/// A heading over its cells, aligned on the right.
pub struct Column(Vec<String>);

impl Column {
    pub fn new(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        let cells: Vec<String> = [label(heading)].into_iter().chain(cells).collect();
        let width = widest(&cells);
        Self(
            cells
                .iter()
                .map(|cell| padding(cell, width) + cell)
                .collect(),
        )
    }

    /// Each mean ± its standard deviation, to three digits of the latter.
    pub fn gaussians(name: &str, gaussians: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let place = |std_dev| number::leading_place(std_dev) - 2;
        let finest = gaussians
            .clone()
            .map(|(_, std_dev)| place(std_dev))
            .min()
            .unwrap_or(0);
        // The decimal points line up, unless one spike would pad all the others with digits.
        let shown = |(mean, std_dev)| {
            let place = if place(std_dev) <= finest + 2 {
                finest
            } else {
                place(std_dev)
            };
            (
                number::to_place(mean, place),
                number::to_place(std_dev, place),
            )
        };
        let cells: Vec<(String, String)> = gaussians.map(shown).collect();
        let width = widest(cells.iter().map(|cell| &cell.1));
        Self::new(
            name,
            cells
                .iter()
                .map(|(mean, sd)| format!("{mean} ± {}{sd}", padding(sd, width))),
        )
    }

    fn width(&self) -> usize {
        self.0[0].width()
    }
}

/// Rows numbered from 1 under `heading`. Columns that do not fit go on in further panels.
pub fn numbered(heading: &str, columns: &[Column]) -> String {
    let rows = columns.first().map_or(0, |column| column.0.len());
    let numbers = Column::new(heading, (1..rows).map(|j| j.to_string()));
    let (mut panels, mut rest) = (Vec::new(), columns);
    while !rest.is_empty() {
        let mut width = numbers.width();
        let fits = |column: &&Column| {
            width += GAP.len() + column.width();
            width <= WIDTH
        };
        let (panel, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        let line = |i: usize| {
            panel.iter().fold(numbers.0[i].clone(), |line, column| {
                line + GAP + &column.0[i]
            }) + "\n"
        };
        panels.push((0..rows).map(line).collect::<String>());
        rest = later;
    }
    panels.join("\n")
}
