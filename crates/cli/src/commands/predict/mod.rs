//! `cpgd predict`.

mod kept;

use crate::args::{self, Missing, Names, TableArgs};
use crate::input::{self, Spool};
use crate::output::Destination;
use crate::progress::Meter;
use anyhow::Result;
use cpgd::{Matrix, Mixture, Prediction};
use cpgd_table::Table;
use kept::Kept;
use std::io::{self, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd predict model.json data.csv
  cpgd predict model.json new.csv -o labels.csv
  cpgd predict model.json data.csv --groups --keep id,site --missing use
  cpgd predict model.json renamed.csv --columns Length,Mass --json

The CSV has the columns label, p1 ... pK and log_density, and one line for each row of the table.
Labels count from 1, and a row that is dropped for a missing value gets empty cells. The model's
columns are found by name, in any order; --columns gives other names for them, in the model's order.";

/// The most probabilities held at once. Memory stays the same for any number of rows.
const CHUNK_CELLS: usize = 1 << 18;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A model from `cpgd fit -o`
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table, such as a CSV file, or - for standard input
    data: PathBuf,
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write JSON in place of CSV
    #[arg(long)]
    json: bool,
    /// Give the label and the probabilities of the groups, in place of the components'
    #[arg(long)]
    groups: bool,
    /// Copy these columns of the table, such as an ID, to the front of the output
    #[arg(long, value_name = "A,B", value_parser = args::names)]
    keep: Vec<Names>,
    /// Drop a row that has missing cells, or use the cells that it has
    #[arg(long, value_name = "RULE", default_value = "drop")]
    missing: Missing,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: &Args) -> Result<()> {
    input::check_distinct("predict", &args.model, &args.data)?;
    let output = Destination::or_stdout(args.output.as_deref(), &[&args.model, &args.data])?;

    let mixture = input::model(&args.model)?;
    let spool = input::spool_with(
        &args.data,
        &args.table,
        Some(mixture.columns()),
        |options| {
            options.keep_missing = args.missing == Missing::Use;
            options.carried = args
                .keep
                .iter()
                .flat_map(|Names(names)| names.clone())
                .collect();
        },
    )?;

    // A bad cell is refused before the first line goes out.
    for block in spool.blocks() {
        let block = block?;
        input::matrix(&block)?;
        input::check_gaps("predict", &mixture, &block)?;
    }

    let mut rows = Rows {
        mixture: &mixture,
        spool: &spool,
        by_group: args.groups,
        meter: output.meter(),
    };
    let kept = Kept::new(&spool, output.is_terminal());
    let write = if args.json { write_json } else { write_csv };
    output.write(|out| write(&mut rows, &kept, out))
}

/// The prediction for one row.
struct Row<'a> {
    /// From 1.
    label: usize,
    probabilities: &'a [f64],
    log_density: f64,
}

/// A record of the table.
struct Record<'a> {
    block: &'a Table,
    /// Its place among the block's records.
    place: usize,
    /// `None` if the reader left it out.
    row: Option<Row<'a>>,
}

/// The predictions for a table, which are computed a chunk at a time as they are visited.
struct Rows<'a> {
    mixture: &'a Mixture,
    spool: &'a Spool,
    by_group: bool,
    meter: Meter,
}

impl Rows<'_> {
    /// The number of probabilities in a row.
    fn classes(&self) -> usize {
        if self.by_group {
            self.mixture.group_count()
        } else {
            self.mixture.components()
        }
    }

    /// Visits each record in order.
    fn visit(&mut self, mut visit: impl FnMut(Record) -> io::Result<()>) -> io::Result<()> {
        let total = self.spool.table.rows as u64;
        let mut done = 0;
        for block in self.spool.blocks() {
            let block = block.map_err(io::Error::other)?;
            self.meter.show("predicting", done, Some(total), "rows");
            self.visit_block(&block, &mut visit)?;
            done += block.rows as u64;
        }
        Ok(())
    }

    fn visit_block(
        &self,
        block: &Table,
        mut visit: impl FnMut(Record) -> io::Result<()>,
    ) -> io::Result<()> {
        let classes = self.classes();
        let chunk = CHUNK_CELLS.div_ceil(self.mixture.components());
        let mut records = block.records().enumerate();

        for start in (0..block.rows).step_by(chunk) {
            let length = chunk.min(block.rows - start);
            let prediction = self
                .predict(block, start, length)
                .map_err(io::Error::other)?;

            for (place, row) in records.by_ref() {
                let is_last = row == Some(start + length - 1);
                let row = row.map(|row| Row {
                    label: prediction.labels[row - start] + 1,
                    probabilities: &prediction.probabilities[(row - start) * classes..][..classes],
                    log_density: prediction.log_density[row - start],
                });
                visit(Record { block, place, row })?;
                if is_last {
                    break;
                }
            }
        }

        // Those left out after the last row.
        for (place, _) in records {
            visit(Record {
                block,
                place,
                row: None,
            })?;
        }
        Ok(())
    }

    /// Predicts `length` rows of `table`, from row `start` on.
    fn predict(&self, table: &Table, start: usize, length: usize) -> cpgd::Result<Prediction> {
        let cells = &table.values[start..];
        let data = Matrix::with_missing(cells, length, table.names.len(), 1, table.rows)?;
        if self.by_group {
            self.mixture.predict_groups(data)
        } else {
            self.mixture.predict(data)
        }
    }
}

fn write_csv(rows: &mut Rows, kept: &Kept, out: &mut dyn Write) -> io::Result<()> {
    let mut names = vec![String::from("label")];
    names.extend((1..=rows.classes()).map(|j| format!("p{j}")));
    names.push("log_density".into());
    kept.write_names(out, &names)?;
    writeln!(out, "{}", names.join(","))?;

    let empty_cells = ",".repeat(names.len() - 1);
    rows.visit(|record| {
        kept.write_cells(out, record.block, record.place)?;

        let Some(row) = record.row else {
            return writeln!(out, "{empty_cells}");
        };
        write!(out, "{},", row.label)?;
        write_numbers(out, row.probabilities)?;
        writeln!(out, ",{}", ryu::Buffer::new().format(row.log_density))
    })
}

/// One pass over the table for each array, so that none is held in memory.
fn write_json(rows: &mut Rows, kept: &Kept, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"format\": 1")?;
    kept.write_json(out)?;

    write_array(rows, out, "labels", |out, row| write!(out, "{}", row.label))?;
    write_array(rows, out, "probabilities", |out, row| {
        out.write_all(b"[")?;
        write_numbers(out, row.probabilities)?;
        out.write_all(b"]")
    })?;
    write_array(rows, out, "log_density", |out, row| {
        write_numbers(out, &[row.log_density])
    })?;

    writeln!(out, "\n}}")
}

/// Writes a further `key`, with an `element` for each row and null for each record left out.
fn write_array(
    rows: &mut Rows,
    out: &mut dyn Write,
    key: &str,
    element: fn(&mut dyn Write, Row) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;

    let mut separator = "";
    rows.visit(|record| {
        out.write_all(separator.as_bytes())?;
        separator = ",";
        match record.row {
            Some(row) => element(out, row),
            None => out.write_all(b"null"),
        }
    })?;

    write!(out, "]")
}

/// The shortest texts that read back as `values`, with commas between them.
fn write_numbers(out: &mut dyn Write, values: &[f64]) -> io::Result<()> {
    for (j, &value) in values.iter().enumerate() {
        if j > 0 {
            out.write_all(b",")?;
        }
        out.write_all(ryu::Buffer::new().format(value).as_bytes())?;
    }
    Ok(())
}
