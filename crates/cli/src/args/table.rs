//! The flags of the commands that read a table.

use super::values::{Names, names};
use clap::Args;
use cpgd_table::{Decimal, Encoding, Separator};
use std::num::NonZeroUsize;

/// The library uses no more.
const MAX_THREADS: usize = 256;

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub struct TableArgs {
    /// The columns to use, by name; put "a name, with a comma" in double quotes [default: the numeric
    /// ones, or those of the model]
    #[arg(long, value_name = "A,B", value_parser = names)]
    columns: Vec<Names>,
    /// A column of row weights; a weight counts copies of its row
    #[arg(long, value_name = "COLUMN")]
    pub weights: Option<String>,
    /// comma, semicolon, tab, pipe, space or none [default: detected]
    #[arg(long, value_name = "NAME")]
    separator: Option<Separator>,
    /// The decimal mark, point or comma; the other may then group thousands [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Such as utf-16le, latin1, windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Encoding>,
    /// The table has a line of column names [default: detected]
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The table has no line of column names
    #[arg(long)]
    no_header: bool,
    /// Threads for reading and computing; the result does not depend on them [default: all cores]
    #[arg(long, value_name = "N", help_heading = None::<&str>)]
    threads: Option<NonZeroUsize>,
}

impl TableArgs {
    pub fn threads(&self) -> usize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, |threads| threads.get().min(MAX_THREADS))
    }

    /// The reader's options, with the columns of a `model` unless the user named others.
    pub fn options(&self, model: Option<&[String]>) -> cpgd_table::Options<'static> {
        let mut columns = Vec::new();
        for Names(names) in &self.columns {
            columns.extend_from_slice(names);
        }
        if columns.is_empty()
            && let Some(names) = model
        {
            columns.extend_from_slice(names);
        }

        let header = match (self.header, self.no_header) {
            (true, _) => Some(true),
            (_, true) => Some(false),
            _ => None,
        };

        cpgd_table::Options {
            columns,
            weights: self.weights.clone(),
            separator: self.separator,
            decimal: self.decimal,
            encoding: self.encoding,
            header,
            allow_all_missing: model.is_some(),
            threads: self.threads(),
            ..cpgd_table::Options::default()
        }
    }
}
