//! Tables and paragraphs for a terminal.

use super::number;
use super::words::label;
use unicode_width::UnicodeWidthStr;

/// The widest line of a table or a paragraph, unless a single column or word is wider.
const WIDTH: usize = 100;
/// The space between two columns.
const GAP: &str = "   ";

/// The significant digits of a standard deviation. Its mean is shown to the same place.
const STD_DEV_DIGITS: i32 = 3;
/// The most digits that a cell gains to line up with the narrowest Gaussian of its column. Without
/// a limit, one spike would pad all the others with digits.
const MAX_EXTRA_DIGITS: i32 = 2;

/// `text` in lines that are broken at its spaces.
pub fn paragraph(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}

/// Indented rows, aligned on the left.
pub fn left<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|j| widest(rows.iter().map(|row| &row[j])));

    let mut text = String::new();
    for row in rows {
        let cells: [String; N] = std::array::from_fn(|j| pad_right(&row[j], widths[j]));
        text += &format!("  {}\n", cells.join(GAP).trim_end());
    }
    text
}

/// A heading over its cells, aligned on the right.
pub struct Column {
    /// The heading and then the cells, all of one width.
    lines: Vec<String>,
}

impl Column {
    pub fn new(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        let mut lines = vec![label(heading)];
        lines.extend(cells);

        let width = widest(&lines);
        let lines = lines.iter().map(|line| pad_left(line, width)).collect();
        Self { lines }
    }

    /// Each mean ± its standard deviation, with the decimal points lined up where they can be.
    pub fn gaussians(name: &str, gaussians: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let last_place = |std_dev| number::leading_place(std_dev) + 1 - STD_DEV_DIGITS;
        let places = gaussians.clone().map(|(_, std_dev)| last_place(std_dev));
        let finest = places.min().unwrap_or(0);

        let mut means = Vec::new();
        let mut std_devs = Vec::new();
        for (mean, std_dev) in gaussians {
            let mut place = last_place(std_dev);
            if place <= finest + MAX_EXTRA_DIGITS {
                place = finest;
            }
            means.push(number::to_place(mean, place));
            std_devs.push(number::to_place(std_dev, place));
        }

        let width = widest(&std_devs);
        let cells = means
            .iter()
            .zip(&std_devs)
            .map(|(mean, std_dev)| format!("{mean} ± {}", pad_left(std_dev, width)));
        Self::new(name, cells)
    }

    fn width(&self) -> usize {
        self.lines[0].width()
    }
}

/// Rows numbered from 1 under `heading`.
pub fn numbered(heading: &str, columns: &[Column]) -> String {
    let lines = columns.first().map_or(0, |column| column.lines.len());
    let numbers = Column::new(heading, (1..lines).map(|j| j.to_string()));
    table(&numbers, columns)
}

/// Rows that start with their `labels`. Columns that do not fit go on in further panels.
pub fn table(labels: &Column, columns: &[Column]) -> String {
    let mut panels = Vec::new();
    let mut rest = columns;
    while !rest.is_empty() {
        let (shown, later) = rest.split_at(fitting_beside(labels, rest));
        panels.push(panel(labels, shown));
        rest = later;
    }
    panels.join("\n")
}

/// How many of `columns` go on a line after `labels`. The first always does.
fn fitting_beside(labels: &Column, columns: &[Column]) -> usize {
    let mut width = labels.width();
    for (count, column) in columns.iter().enumerate() {
        width += GAP.len() + column.width();
        if width > WIDTH {
            return count.max(1);
        }
    }
    columns.len()
}

fn panel(labels: &Column, columns: &[Column]) -> String {
    let mut text = String::new();
    for (i, label) in labels.lines.iter().enumerate() {
        text += label;
        for column in columns {
            text += GAP;
            text += &column.lines[i];
        }
        text.push('\n');
    }
    text
}

fn widest<'a>(cells: impl IntoIterator<Item = &'a String>) -> usize {
    let widths = cells.into_iter().map(|cell| cell.width());
    widths.max().unwrap_or(0)
}

fn pad_left(cell: &str, width: usize) -> String {
    " ".repeat(width - cell.width()) + cell
}

fn pad_right(cell: &str, width: usize) -> String {
    cell.to_owned() + &" ".repeat(width - cell.width())
}
