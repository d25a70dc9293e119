//! `cpgd predict`.

use crate::args::TableArgs;
use crate::input;
use crate::output::Destination;
use crate::progress::Meter;
use anyhow::Result;
use cpgd::{Matrix, Mixture};
use cpgd_table::Table;
use std::io::{self, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd predict model.json data.csv
  cpgd predict model.json new.csv -o labels.csv
  cpgd predict model.json renamed.csv --columns Length,Mass --json

The CSV has the columns label, p1 ... pK and log_density, and one line for each row of the table.
Labels count from 1, and a row with a missing value gets empty cells. The model's columns are found
by name, in any order; --columns gives other names for them, in the model's order.";

/// The most probabilities held at once.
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
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: &Args) -> Result<()> {
    input::check_distinct("predict", &args.model, &args.data);
    let output = Destination::or_stdout(args.output.as_deref(), &[&args.model, &args.data])?;
    let mixture = input::model(&args.model)?;
    let table = input::table(&args.data, &args.table, mixture.columns())?;
    // A bad cell is refused before the first line goes out.
    input::matrix(&table)?;
    let mut rows = Rows {
        mixture: &mixture,
        table: &table,
        meter: Meter::beside(&output),
    };
    output.write(|out| {
        if args.json {
            write_json(&mut rows, out)
        } else {
            write_csv(&mut rows, out)
        }
    })
}

struct Row<'a> {
    /// From 1.
    label: usize,
    probabilities: &'a [f64],
    log_density: f64,
}

struct Rows<'a> {
    mixture: &'a Mixture,
    table: &'a Table,
    meter: Meter,
}

impl Rows<'_> {
    /// Visits each record in order, with `None` for one that the reader left out.
    fn for_each(&mut self, mut visit: impl FnMut(Option<Row>) -> io::Result<()>) -> io::Result<()> {
        let (k, table) = (self.mixture.components(), self.table);
        let (chunk, mut records) = (CHUNK_CELLS.div_ceil(k), table.records());
        for start in (0..table.rows).step_by(chunk) {
            self.meter
                .show("predicting", start as u64, Some(table.rows as u64), "rows");
            let length = chunk.min(table.rows - start);
            let prediction = Matrix::strided(
                &table.values[start..],
                length,
                table.names.len(),
                1,
                table.rows,
            )
            .and_then(|data| self.mixture.predict(data))
            .map_err(io::Error::other)?;
            for (i, probabilities) in prediction.probabilities.chunks_exact(k).enumerate() {
                while records.next() == Some(None) {
                    visit(None)?;
                }
                let (label, log_density) = (prediction.labels[i] + 1, prediction.log_density[i]);
                visit(Some(Row {
                    label,
                    probabilities,
                    log_density,
                }))?;
            }
        }
        records.try_for_each(|_| visit(None))
    }
}

fn write_numbers(out: &mut dyn Write, values: &[f64]) -> io::Result<()> {
    values.iter().enumerate().try_for_each(|(j, &value)| {
        out.write_all(if j == 0 { b"" } else { b"," })?;
        out.write_all(ryu::Buffer::new().format(value).as_bytes())
    })
}

fn write_csv(rows: &mut Rows, out: &mut dyn Write) -> io::Result<()> {
    let k = rows.mixture.components();
    writeln!(
        out,
        "label,{}log_density",
        (1..=k).map(|j| format!("p{j},")).collect::<String>()
    )?;
    let empty = ",".repeat(k + 1);
    rows.for_each(|row| {
        let Some(row) = row else {
            return writeln!(out, "{empty}");
        };
        write!(out, "{},", row.label)?;
        write_numbers(out, row.probabilities)?;
        writeln!(out, ",{}", ryu::Buffer::new().format(row.log_density))
    })
}

/// One pass over the table for each array, so that none is held in memory.
fn write_json(rows: &mut Rows, out: &mut dyn Write) -> io::Result<()> {
    type Element = fn(&mut dyn Write, Row) -> io::Result<()>;
    let arrays: [(&str, Element); 3] = [
        ("labels", |out, row| write!(out, "{}", row.label)),
        ("probabilities", |out, row| {
            out.write_all(b"[")?;
            write_numbers(out, row.probabilities)?;
            out.write_all(b"]")
        }),
        ("log_density", |out, row| {
            write_numbers(out, &[row.log_density])
        }),
    ];
    write!(out, "{{\n  \"format\": 1")?;
    for (key, element) in arrays {
        write!(out, ",\n  \"{key}\": [")?;
        let mut separator = "";
        rows.for_each(|row| {
            out.write_all(std::mem::replace(&mut separator, ",").as_bytes())?;
            match row {
                Some(row) => element(out, row),
                None => out.write_all(b"null"),
            }
        })?;
        write!(out, "]")?;
    }
    writeln!(out, "\n}}")
}
