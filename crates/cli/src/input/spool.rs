//! Reading a table of any length. Its rows go to a temporary file, from which passes are cheap.

use super::table::{Metered, announce, explain, options, pass_on};
use crate::args::TableArgs;
use anyhow::Result;
use cpgd_table::{Options, Spooled, Table};
use std::path::{Path, PathBuf};

/// Rows that take fewer bytes than this stay in memory, so a small table needs no place for a file.
const UNFILED_BYTES: usize = 8 << 20;
/// 2⁶⁴ over the golden ratio. Its multiples spread evenly, and keep in step with no period in the rows.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A table that is had a block at a time.
pub struct Spool {
    pub table: Spooled,
    path: PathBuf,
}

/// As [`table_with`](super::table_with), in memory that does not grow with the rows.
pub fn spool_with(
    path: &Path,
    args: &TableArgs,
    model: Option<&[String]>,
    adjust: impl FnOnce(&mut Options),
) -> Result<Spool> {
    let options = options(args, model, adjust)?;

    // The file has no name, so the system removes it however the program ends.
    let file = tempfile::spooled_tempfile(UNFILED_BYTES);
    let table = cpgd_table::spool(Metered::open(path)?, &options, file)
        .map_err(|error| explain(error, path, model))?;

    pass_on(&table.notes, &table.warnings);
    announce(table.rows, &table.names, &options);
    Ok(Spool {
        table,
        path: path.into(),
    })
}

impl Spool {
    /// One pass over the table.
    pub fn blocks(&self) -> impl Iterator<Item = Result<Table>> {
        let blocks = self.table.blocks();
        blocks.map(|block| block.map_err(|error| explain(error, &self.path, None)))
    }

    /// All the rows, if they are at most `size`. Else about that many, spread evenly, and of those
    /// that have a weight.
    pub fn sample(&self, size: usize) -> Result<Table> {
        let takes_all = self.table.rows <= size;
        let mut weighty = 0;
        for block in self.blocks() {
            let block = block?;
            weighty += (0..block.rows)
                .filter(|&row| has_weight(&block, row))
                .count();
        }
        let bar = (size as f64 / weighty as f64 * u64::MAX as f64) as u64;

        let mut columns = vec![Vec::new(); self.table.names.len()];
        let mut weights: Option<Vec<f64>> = None;
        let mut turn: u64 = 0;
        for block in self.blocks() {
            let block = block?;
            let mut taken = Vec::new();
            for row in (0..block.rows).filter(|&row| takes_all || has_weight(&block, row)) {
                turn = turn.wrapping_add(GOLDEN);
                if turn <= bar {
                    taken.push(row);
                }
            }

            for (j, column) in columns.iter_mut().enumerate() {
                column.extend(taken.iter().map(|&row| block.column(j)[row]));
            }
            if let Some(given) = &block.weights {
                weights
                    .get_or_insert_default()
                    .extend(taken.iter().map(|&row| given[row]));
            }
        }

        Ok(Table {
            names: self.table.names.clone(),
            rows: columns[0].len(),
            values: columns.concat(),
            weights,
            ..Table::default()
        })
    }
}

fn has_weight(table: &Table, row: usize) -> bool {
    table
        .weights
        .as_ref()
        .is_none_or(|weights| weights[row] > 0.0)
}
