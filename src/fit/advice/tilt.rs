//! Columns that are correlated within clusters.
//!
//! A slight tilt shows within each component. A steep one does not, since the fit covers the cluster
//! with a chain of round components. That shows as neighbours which one tilted Gaussian fits as well.

use crate::error::Result;
use crate::fit::prepare::Prepared;
use crate::fit::survey::{Survey, thinned};
use crate::fit::warnings::Warning;
use crate::likelihood::{Components, Scatter, Scatters, Table};
use crate::mixture::Mixture;
use crate::numeric::linalg::cholesky;
use crate::numeric::square;
use crate::numeric::square_matrix::{Square, SquareMut};
use alloc::vec;
use alloc::vec::Vec;
use libm::{log, sqrt};

/// Correlations are looked for in up to this many rows times columns squared, which takes a small
/// share of any fit's time.
const MAX_WORK: usize = 1 << 20;
/// They are not looked for in more columns than axes can be learned for.
const MAX_COLUMNS: usize = 128;
/// A row with less membership than this is left out of a component's correlations.
const LEAST_MEMBERSHIP: f64 = 0.01;
/// A component with fewer rows than this has no correlations worth the name.
const LEAST_ROWS: f64 = 8.0;
/// A correlation within components counts if chance would give it in one table in e to this power.
const SURPRISE: f64 = 11.0;
/// It must also be at least this large, or turning the axes would change nothing that shows.
const LEAST_CORRELATION: f64 = 0.15;
/// One Gaussian for several components is tilted if it has a correlation of at least this.
const STEEP_CORRELATION: f64 = 0.3;
/// Components are tried as one only if they are at least this alike. Equal ones are at 4.3 standard
/// deviations apart, where a valley lies between them.
const LEAST_LIKENESS: f64 = 0.01;

/// Two of the fitted columns.
type Pair = (usize, usize);

/// A warning if some pair of columns is correlated, unless the axes were to be learned anyway.
pub(super) fn correlation(
    prepared: &Prepared,
    survey: &Survey,
    mixture: &Mixture,
) -> Result<Option<Warning>> {
    let d = survey.table.d;
    if prepared.settings.decorrelate || !(2..=MAX_COLUMNS).contains(&d) {
        return Ok(None);
    }

    let table = thinned(&survey.table, MAX_WORK / (d * d))?;
    let mut scatters = Scatters::new(&survey.components, LEAST_MEMBERSHIP)?;
    let memberships = scatters.add(&table)?;
    let squares: f64 = table.weights.iter().map(|weight| weight * weight).sum();
    let rows = Rows {
        table: &table,
        memberships: &memberships,
        parts: &scatters.parts,
        per_weight: table.total() / squares,
    };

    let in_chains = || {
        neighbours(&survey.components, mixture)
            .iter()
            .find_map(|members| rows.tilt_of(members))
    };
    let name = |k: usize| mixture.columns()[prepared.columns[k].index].clone();
    let pair = rows.within_components().or_else(in_chains);
    Ok(pair.map(|(k, l)| Warning::Correlated {
        columns: [name(k), name(l)],
    }))
}

/// Each group of several components, and each component with the one most like it.
fn neighbours(components: &Components, mixture: &Mixture) -> Vec<Vec<usize>> {
    let all = || 0..components.len();
    let members = |group: usize| {
        all()
            .filter(|&j| mixture.groups()[j] == group)
            .collect::<Vec<_>>()
    };
    let mut sets: Vec<Vec<usize>> = (0..mixture.group_count()).map(members).collect();
    sets.retain(|members| members.len() > 1);

    for j in all() {
        let likenesses = all()
            .filter(|&l| l != j)
            .map(|l| (components.likeness(j, l), l));
        if let Some((likeness, l)) = likenesses.max_by(|a, b| a.0.total_cmp(&b.0))
            && likeness > LEAST_LIKENESS
        {
            sets.push([j.min(l), j.max(l)].into());
        }
    }
    sets.sort_unstable();
    sets.dedup();
    sets
}

