//! Reads tables and JSON files, from a path or from standard input.

use crate::args::TableArgs;
use crate::progress::Meter;
use crate::text::{self, count, list};
use anyhow::{Context, Result, anyhow, bail, ensure};
use cpgd::Matrix;
use cpgd_table::Table;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

const MAX_JSON_MIB: u64 = 128;

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// Standard input can serve only one of a command's two inputs.
pub fn check_distinct(command: &str, first: &Path, second: &Path) {
    if is_dash(first) && is_dash(second) {
        crate::args::usage_error(
            command,
            "only one of the two inputs can be standard input (-)",
        );
    }
}

/// A stream, and its length if that is known.
fn open(path: &Path) -> Result<(Box<dyn Read>, Option<u64>)> {
    if is_dash(path) {
        if io::stdin().is_terminal() {
            text::note("reading from the terminal; end with Ctrl-D");
        }
        return Ok((Box::new(io::stdin().lock()), None));
    }
    let context = || format!("cannot read {}", path.display());
    let file = File::open(path).with_context(context)?;
    let metadata = file.metadata().with_context(context)?;
    ensure!(!metadata.is_dir(), "{}: it is a directory", context());
    Ok((Box::new(file), metadata.is_file().then_some(metadata.len())))
}

struct Metered {
    stream: Box<dyn Read>,
    done: u64,
    total: Option<u64>,
    meter: Meter,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// More than anyone types, so that the bar does not overwrite a table entered by hand.
        const LARGE: u64 = 1 << 20;
        let length = self.stream.read(buffer)?;
        self.done += length as u64;
        if self.done > LARGE {
            self.meter.show("reading", self.done, self.total, "bytes");
        }
        Ok(length)
    }
}

/// Reads a table and says what it used. `model` names the columns of a model that it must match.
pub fn table(path: &Path, args: &TableArgs, model: &[String]) -> Result<Table> {
    let options = args.options(model);
    ensure!(
        model.is_empty() || options.columns.len() == model.len(),
        "--columns names {}, but the model has {}: {}",
        count(options.columns.len(), "column"),
        model.len(),
        list(model)
    );
    let (stream, total) = open(path)?;
    let table = match cpgd_table::read(
        Metered {
            stream,
            done: 0,
            total,
            meter: Meter::new(),
        },
        &options,
    ) {
        Ok(table) => table,
        Err(error) if error.kind() == cpgd_table::ErrorKind::Columns && !model.is_empty() => bail!(
            "{}: {error}. The model's columns are {}; --columns gives the table's names for them, in that order",
            name(path),
            list(model)
        ),
        Err(error) => bail!("{}: {error}", name(path)),
    };
    table.notes.iter().for_each(text::note);
    let weights = args
        .weights
        .as_ref()
        .map(|name| format!(", with the weights in \"{name}\""));
    text::note(format_args!(
        "using {} of {}: {}{}",
        count(table.rows, "row"),
        count(table.names.len(), "column"),
        list(&table.names),
        weights.unwrap_or_default()
    ));
    Ok(table)
}

/// The table as the library sees it. Nothing is copied.
pub fn matrix(table: &Table) -> Result<Matrix<'_>> {
    Matrix::column_major(&table.values, table.rows, table.names.len()).map_err(|error| match error {
        cpgd::Error::InvalidCell { row, column, value } => anyhow!(
            "data row {} of column \"{}\" is {value:e}, beyond the limit of ±1e130; rescale the column, or write NA if it stands for a missing value",
            1 + table.records().position(|record| record == Some(row)).unwrap_or(row),
            table.names[column]
        ),
        error => error.into(),
    })
}

/// The text of a JSON file. A byte-order mark selects UTF-16, which PowerShell's `>` writes.
pub fn json(path: &Path) -> Result<String> {
    let ((stream, length), limit) = (open(path)?, MAX_JSON_MIB << 20);
    let too_large = || {
        format!(
            "{} is past the limit of {MAX_JSON_MIB} MiB for a JSON file",
            name(path)
        )
    };
    ensure!(length.is_none_or(|length| length <= limit), too_large());
    let mut bytes = Vec::new();
    stream
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {}", name(path)))?;
    ensure!(bytes.len() as u64 <= limit, too_large());
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    let start = text.trim_start().chars().next();
    ensure!(
        start.is_none_or(|start| start == '{'),
        "{} is not a JSON object; check the order of the arguments with --help",
        name(path)
    );
    ensure!(
        !malformed,
        "{} is cut short, or is not UTF-8 or UTF-16 text",
        name(path)
    );
    Ok(text.into_owned())
}

pub fn model(path: &Path) -> Result<cpgd::Mixture> {
    let text = json(path)?;
    cpgd::Mixture::from_json(&text).map_err(|error| match cpgd::Solution::from_json(&text) {
        Ok(_) => anyhow!(
            "{} is a BLASSO solution, not a model; make a model with `cpgd fit -o`",
            name(path)
        ),
        Err(_) => anyhow!("{}: {error}", name(path)),
    })
}
