//! The table of the counts.

use super::case::Verdict;
use super::counts::{self, Row, RuledOut};
use crate::text::layout::{self, Column};
use crate::text::number::Direction;

pub fn table(verdict: &Verdict) -> String {
    let rows = counts::rows(verdict.proof);
    let column =
        |heading, cell: &dyn Fn(&Row) -> String| Column::new(heading, rows.iter().map(cell));

    let best = |row: &Row| match row.best_log_likelihood {
        Some(log_likelihood) => verdict.estimate(log_likelihood),
        None => "-".into(),
    };
    let bound = |row: &Row| verdict.bound(row.log_likelihood_bound, Direction::Up);
    let least_bic = |row: &Row| verdict.bound(row.least_bic, Direction::Down);

    layout::table(
        &column("components", &|row| row.counts.label(" or more")),
        &[
            column("best log-likelihood", &best),
            column("proved at most", &bound),
            column("BIC at least", &least_bic),
            column("ruled out", &ruled_out),
        ],
    )
}

fn ruled_out(row: &Row) -> String {
    match row.ruled_out {
        RuledOut::None => "no".into(),
        RuledOut::From(count) => format!("from {count}"),
        RuledOut::Some => "some".into(),
        RuledOut::All => "yes".into(),
    }
}
