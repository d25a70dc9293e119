//! Reads what `cpgd fit` is given: the model to start from, and the table.

use super::flags::Args;
use crate::input::{self, Spool, intervals};
use crate::text::{count, list};
use anyhow::{Result, ensure};
use cpgd::Mixture;
use cpgd_table::{Options, Table};

/// The model that `--start` names.
pub fn start(args: &Args) -> Result<Option<Mixture>> {
    let Some(path) = &args.start else {
        return Ok(None);
    };

    input::check_distinct("fit", path, &args.data)?;
    let model = input::model(path)?;
    ensure!(
        args.interval.is_none() || model.dimension() == 1,
        "--interval gives one variable, but the model of --start has {}: {}",
        count(model.dimension(), "column"),
        list(model.columns())
    );
    Ok(Some(model))
}

/// The table, in memory.
pub fn table(args: &Args, start: Option<&Mixture>) -> Result<Table> {
    let columns = model_columns(args, start);
    let table = input::table_with(&args.data, &args.table, columns, |options| {
        adjust(args, options)
    })?;
    if args.interval.is_some() {
        intervals::check(&table)?;
    }
    Ok(table)
}

/// The same table, for `--stream`.
pub fn spool(args: &Args, start: Option<&Mixture>) -> Result<Spool> {
    let columns = model_columns(args, start);
    let spool = input::spool_with(&args.data, &args.table, columns, |options| {
        adjust(args, options)
    })?;
    if args.interval.is_some() {
        for block in spool.blocks() {
            intervals::check(&block?)?;
        }
    }
    Ok(spool)
}

/// The columns of the `start`, unless the table has the ends of `--interval` in their place.
fn model_columns<'a>(args: &Args, start: Option<&'a Mixture>) -> Option<&'a [String]> {
    match args.interval {
        Some(_) => None,
        None => start.map(Mixture::columns),
    }
}

fn adjust(args: &Args, options: &mut Options) {
    args.rows.adjust(options);
    options.allow_all_missing = false;
    if let Some(ends) = &args.interval {
        options.columns = ends.to_vec();
        options.keep_missing = true;
    }
}

/// The names of the model's columns, for a table whose own have these `names`.
pub fn variables(args: &Args, names: &[String]) -> Vec<String> {
    match &args.interval {
        Some([low, high]) => vec![intervals::variable_name(low, high)],
        None => names.to_vec(),
    }
}
