//! A column that is carried through as text.

use crate::cell;
use crate::error::Error;
use crate::record::Field;

/// The cells of a column of [`crate::Options::carried`]: one for each record, left out or not.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextColumn {
    /// As the table's header has it.
    pub name: String,
    /// The cells, one after another.
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
}

impl TextColumn {
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    pub(crate) fn of_parts(name: &str, text: String, ends: Vec<usize>) -> Self {
        Self {
            name: name.into(),
            text,
            ends,
        }
    }

    /// The cells one after another, and where each ends.
    pub(crate) fn parts(&self) -> (&str, &[usize]) {
        (&self.text, &self.ends)
    }

    /// The cell of a record, counted as [`crate::Table::records`] counts them, without its padding
    /// and quotes.
    ///
    /// # Panics
    /// If there is no such record.
    pub fn cell(&self, record: usize) -> &str {
        let start = record.checked_sub(1).map_or(0, |above| self.ends[above]);
        &self.text[start..self.ends[record]]
    }

    /// Adds a cell.
    pub(crate) fn push(&mut self, field: Field) -> Result<(), Error> {
        let mut cell = cell::decode(field.text);
        if field.quoted && cell.contains('"') {
            cell = cell.replace("\"\"", "\"").into();
        }
        self.push_text(&cell)
    }

    /// Adds a cell that has been decoded.
    pub(crate) fn push_text(&mut self, cell: &str) -> Result<(), Error> {
        self.text.try_reserve(cell.len())?;
        self.ends.try_reserve(1)?;
        self.text.push_str(cell);
        self.ends.push(self.text.len());
        Ok(())
    }

    pub(crate) fn append(&mut self, below: &Self) -> Result<(), Error> {
        self.text.try_reserve(below.text.len())?;
        self.ends.try_reserve(below.ends.len())?;

        let offset = self.text.len();
        self.text.push_str(&below.text);
        self.ends.extend(below.ends.iter().map(|end| offset + end));
        Ok(())
    }

    /// Keeps only the first `cells`.
    pub(crate) fn truncate(&mut self, cells: usize) {
        self.ends.truncate(cells);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }
}
