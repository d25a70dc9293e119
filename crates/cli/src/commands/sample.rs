//! `cpgd sample`.

use crate::output::Destination;
use crate::{input, text};
use anyhow::Result;
use std::io::{self, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd sample model.json -n 1000
  cpgd sample model.json -n 500 --seed 7 --decimals 2 --labels -o rows.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A model from `cpgd fit -o`, or - for standard input
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// The number of rows to draw
    #[arg(short = 'n', long, value_name = "N")]
    rows: u64,
    /// The seed; it gives the same rows on every platform
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Round to this many decimals [default: every digit]
    #[arg(long, value_name = "D")]
    decimals: Option<u8>,
    /// Add a last column with each row's component, counting from 1
    #[arg(long)]
    labels: bool,
    /// Write the CSV to this file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let output = Destination::or_stdout(args.output.as_deref(), &[&args.model])?;
    let mixture = input::model(&args.model)?;

    let mut header = header(mixture.columns(), args);
    if output.is_terminal() {
        header = text::safe(&header);
    }

    let mut meter = output.meter();
    output.write(|out| {
        writeln!(out, "{header}")?;
        for (done, (component, row)) in (0..args.rows).zip(mixture.sample(args.seed)) {
            meter.show("sampling", done, Some(args.rows), "rows");
            write_row(out, &row, component, args)?;
        }
        Ok(())
    })
}

fn header(columns: &[String], args: &Args) -> String {
    let mut names = columns.to_vec();
    if args.labels {
        names.push(text::unused_name("label", columns));
    }

    let cells: Vec<String> = names.iter().map(|name| text::csv_cell(name)).collect();
    cells.join(",")
}

fn write_row(out: &mut dyn Write, row: &[f64], component: usize, args: &Args) -> io::Result<()> {
    for (k, &value) in row.iter().enumerate() {
        if k > 0 {
            out.write_all(b",")?;
        }
        match args.decimals {
            Some(decimals) => write!(out, "{value:.*}", usize::from(decimals))?,
            None => out.write_all(ryu::Buffer::new().format(value).as_bytes())?,
        }
    }

    if args.labels {
        write!(out, ",{}", component + 1)?;
    }
    out.write_all(b"\n")
}
