//! Reads what `cpgd fit` is given: the model to start from, and the table.

use super::flags::Args;
use crate::input::{self, intervals};
use crate::text::{count, list};
use anyhow::{Result, ensure};
use cpgd::Mixture;
use cpgd_table::Table;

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

/// The two ends of `--interval`, or else the columns of the `start` if there is one.
pub fn table(args: &Args, start: Option<&Mixture>) -> Result<Table> {
    let Some(ends) = &args.interval else {
        let columns = start.map(Mixture::columns);
        return input::table_with(&args.data, &args.table, columns, |options| {
            args.rows.adjust(options);
            options.allow_all_missing = false;
        });
    };

    let table = input::table_with(&args.data, &args.table, None, |options| {
        args.rows.adjust(options);
        options.columns = ends.to_vec();
        options.keep_missing = true;
    })?;
    intervals::check(&table)?;
    Ok(table)
}

/// The names of the model's columns.
pub fn variables(args: &Args, table: &Table) -> Vec<String> {
    match &args.interval {
        Some([low, high]) => vec![intervals::variable_name(low, high)],
        None => table.names.clone(),
    }
}
