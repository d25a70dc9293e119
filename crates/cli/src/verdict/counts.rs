//! What a proof says of each number of components.

use crate::args::MAX_COMPONENTS;
use cpgd::{Mixture, Proof};

/// Up to this many counts each have a row.
const MAX_SINGLE_ROWS: usize = 12;
/// With more, only 1 and those this near to the model's count, or to the better mixture's, do.
const NEIGHBOURS: usize = 3;

/// Consecutive numbers of components.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counts {
    pub first: usize,
    /// `None` if they go on without end.
    pub last: Option<usize>,
}

impl Counts {
    /// "3", "3–5", or "3" and then `endless`.
    pub fn label(self, endless: &str) -> String {
        let first = self.first;
        match self.last {
            Some(last) if last == first => first.to_string(),
            Some(last) => format!("{first}–{last}"),
            None => format!("{first}{endless}"),
        }
    }

    /// The counts that are among both.
    fn overlap(self, other: Self) -> Option<Self> {
        let first = self.first.max(other.first);
        let last = self.last.into_iter().chain(other.last).min();
        let is_empty = last.is_some_and(|last| last < first);
        (!is_empty).then_some(Self { first, last })
    }
}

/// What is known of the mixtures of some counts.
pub struct Row {
    pub counts: Counts,
    /// The best that were found, if any was. For several counts they may be of different mixtures.
    pub best_log_likelihood: Option<f64>,
    pub best_bic: Option<f64>,
    /// A proved upper bound.
    pub log_likelihood_bound: f64,
    /// A proved lower bound.
    pub least_bic: f64,
    pub ruled_out: RuledOut,
}

/// The counts of a row that are proved not to match the model's BIC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RuledOut {
    None,
    /// At least this one and all above it.
    From(usize),
    Some,
    All,
}

/// The counts that may match the model's BIC, as ascending runs.
pub fn possible(proof: &Proof) -> Vec<Counts> {
    let run = |counts: &[usize]| {
        let last = counts[counts.len() - 1];
        Counts {
            first: counts[0],
            last: (last < MAX_COMPONENTS).then_some(last),
        }
    };
    let runs = proof.possible_components.chunk_by(|a, b| a + 1 == *b);
    runs.map(run).collect()
}

/// Rows that between them hold every count, ascending. The last has no end.
pub fn rows(proof: &Proof) -> Vec<Row> {
    let possible = possible(proof);
    let row = |counts| row(proof, counts, ruled_out(counts, &possible));
    groups(proof).into_iter().map(row).collect()
}

/// The counts of each row.
fn groups(proof: &Proof) -> Vec<Counts> {
    let listed = proof.best_log_likelihoods.len();
    let better = proof.better.as_ref().map(Mixture::components);
    let stands_alone = |count: usize| {
        let is_near = |other: usize| count.abs_diff(other) <= NEIGHBOURS;
        listed <= MAX_SINGLE_ROWS
            || count == 1
            || is_near(proof.components)
            || better.is_some_and(is_near)
    };

    let mut groups: Vec<Counts> = Vec::new();
    for count in 1..=listed {
        let last = Some(count);
        match groups.last_mut() {
            Some(group) if !stands_alone(group.first) && !stands_alone(count) => group.last = last,
            _ => groups.push(Counts { first: count, last }),
        }
    }

    groups.push(Counts {
        first: listed + 1,
        last: None,
    });
    groups
}

fn row(proof: &Proof, counts: Counts, ruled_out: RuledOut) -> Row {
    // The last bound holds for any count, and allows the least BIC to the first that it is for.
    let members = || counts.first..=counts.last.unwrap_or(counts.first);
    let bound = |count: usize| proof.log_likelihood_bounds[count - 1];
    let best = |count: usize| proof.best_log_likelihood(count);
    let best_bic = |count: usize| Some(proof.bic(count, best(count)?));

    Row {
        counts,
        best_log_likelihood: members().filter_map(best).reduce(f64::max),
        best_bic: members().filter_map(best_bic).reduce(f64::min),
        log_likelihood_bound: members().map(bound).fold(f64::NEG_INFINITY, f64::max),
        least_bic: members()
            .map(|count| proof.least_bic(count).max(proof.bic_lower_bound))
            .fold(f64::INFINITY, f64::min),
        ruled_out,
    }
}

fn ruled_out(counts: Counts, possible: &[Counts]) -> RuledOut {
    let Some(highest) = possible.iter().rev().find_map(|run| run.overlap(counts)) else {
        return RuledOut::All;
    };

    match highest.last {
        _ if highest == counts => RuledOut::None,
        Some(last) if highest.last != counts.last => RuledOut::From(last + 1),
        _ => RuledOut::Some,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_ruled_out_only_where_no_count_is_possible() {
        let counts = |first, last| Counts { first, last };
        let possible = [counts(3, Some(5)), counts(9, Some(20))];

        for (row, expected) in [
            (counts(2, Some(2)), RuledOut::All),
            (counts(6, Some(8)), RuledOut::All),
            (counts(21, None), RuledOut::All),
            (counts(5, Some(5)), RuledOut::None),
            (counts(10, Some(20)), RuledOut::None),
            (counts(4, Some(8)), RuledOut::From(6)),
            (counts(4, None), RuledOut::From(21)),
            (counts(2, Some(4)), RuledOut::Some),
            (counts(4, Some(10)), RuledOut::Some),
        ] {
            assert_eq!(ruled_out(row, &possible), expected, "{row:?}");
        }

        let endless = [counts(3, None)];
        assert_eq!(ruled_out(counts(7, None), &endless), RuledOut::None);
    }
}
