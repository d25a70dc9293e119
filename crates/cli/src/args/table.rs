//! The flags of the commands that read a table.

use super::values::{Names, names};
use clap::Args;
use cpgd_table::{Comment, Decimal, Encoding, Separator};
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
    /// Pass over the first N lines [default: titles and preambles are detected]
    #[arg(long, value_name = "N")]
    skip: Option<u64>,
    /// What starts a comment, such as % or //, or none [default: #, at the start of a line]
    #[arg(long, value_name = "CHAR", allow_hyphen_values = true)]
    comment: Option<Comment>,
    /// A number or a text that marks a missing value, such as -999; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    na: Vec<String>,
    /// The sheet of an .xlsx workbook, by name or number [default: the first that holds a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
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
            skip: self.skip.unwrap_or(0),
            comment: self.comment.clone(),
            missing_marks: self.na.clone(),
            sheet: self.sheet.clone(),
            allow_all_missing: model.is_some(),
            threads: self.threads(),
            ..cpgd_table::Options::default()
        }
    }
}
