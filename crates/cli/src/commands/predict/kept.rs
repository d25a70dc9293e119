//! The columns that `--keep` carries from the table to the output.

use crate::input::Spool;
use crate::text;
use cpgd_table::Table;
use serde_json::Value;
use std::io::{self, Write};

pub struct Kept<'a> {
    spool: &'a Spool,
    /// The place of each among the carried columns, and its name: once, however often it was named.
    columns: Vec<(usize, &'a str)>,
    to_terminal: bool,
}

impl<'a> Kept<'a> {
    pub fn new(spool: &'a Spool, to_terminal: bool) -> Self {
        let mut columns: Vec<(usize, &str)> = Vec::new();
        for (place, name) in spool.table.carried.iter().enumerate() {
            if columns.iter().all(|(_, earlier)| earlier != name) {
                columns.push((place, name));
            }
        }

        Self {
            spool,
            columns,
            to_terminal,
        }
    }

    /// Starts the header of a CSV, whose `later` names must not be repeated.
    pub fn write_names(&self, out: &mut dyn Write, later: &[String]) -> io::Result<()> {
        let mut taken = later.to_vec();
        for (_, name) in &self.columns {
            let name = text::unused_name(name, &taken);
            self.write_cell(out, &text::csv_cell(&name))?;
            taken.push(name);
        }
        Ok(())
    }

    /// Starts the line of a `record` of a `block` in a CSV.
    pub fn write_cells(&self, out: &mut dyn Write, block: &Table, record: usize) -> io::Result<()> {
        for &(place, _) in &self.columns {
            self.write_cell(out, &csv_value(block.carried[place].cell(record)))?;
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
        for &(place, name) in &self.columns {
            write!(out, "{before}\n    {}: [", json_string(name))?;
            let mut separator = "";
            for block in self.spool.blocks() {
                let block = block.map_err(io::Error::other)?;
                for record in 0..block.rows + block.left_out.len() {
                    let cell = json_string(block.carried[place].cell(record));
                    write!(out, "{separator}{cell}")?;
                    separator = ",";
                }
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
