//! What a proof of the likelihood says of a model, in words and a table that are true as printed.

mod case;
mod claim;
mod counts;
mod outcome;
mod table;

pub use case::Verdict;
pub use counts::{Row, RuledOut};

impl Verdict<'_> {
    /// Any better mixture, what is proved and what it leaves out, the table of the counts, and the status.
    pub fn report(&self) -> String {
        let mut parts = Vec::from_iter(outcome::refutation(self));
        parts.push(claim::paragraphs(self));
        parts.extend(outcome::below_floor(self));
        parts.push(table::table(self));
        parts.push(outcome::status(self));
        parts.join("\n")
    }

    /// The rows of the table.
    pub fn rows(&self) -> Vec<Row> {
        counts::rows(self.proof)
    }

    /// What is proved and of which mixtures, in two short lines for a plot.
    pub fn captions(&self) -> [String; 2] {
        claim::captions(self)
    }
}
