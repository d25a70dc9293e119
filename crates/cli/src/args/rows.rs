//! The flags that say how the rows of a table count in the likelihood.

use clap::{Args, ValueEnum};

/// What to do with a row that lacks some of its cells.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Missing {
    Drop,
    Use,
}

#[derive(Args)]
#[command(next_help_heading = "What the rows mean")]
pub struct RowArgs {
    /// Drop a row that has missing cells, or use the cells that it has [default: drop]
    #[arg(long, value_name = "RULE")]
    pub missing: Option<Missing>,
    /// A column of survey weights, which say how much of a population each row stands for
    #[arg(long, value_name = "COLUMN", conflicts_with = "weights")]
    pub sampling_weights: Option<String>,
}

impl RowArgs {
    /// Adds what these flags ask of the reader.
    pub fn adjust(&self, options: &mut cpgd_table::Options) {
        options.keep_missing = self.missing == Some(Missing::Use);
        if let Some(column) = &self.sampling_weights {
            options.weights = Some(column.clone());
        }
    }
}
