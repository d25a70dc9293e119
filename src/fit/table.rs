//! Weighted rows that the fit owns: subsamples of the data, and parts of those.

use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::with_capacity;
use crate::observation::rows::Rows;
use alloc::vec::Vec;

pub(super) struct Table {
    pub d: usize,
    /// Column by column.
    pub cells: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Table {
    /// Some `columns` of the rows `chosen`, each given with its new weight.
    pub(super) fn gather(
        data: &Matrix,
        columns: impl ExactSizeIterator<Item = usize>,
        chosen: &[(usize, f64)],
    ) -> Result<Self> {
        let (d, mut weights) = (columns.len(), with_capacity(chosen.len())?);
        let mut cells = with_capacity(chosen.len() * d)?;
        columns.for_each(|k| cells.extend(chosen.iter().map(|&(row, _)| data.get(row, k))));
        weights.extend(chosen.iter().map(|&(_, weight)| weight));
        Ok(Self { d, cells, weights })
    }

    pub(super) fn select(&self, chosen: &[(usize, f64)]) -> Result<Self> {
        Self::gather(&self.rows().data, 0..self.d, chosen)
    }

    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn total(&self) -> f64 {
        self.weights.iter().sum()
    }

    pub(super) fn column(&self, k: usize) -> &[f64] {
        &self.cells[k * self.len()..][..self.len()]
    }

    pub(super) fn rows(&self) -> Rows<'_> {
        Rows::new(
            Matrix::trusted(&self.cells, self.len(), self.d),
            Some(&self.weights),
        )
    }

    /// The distinct rows in order, each with the weight of all its copies. So neither the order of
    /// the rows nor the way that copies are written changes what follows.
    pub(super) fn distinct(&self) -> Result<Self> {
        // Adding 0 makes -0 equal to 0.
        let cell = |row: usize, k: usize| self.cells[k * self.len() + row] + 0.0;
        let order = |a: &(f64, usize), b: &(f64, usize)| {
            let later = || {
                (1..self.d)
                    .map(|k| cell(a.1, k).total_cmp(&cell(b.1, k)))
                    .find(|order| order.is_ne())
            };
            a.0.total_cmp(&b.0)
                .then_with(|| later().unwrap_or(core::cmp::Ordering::Equal))
        };
        let mut keys = with_capacity(self.len())?;
        keys.extend((0..self.len()).map(|row| (cell(row, 0), row)));
        keys.sort_unstable_by(order);
        let mut chosen = with_capacity(self.len())?;
        let copies = keys.chunk_by(|a, b| order(a, b).is_eq());
        chosen.extend(copies.map(|copies| {
            (
                copies[0].1,
                copies.iter().map(|key| self.weights[key.1]).sum(),
            )
        }));
        self.select(&chosen)
    }
}

/// About `size` of the rows, with weights that stand for the same share of all of them.
///
/// A row is taken with a chance in proportion to its weight, or for certain if it is `wanted`, and
/// its weight is divided by that chance. If no more than `size` rows count, all are taken as they are.
pub(super) fn subsample(
    rows: &Rows,
    size: usize,
    wanted: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Result<Vec<(usize, f64)>> {
    let counted = || (0..rows.data.rows()).filter(|&row| rows.counts(row));
    let (count, total) = counted().fold((0, 0.0), |(count, total), row| {
        (count + 1, total + rows.weight(row))
    });
    let share = (size as f64 / count as f64).min(1.0);
    let mut chosen = with_capacity(count.min(size.saturating_add(size / 8 + 64)))?;
    for row in counted() {
        let weight = rows.weight(row);
        let chance = if count <= size || wanted(row) {
            1.0
        } else {
            (weight * (size as f64 / total)).min(1.0)
        };
        if chance == 1.0 || random.uniform() < chance {
            chosen.push((row, share * weight / chance));
        }
    }
    Ok(chosen)
}
