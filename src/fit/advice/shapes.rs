//! Skewed clusters, and rows that are copies.

use crate::fit::columns::Column;
use crate::fit::prepare::Prepared;
use crate::fit::survey::Survey;
use crate::fit::warnings::Warning;
use crate::likelihood::log_normaliser;
use crate::mixture::Mixture;
use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::LN_2;
use libm::{exp, log};

/// Fewer distinct rows than this are point masses, and not a sample that was copied.
const LEAST_DISTINCT: usize = 20;
/// Rows repeat if this share of the distinct ones have copies,
const COPIED_SHARE: f64 = 0.2;
/// and that is this many times more than rounding would give.
const BEYOND_ROUNDING: f64 = 5.0;

/// A row with less membership than this is left out of a group's moments.
const LEAST_MEMBERSHIP: f64 = 0.01;
/// A group with fewer rows than this has no shape worth the name.
const LEAST_ROWS: f64 = 8.0;
/// A column is better in logarithms if they gain this many nats a row,
const GAIN_PER_ROW: f64 = 0.03;
/// and this many in all.
const LEAST_GAIN: f64 = 10.0;

/// A warning if rows have more copies than rounding explains, and no weights say so.
pub(super) fn repeated_rows(prepared: &Prepared, survey: &Survey) -> Option<Warning> {
    let table = &survey.table;
    if prepared.rows.has_weights() || table.len() < LEAST_DISTINCT {
        return None;
    }
    let copied = table
        .weights
        .iter()
        .filter(|&&weight| weight >= 2.0)
        .count() as f64;
    if copied < COPIED_SHARE * table.len() as f64 {
        return None;
    }

    // Rounding alone leaves some rows single, in the tails.
    let is_every_row_copied = copied == table.len() as f64;

    // A row's chance of a copy is about the rows that the mixture puts in its cell of the lattice.
    let mut expected = 0.0;
    for (row, level) in survey.levels.iter().enumerate() {
        let steps = prepared
            .columns
            .iter()
            .enumerate()
            .map(|(k, column)| 2.0 * column.half_step_at(table.column(k)[row]));
        let log_cell: f64 = steps.map(log).sum();
        let probability = exp(LN_2 * level + log_normaliser(table.d) + log_cell);
        expected += (prepared.table.total() * probability).min(1.0);
    }

    let has_common_factor = || common_factor(&table.weights) > 1;
    let repeats =
        copied > BEYOND_ROUNDING * expected || (is_every_row_copied && has_common_factor());
    repeats.then(|| Warning::RepeatedRows {
        copies: table.total() / table.len() as f64,
    })
}

/// The greatest common divisor of whole numbers.
fn common_factor(counts: &[f64]) -> u64 {
    let mut factor = 0;
    for &count in counts {
        let mut other = count as u64;
        while other > 0 {
            (factor, other) = (other, factor % other);
        }
    }
    factor
}

/// A warning for each positive column in which the groups are more nearly Gaussian in logarithms.
pub(super) fn skewed_columns(
    prepared: &Prepared,
    survey: &Survey,
    mixture: &Mixture,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if mixture.group_count() < mixture.components() {
        for (k, column) in prepared.columns.iter().enumerate() {
            if prepared.extents[column.index].low > 0.0
                && gain_in_logarithms(survey, mixture, k, column)
                    > LEAST_GAIN.max(GAIN_PER_ROW * survey.table.total())
            {
                warnings.push(Warning::Skewed {
                    column: mixture.columns()[column.index].clone(),
                });
            }
        }
    }
    warnings
}

/// The nats by which one log-normal for each group beats one Gaussian, in column k.
fn gain_in_logarithms(survey: &Survey, mixture: &Mixture, k: usize, column: &Column) -> f64 {
    let mut plain = vec![Spread::default(); mixture.group_count()];
    let mut logged = plain.clone();
    for (row, memberships) in survey
        .memberships
        .chunks_exact(mixture.components())
        .enumerate()
    {
        let value = column.unscaled_mean(survey.table.column(k)[row]);
        let log_value = log(value);
        for (&membership, &group) in memberships.iter().zip(mixture.groups()) {
            if membership > LEAST_MEMBERSHIP {
                plain[group].add(survey.table.weights[row] * membership, value);
                logged[group].add(survey.table.weights[row] * membership, log_value);
            }
        }
    }

    // The density of x is that of ln x over x.
    let gains = plain
        .iter()
        .zip(&logged)
        .filter(|(plain, _)| plain.weight >= LEAST_ROWS);
    let gains = gains.map(|(plain, logged)| {
        plain.weight * (0.5 * log(plain.squares / logged.squares) - logged.mean)
    });
    gains.filter(|gain| gain.is_finite()).sum()
}

/// A weighted mean and the sum of squares about it, by West's update.
#[derive(Clone, Copy, Default)]
struct Spread {
    weight: f64,
    mean: f64,
    squares: f64,
}

impl Spread {
    fn add(&mut self, weight: f64, value: f64) {
        let offset = value - self.mean;
        self.weight += weight;
        self.mean += offset * weight / self.weight;
        self.squares += weight * offset * (value - self.mean);
    }
}
