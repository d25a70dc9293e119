//! Reading a table, and showing it to the library.

use super::source::{Source, name};
use crate::args::TableArgs;
use crate::progress::Meter;
use crate::text::{self, count, list};
use anyhow::{Result, anyhow, ensure};
use cpgd::{Matrix, Sample};
use cpgd_table::{ErrorKind, Options, Table, Warning};
use std::io::{self, Read};
use std::path::Path;

/// The bytes read before a bar may show. It is more than anyone types, so that the bar does not
/// overwrite a table entered by hand.
const UNMETERED_BYTES: u64 = 1 << 20;

/// Reads a table and says what it used. `model` names the columns of a model that it must match.
pub fn table(path: &Path, args: &TableArgs, model: Option<&[String]>) -> Result<Table> {
    table_with(path, args, model, |_| {})
}

/// The same, for a command whose own flags `adjust` the reader's options.
pub fn table_with(
    path: &Path,
    args: &TableArgs,
    model: Option<&[String]>,
    adjust: impl FnOnce(&mut Options),
) -> Result<Table> {
    let options = options(args, model, adjust)?;
    let table = cpgd_table::read(Metered::open(path)?, &options)
        .map_err(|error| explain(error, path, model))?;

    pass_on(&table.notes, &table.warnings);
    announce(table.rows, &table.names, &options);
    Ok(table)
}

pub(super) fn options(
    args: &TableArgs,
    model: Option<&[String]>,
    adjust: impl FnOnce(&mut Options),
) -> Result<Options<'static>> {
    let mut options = args.options(model);
    adjust(&mut options);
    if let Some(model) = model {
        ensure!(
            options.columns.len() == model.len(),
            "--columns names {}, but the model has {}: {}",
            count(options.columns.len(), "column"),
            model.len(),
            list(model)
        );
    }
    Ok(options)
}

pub(super) fn explain(
    error: cpgd_table::Error,
    path: &Path,
    model: Option<&[String]>,
) -> anyhow::Error {
    match model {
        Some(model) if error.kind() == ErrorKind::Columns => anyhow!(
            "{}: {error}. The model's columns are {}; --columns gives the table's names for them, in that order",
            name(path),
            list(model)
        ),
        _ if error.kind() == ErrorKind::Spool => anyhow!(
            "{}: {error}; it takes 8 bytes a number in {}, and TMPDIR chooses another directory",
            name(path),
            std::env::temp_dir().display()
        ),
        _ => anyhow!("{}: {error}", name(path)),
    }
}

/// Tells the user how the table was read.
pub(super) fn pass_on(notes: &[String], warnings: &[Warning]) {
    for note in notes {
        text::note(note);
    }
    for warning in warnings {
        text::warning(&warning.message);
    }
}

/// Tells the user which part of the table is in use.
pub(super) fn announce(rows: usize, names: &[String], options: &Options) {
    let weights = match &options.weights {
        Some(name) => format!(", with the weights in \"{name}\""),
        None => String::new(),
    };
    text::note(format_args!(
        "using {} of {}: {}{weights}",
        count(rows, "row"),
        count(names.len(), "column"),
        list(names),
    ));
}

/// A source that shows a progress bar as it is read.
pub(super) struct Metered {
    source: Source,
    done: u64,
    meter: Meter,
}

impl Metered {
    pub(super) fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            source: Source::open(path)?,
            done: 0,
            meter: Meter::new(),
        })
    }
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.stream.read(buffer)?;

        self.done += length as u64;
        if self.done > UNMETERED_BYTES {
            let total = self.source.length;
            self.meter.show("reading", self.done, total, "bytes");
        }

        Ok(length)
    }
}

/// The table as the library sees it. Nothing is copied.
pub fn matrix(table: &Table) -> Result<Matrix<'_>> {
    match Matrix::with_missing(&table.values, table.rows, table.names.len(), 1, table.rows) {
        Err(cpgd::Error::InvalidCell { row, column, value }) => {
            // The user counts from 1, and counts the rows that the reader left out.
            let record = table.records().position(|record| record == Some(row));
            Err(anyhow!(
                "data row {} of column \"{}\" is {value:e}, beyond the limit of ±1e130; rescale the column, or name the value with --na if it stands for a missing one",
                1 + table.first_record + record.unwrap_or(row),
                table.names[column]
            ))
        }
        result => Ok(result?),
    }
}

/// The table as an observation, with its weights, under the smoothing `tau`.
pub fn sample(table: &Table, tau: f64) -> Result<Sample<'_>> {
    let sample = Sample::new(matrix(table)?, tau)?;
    match &table.weights {
        Some(weights) => Ok(sample.with_weights(weights)?),
        None => Ok(sample),
    }
}
