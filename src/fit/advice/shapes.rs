//! Clusters of a shape that costs components, and rows that are copies.

use crate::error::Result;
use crate::fit::columns::Column;
use crate::fit::prepare::Prepared;
use crate::fit::survey::{Survey, thinned};
use crate::fit::warnings::Warning;
use crate::likelihood::{Scatters, log_normaliser};
use crate::mixture::Mixture;
use crate::numeric::square;
use crate::numeric::square_matrix::Square;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::LN_2;
use libm::{exp, log, sqrt};

/// Fewer distinct rows than this are point masses, and not a sample that was copied.
const LEAST_DISTINCT: usize = 20;
/// Rows repeat if this share of the distinct ones have copies,
const COPIED_SHARE: f64 = 0.2;
/// and that is this many times more than rounding would give.
const BEYOND_ROUNDING: f64 = 5.0;

/// Correlations are looked for in up to this many rows times columns squared, which takes a small
/// share of any fit's time.
const CORRELATION_WORK: usize = 1 << 20;
/// They are not looked for in more columns than this.
const MOST_CORRELATED_COLUMNS: usize = 128;
/// A row with less membership than this is left out of a component's correlations.
const LEAST_MEMBERSHIP: f64 = 0.01;
/// A component with fewer rows than this has no correlations worth the name.
const LEAST_ROWS: f64 = 8.0;
/// A correlation counts if chance would give it in one table in e to this power.
const SURPRISE: f64 = 11.0;
/// It must also be at least this large, or turning the axes would change nothing that shows.
const LEAST_CORRELATION: f64 = 0.15;

/// A column is better in logarithms if they gain this many nats a row,
const GAIN_PER_ROW: f64 = 0.03;
/// and this many in all.
const LEAST_GAIN: f64 = 10.0;

/// A warning if rows have more copies than rounding explains, and no weights say so.
pub(super) fn repeated_rows(prepared: &Prepared, survey: &Survey) -> Option<Warning> {
    let table = &survey.table;
    if prepared.rows.weights.is_some() || table.len() < LEAST_DISTINCT {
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

/// A warning if some pair of columns is correlated within the components, unless the axes were to
/// be learned anyway.
pub(super) fn correlation(
    prepared: &Prepared,
    survey: &Survey,
    names: &[String],
) -> Result<Option<Warning>> {
    let d = survey.table.d;
    if prepared.settings.decorrelate || !(2..=MOST_CORRELATED_COLUMNS).contains(&d) {
        return Ok(None);
    }
    let table = thinned(&survey.table, CORRELATION_WORK / (d * d))?;
    let mut scatters = Scatters::new(&survey.components, LEAST_MEMBERSHIP)?;
    scatters.add(&table)?;

    // Copies of a row are no further evidence, and neither are heavy weights.
    let squares: f64 = table.weights.iter().map(|weight| weight * weight).sum();
    let rows_per_weight = table.total() / squares;

    let mut evidence = vec![Evidence::default(); d * d];
    for part in &scatters.parts {
        let rows = part.count * rows_per_weight;
        if rows >= LEAST_ROWS {
            let covariance = part.covariance();
            let covariance = Square::new(d, &covariance);
            for (k, l) in (0..d).flat_map(|k| (k + 1..d).map(move |l| (k, l))) {
                let r = covariance[(k, l)] / sqrt(covariance[(k, k)]) / sqrt(covariance[(l, l)]);
                evidence[k * d + l].add(rows, r);
            }
        }
    }

    let surprise = SURPRISE + log((d * (d - 1) / 2) as f64);
    let strongest = (0..d * d)
        .filter(|&place| evidence[place].is_beyond_chance(surprise))
        .max_by(|&a, &b| evidence[a].size().total_cmp(&evidence[b].size()));
    let name = |k: usize| names[prepared.columns[k].index].clone();
    Ok(strongest.map(|place| Warning::Correlated {
        columns: [name(place / d), name(place % d)],
    }))
}

/// The correlations r of one pair of columns, over the components, each of m rows.
#[derive(Clone, Copy, Default)]
struct Evidence {
    components: f64,
    /// Σ m.
    rows: f64,
    /// Σ m r.
    signed: f64,
    /// Σ m r².
    squared: f64,
}

impl Evidence {
    fn add(&mut self, rows: f64, r: f64) {
        if r.is_finite() {
            self.components += 1.0;
            self.rows += rows;
            self.signed += rows * r;
            self.squared += rows * r * r;
        }
    }

    /// The root mean square of r.
    fn size(&self) -> f64 {
        sqrt(self.squared / self.rows)
    }

    /// With no correlation, √m r is about standard normal in each component. This tests for one sign
    /// in all of them, and for any signs by Laurent and Massart's bound on χ².
    fn is_beyond_chance(&self, surprise: f64) -> bool {
        let one_sign = square(self.signed) / self.rows > 2.0 * surprise;
        let any_signs = self.squared
            > self.components + 2.0 * sqrt(self.components * surprise) + 2.0 * surprise;
        self.size() > LEAST_CORRELATION && (one_sign || any_signs)
    }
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
