//! The centre, spread and resolution of each column.

use super::table::Table;
use crate::error::Result;
use crate::likelihood::components::Components;
use crate::numeric::workspace::with_capacity;
use crate::validate::{LARGEST, SMALLEST};
use alloc::vec::Vec;

/// One column that the fit uses. `spread` and `floor` are in scaled units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// Its place in the data.
    pub index: usize,
    pub centre: f64,
    pub scale: f64,
    /// Its robust standard deviation.
    pub spread: f64,
    /// The least standard deviation of a component: half the step between values.
    pub floor: f64,
    /// Whether the values lie on a lattice, with many ties.
    pub rounded: bool,
}

/// The standard deviation given to a column that holds only `value`.
pub(super) fn constant_width(value: f64) -> f64 {
    (1e-6 * if value == 0.0 { 1.0 } else { value.abs() }).max(SMALLEST)
}

impl Column {
    /// Describes column `k` of `table`. In the data it is column `index`, and has the range `range`.
    pub(super) fn describe(
        table: &Table,
        k: usize,
        index: usize,
        range: (f64, f64),
        scaled: bool,
    ) -> Result<Self> {
        let mut values = with_capacity(table.len())?;
        values.extend(
            table
                .column(k)
                .iter()
                .copied()
                .zip(table.weights.iter().copied()),
        );
        values.sort_unstable_by(|a: &(f64, f64), b| a.0.total_cmp(&b.0));
        values.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0.0 };
            same
        });
        let total = table.total();
        let quantile = |share: f64| {
            let mut left = share * total;
            let passed = |value: &&(f64, f64)| {
                left -= value.1;
                left < 0.0
            };
            values
                .iter()
                .find(passed)
                .unwrap_or(&values[values.len() - 1])
                .0
        };
        let (centre, extent) = (quantile(0.5), range.1 - range.0);
        // The central 80% of a Gaussian spans 2.563 standard deviations. It ignores a tenth of
        // outliers on each side, and unlike the quartiles it sees clusters of a small weight.
        let spans = [
            (quantile(0.9) - quantile(0.1)) / 2.563,
            (quantile(0.99) - quantile(0.01)) / 4.653,
            extent / 6.0,
        ];
        let spread = spans
            .into_iter()
            .find(|&span| span > 0.0)
            .unwrap_or(constant_width(centre));
        let spread = spread.max(1e-120 * extent).clamp(SMALLEST, LARGEST);
        let mut gaps: Vec<f64> = values
            .windows(2)
            .map(|pair| pair[1].0 - pair[0].0)
            .collect();
        let rounded = 10 * values.iter().filter(|value| value.1 >= 2.0).count() >= values.len()
            && gaps.len() > 1;
        let rank = if rounded { (gaps.len() - 1) / 2 } else { 0 };
        let step = if gaps.is_empty() {
            2.0 * spread
        } else {
            *gaps.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        let floor = (0.5 * step)
            .min(if rounded { f64::INFINITY } else { spread })
            .max(1e-12 * spread)
            .clamp(SMALLEST, LARGEST);
        let scale = if scaled { spread } else { 1.0 };
        Ok(Self {
            index,
            centre,
            scale,
            spread: spread / scale,
            floor: floor / scale,
            rounded,
        })
    }
}

/// Centres and scales a table that has these columns.
pub(super) fn scale(table: &mut Table, columns: &[Column]) {
    for (cells, column) in table
        .cells
        .chunks_exact_mut(table.weights.len())
        .zip(columns)
    {
        cells
            .iter_mut()
            .for_each(|cell| *cell = (*cell - column.centre) / column.scale);
    }
}

/// Components for the scaled `columns`, in the data's units. Every other column gets its mean and
/// its standard deviation from `template`, a point.
pub(super) fn unscale(scaled: &Components, columns: &[Column], template: &[f64]) -> Components {
    let d = template.len() / 2;
    let mut components = Components::empty(d);
    for j in 0..scaled.len() {
        components.push(scaled.weights[j], template);
        for (k, column) in columns.iter().enumerate() {
            let x = components.point_mut(j);
            x[column.index] =
                (column.centre + column.scale * scaled.mean(j)[k]).clamp(-LARGEST, LARGEST);
            x[d + column.index] = (column.scale * scaled.std_devs(j)[k]).clamp(SMALLEST, LARGEST);
        }
    }
    components
}
