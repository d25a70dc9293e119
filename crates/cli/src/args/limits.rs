//! The flags that limit a computation.

use super::builder::Builder;
use super::values::{count, seconds};
use clap::Args;
use cpgd::{CertifySettings, ProveSettings};

/// The default of `--max-boxes` for a proof of the likelihood, whose boxes are its nodes.
const DEFAULT_MAX_NODES: u64 = 10_000_000;
/// Its default for a certificate, which is the library's.
const DEFAULT_MAX_BOXES: u64 = 100_000_000;
/// The most that `--open-boxes` accepts.
const MAX_OPEN_BOXES: u64 = 1 << 30;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop computing after this long, with the best result so far; inf for never [default: 120 with
    /// a proof or a certificate, else inf]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<f64>,
    /// The most boxes or nodes that a proof examines [default: 100000000 boxes, 10000000 nodes]
    #[arg(long, value_name = "N")]
    max_boxes: Option<u64>,
    /// The most boxes or nodes that a proof holds at once, which sets its memory [default: 262144]
    #[arg(long, value_name = "N", value_parser = count(MAX_OPEN_BOXES))]
    open_boxes: Option<usize>,
}

impl LimitArgs {
    /// The settings of a certificate within these limits, for `gap` or else the default gap.
    pub fn certificate(&self, gap: Option<f64>) -> CertifySettings {
        CertifySettings::default()
            .with(gap, CertifySettings::gap)
            .max_boxes(self.max_boxes())
            .with(self.open_boxes, CertifySettings::open_boxes)
    }

    /// The most boxes that it examines.
    pub fn max_boxes(&self) -> u64 {
        self.max_boxes.unwrap_or(DEFAULT_MAX_BOXES)
    }

    /// The settings of a proof of the likelihood within these limits.
    pub fn likelihood_proof(&self) -> ProveSettings {
        ProveSettings::default()
            .max_nodes(self.max_nodes())
            .with(self.open_boxes, ProveSettings::open_nodes)
    }

    /// The most nodes that it examines.
    pub fn max_nodes(&self) -> u64 {
        self.max_boxes.unwrap_or(DEFAULT_MAX_NODES)
    }
}