fn pairs(d: usize) -> impl Iterator<Item = Pair> {
    (0..d).flat_map(move |k| (k + 1..d).map(move |l| (k, l)))
}

fn correlation_of(covariance: Square, (k, l): Pair) -> f64 {
    covariance[(k, l)] / sqrt(covariance[(k, k)]) / sqrt(covariance[(l, l)])
}

/// Some rows, and each component's share of them.
struct Rows<'a> {
    table: &'a Table,
    /// Those of each row in turn.
    memberships: &'a [f64],
    parts: &'a [Scatter],
    /// The independent rows that a unit of weight is worth. Copies of a row are no further evidence.
    per_weight: f64,
}

impl Rows<'_> {
    /// The pair that is most correlated within the components, if chance does not explain it.
    fn within_components(&self) -> Option<Pair> {
        let d = self.table.d;
        let mut evidence = vec![Evidence::default(); pairs(d).count()];
        for part in self.parts {
            let rows = part.count * self.per_weight;
            if rows >= LEAST_ROWS {
                let covariance = part.covariance();
                for (evidence, pair) in evidence.iter_mut().zip(pairs(d)) {
                    evidence.add(rows, correlation_of(Square::new(d, &covariance), pair));
                }
            }
        }

        let surprise = SURPRISE + log(evidence.len() as f64);
        let found = evidence
            .iter()
            .zip(pairs(d))
            .filter(|(evidence, _)| evidence.is_beyond_chance(surprise));
        found
            .max_by(|a, b| a.0.size().total_cmp(&b.0.size()))
            .map(|(_, pair)| pair)
    }

    /// The most correlated pair, if one tilted Gaussian fits the rows of `members` as well as they do.
    fn tilt_of(&self, members: &[usize]) -> Option<Pair> {
        let d = self.table.d;
        let parts = || members.iter().map(|&j| &self.parts[j]);
        if parts().any(|part| part.count * self.per_weight < LEAST_ROWS) {
            return None;
        }

        let joint = Scatter::joined(parts())?;
        let mut covariance = joint.covariance();
        let size = |pair: Pair| correlation_of(Square::new(d, &covariance), pair).abs();
        let pair = pairs(d).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        let is_steep = size(pair) >= STEEP_CORRELATION;

        let mut factor = SquareMut::new(d, &mut covariance);
        if !is_steep || !cholesky(&mut factor) {
            return None;
        }

        // Both log-likelihoods are at their maxima, and lack the same constant.
        let as_one = -joint.count * (0..d).map(|k| log(factor[(k, k)])).sum::<f64>();
        let mut apart = self.entropy(members);
        for part in parts() {
            let log_volume: f64 = part
                .covariance()
                .iter()
                .step_by(d + 1)
                .map(|&variance| 0.5 * log(variance))
                .sum();
            apart += part.count * (log(part.count / joint.count) - log_volume);
        }

        // Akaike's rule: each parameter gains a nat by overfitting.
        let saved = ((members.len() - 1) * (2 * d + 1)) as f64 - pairs(d).count() as f64;
        (self.per_weight * (as_one - apart) + saved > 0.0).then_some(pair)
    }

    /// Σ weight · the entropy of a row's memberships among `members`, in nats.
    fn entropy(&self, members: &[usize]) -> f64 {
        let mut entropy = 0.0;
        for (memberships, weight) in self
            .memberships
            .chunks_exact(self.parts.len())
            .zip(&self.table.weights)
        {
            let shares = || {
                members
                    .iter()
                    .map(|&j| memberships[j])
                    .filter(|&share| share > LEAST_MEMBERSHIP)
            };
            let total: f64 = shares().sum();
            if shares().count() > 1 {
                entropy -= weight
                    * shares()
                        .map(|share| share * log(share / total))
                        .sum::<f64>();
            }
        }
        entropy
    }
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
