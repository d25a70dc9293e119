//! The rows of `cpgd fit`: in memory, or with `--stream` in a temporary file.

use super::flags::Args;
use super::{conflicts, reading};
use crate::input::{self, Spool};
use crate::verdict::Verdict;
use crate::{plot, progress};
use anyhow::Result;
use cpgd::{Control, Fit, Matrix, Mixture, RowSource};
use cpgd_table::{Table, Warning};
use std::cell::Cell;

pub enum Data {
    Held(Table),
    Spooled(Box<Spool>),
}

impl Data {
    pub fn read(args: &Args, start: Option<&Mixture>) -> Result<Self> {
        Ok(if args.stream {
            Self::Spooled(reading::spool(args, start)?.into())
        } else {
            Self::Held(reading::table(args, start)?)
        })
    }

    /// The reader's.
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Self::Held(table) => &table.warnings,
            Self::Spooled(spool) => &spool.table.warnings,
        }
    }

    pub fn fit(&self, args: &Args, start: Option<&Mixture>) -> Result<Fit> {
        let settings = |names| args.settings(&reading::variables(args, names), start);
        match self {
            Self::Held(table) => {
                let data = input::matrix(table)?;
                let settings = settings(&table.names)?;
                args.proof.note_if_too_large(table);
                watch(args, |control| {
                    cpgd::fit(data, table.weights.as_deref(), &settings, control)
                })
            }
            Self::Spooled(spool) => {
                let settings = settings(&spool.table.names)?;
                let source = Source {
                    spool,
                    failure: Cell::new(None),
                };
                watch(args, |control| {
                    cpgd::fit_stream(&source, &settings, control)
                })
                .map_err(|error| source.failure.take().unwrap_or(error))
            }
        }
    }

    /// The `fit` over these rows, as SVG.
    pub fn plot(&self, args: &Args, fit: &Fit, verdict: Option<&Verdict>) -> Result<String> {
        let are_intervals = args.interval.is_some();
        match self {
            Self::Held(table) => plot::fit(table, are_intervals, fit, verdict),
            Self::Spooled(spool) => plot::spooled_fit(spool, are_intervals, fit),
        }
    }
}

fn watch(args: &Args, work: impl FnOnce(&mut Control) -> cpgd::Result<Fit>) -> Result<Fit> {
    progress::watch(args.table.threads(), &args.limits, args.goal(), work)
        .map_err(|error| conflicts::explain(error, args))
}

/// A spool as the library sees it.
struct Source<'a> {
    spool: &'a Spool,
    /// Why a pass failed. The library carries only a code.
    failure: Cell<Option<anyhow::Error>>,
}

impl RowSource for Source<'_> {
    fn columns(&self) -> usize {
        self.spool.table.names.len()
    }

    fn pass(
        &self,
        visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> cpgd::Result<()>,
    ) -> cpgd::Result<()> {
        let keep = |failure| {
            self.failure.set(Some(failure));
            cpgd::Error::Source(1)
        };

        for block in self.spool.blocks() {
            let block = block.map_err(keep)?;
            let data = input::matrix(&block).map_err(keep)?;
            visit(data, block.weights.as_deref())?;
        }
        Ok(())
    }
}
