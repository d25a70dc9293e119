//! The fitted mixture laid over a modest number of rows, for the groups and for the advice.

use super::prepare::Prepared;
use crate::error::Result;
use crate::likelihood::{Components, Evaluator, Pick, Table};
use crate::numeric::workspace::{collected, zeros};
use alloc::vec::Vec;

/// The most memberships that are held. With 100 components, that is the whole first subsample.
const MAX_MEMBERSHIPS: usize = 1 << 21;

/// Everything here is in scaled units.
pub(super) struct Survey {
    /// The first subsample, or rows at even steps through it.
    pub table: Table,
    pub components: Components,
    /// The logarithm, to base 2, of each row's density.
    pub levels: Vec<f64>,
    /// Those of each row in turn.
    pub memberships: Vec<f64>,
}

impl Survey {
    /// For `components` in the data's units.
    pub(super) fn new(prepared: &Prepared, components: &Components) -> Result<Self> {
        let components = prepared.scaled(components);
        let table = thinned(&prepared.table, MAX_MEMBERSHIPS / components.len())?;

        let mut memberships = zeros(table.len() * components.len())?;
        let levels =
            Evaluator::new(table.rows(), prepared.crew).levels(&components, &mut memberships)?;
        Ok(Self {
            table,
            components,
            levels,
            memberships,
        })
    }
}

/// At most `most` rows of `table`, at even steps, with their weights as they are.
pub(super) fn thinned(table: &Table, most: usize) -> Result<Table> {
    let rows = (0..table.len()).step_by(table.len().div_ceil(most.max(1)));
    table.select(&collected(rows.map(|row| Pick {
        row,
        weight: table.weights[row],
    }))?)
}
