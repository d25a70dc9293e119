//! The columns that `--keep` carries from the table to the output.

use crate::text;
use cpgd_table::{Table, TextColumn};
use serde_json::Value;
use std::io::{self, Write};

pub struct Kept<'a> {
    /// Each once, however often it was named.
    columns: Vec<&'a TextColumn>,
    records: usize,
    to_terminal: bool,
}

impl<'a> Kept<'a> {
    pub fn new(table: &'a Table, to_terminal: bool) -> Self {
        let mut columns: Vec<&TextColumn> = Vec::new();
        for column in &table.carried {
            if columns.iter().all(|earlier| earlier.name != column.name) {
                columns.push(column);
            }
        }

        Self {
            columns,
            records: table.rows + table.left_out.len(),
            to_terminal,
        }
    }

    /// Starts the header of a CSV, whose `later` names must not be repeated.
    pub fn write_names(&self, out: &mut dyn Write, later: &[String]) -> io::Result<()> {
        let mut taken = later.to_vec();
        for column in &self.columns {
            let name = text::unused_name(&column.name, &taken);
            self.write_cell(out, &text::csv_cell(&name))?;
            taken.push(name);
        }
        Ok(())
    }

    /// Starts the line of a `record` in a CSV.
    pub fn write_cells(&self, out: &mut dyn Write, record: usize) -> io::Result<()> {
        for column in &self.columns {
            self.write_cell(out, &csv_value(column.cell(record)))?;
        }
        Ok(())
    }

    fn write_cell(&self, out: &mut dyn Write, cell: &str) -> io::Result<()> {
        if self.to_terminal {
            write!(out, "{},", text::safe(cell))
        } else {
            write!(out, "{cell},")
        }
    }

    /// Writes a further key of a JSON object, unless there are no columns.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }

        let mut before = ",\n  \"kept\": {";
        for column in &self.columns {
            write!(out, "{before}\n    {}: [", json_string(&column.name))?;
            for record in 0..self.records {
                let separator = if record > 0 { "," } else { "" };
                write!(out, "{separator}{}", json_string(column.cell(record)))?;
            }
            write!(out, "]")?;
            before = ",";
        }
        write!(out, "\n  }}")
    }
}

/// A cell of a CSV. A signed number starts like a formula but is none, so it stays as it is.
fn csv_value(cell: &str) -> String {
    let is_number = |text: &str| text.parse().is_ok_and(f64::is_finite);
    if cell.is_empty() || is_number(cell) {
        cell.into()
    } else if is_number(&cell.replace(',', ".")) {
        format!("\"{cell}\"")
    } else {
        text::csv_cell(cell)
    }
}

fn json_string(text: &str) -> String {
    text::safe_json(&Value::from(text).to_string())
}
