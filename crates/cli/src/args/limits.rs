//! The flags that limit a computation.

use super::builder::Builder;
use super::values::{count, seconds};
use clap::Args;
use cpgd::CertifySettings;

/// The most that `--open-boxes` accepts.
const MAX_OPEN_BOXES: u64 = 1 << 30;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop computing after this long, with the best result so far; inf for never [default: 120 with
    /// a certificate, else inf]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<f64>,
    /// The most boxes that a proof examines [default: 100000000]
    #[arg(long, value_name = "N")]
    max_boxes: Option<u64>,
    /// The most boxes that a proof holds at once, which sets its memory [default: 262144]
    #[arg(long, value_name = "N", value_parser = count(MAX_OPEN_BOXES))]
    open_boxes: Option<usize>,
}

impl LimitArgs {
    /// The settings of a proof within these limits, for `gap` or else the default gap.
    pub fn proof(&self, gap: Option<f64>) -> CertifySettings {
        CertifySettings::default()
            .with(gap, CertifySettings::gap)
            .with(self.max_boxes, CertifySettings::max_boxes)
            .with(self.open_boxes, CertifySettings::open_boxes)
    }
}
