//! The commands, and the flags that several of them share.

use crate::commands::{certify, fit, predict, sample, solve};
use clap::builder::RangedU64ValueParser;
use clap::{Args, CommandFactory, Parser, Subcommand};
use cpgd::CertifySettings;
use cpgd_table::{Decimal, Encoding, Separator};
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

const EXAMPLES: &str = "\
Examples:
  cpgd fit data.csv -o model.json --plot model.svg
  cpgd predict model.json data.csv -o labels.csv
  cpgd sample model.json -n 1000
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --gap 1e-6 -o solution.json
  cpgd certify data.csv solution.json

Results go to standard output, notes and progress to standard error.
Exit status: 0 done (also when stopped at a limit), 1 bad input, 2 bad usage.";

/// Gaussian mixtures with an unknown number of components, by the Beurling-LASSO (BLASSO)
#[derive(Parser)]
#[command(name = "cpgd", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print no notes and no progress bar; warnings and errors remain
    #[arg(short, long, global = true, display_order = 100)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit a mixture to a table, and find its number of components
    Fit(fit::Args),
    /// Give each row's component, membership probabilities and log-density
    Predict(predict::Args),
    /// Draw rows from a model
    Sample(sample::Args),
    /// Solve one BLASSO problem, for a given tau and kappa
    Solve(solve::Args),
    /// Prove how far a BLASSO solution, from any solver, is from the global optimum
    Certify(certify::Args),
}

/// Exits as clap does, for flags of `command` that contradict each other.
pub fn usage_error(command: &str, message: &str) -> ! {
    let mut cli = Cli::command();
    cli.build();
    let mut command = cli.find_subcommand(command).cloned().unwrap_or(cli);
    command
        .error(clap::error::ErrorKind::ArgumentConflict, message)
        .exit()
}

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub struct TableArgs {
    /// The columns to use, by name; put "a name, with a comma" in double quotes [default: the numeric
    /// ones, or those of the model]
    #[arg(long, value_name = "A,B", value_parser = names)]
    columns: Vec<Names>,
    /// A column of row weights; a weight counts copies of its row
    #[arg(long, value_name = "COLUMN")]
    pub weights: Option<String>,
    /// comma, semicolon, tab, pipe, space or none [default: detected]
    #[arg(long, value_name = "NAME")]
    separator: Option<Separator>,
    /// The decimal mark, point or comma; the other may then group thousands [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Such as utf-16le, latin1, windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Encoding>,
    /// The table has a line of column names [default: detected]
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The table has no line of column names
    #[arg(long)]
    no_header: bool,
    /// Threads for reading and computing; the result does not depend on them [default: all cores]
    #[arg(long, value_name = "N", help_heading = None::<&str>)]
    threads: Option<NonZeroUsize>,
}

impl TableArgs {
    pub fn threads(&self) -> usize {
        /// The library uses no more.
        const MOST: usize = 256;
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, |n| n.get().min(MOST))
    }

    /// The reader's options, with a model's `columns` unless the user named others.
    pub fn options(&self, columns: &[String]) -> cpgd_table::Options<'static> {
        let named: Vec<String> = self
            .columns
            .iter()
            .flat_map(|names| names.0.clone())
            .collect();
        cpgd_table::Options {
            columns: if named.is_empty() {
                columns.to_vec()
            } else {
                named
            },
            weights: self.weights.clone(),
            separator: self.separator,
            decimal: self.decimal,
            encoding: self.encoding,
            header: (self.header || self.no_header).then_some(self.header),
            allow_all_missing: !columns.is_empty(),
            cancel: None,
            threads: self.threads(),
        }
    }
}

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
    #[arg(long, value_name = "N", value_parser = count(1 << 30))]
    open_boxes: Option<usize>,
}

impl LimitArgs {
    pub fn proof(&self, gap: Option<f64>) -> CertifySettings {
        CertifySettings::default()
            .with(gap, CertifySettings::gap)
            .with(self.max_boxes, CertifySettings::max_boxes)
            .with(self.open_boxes, CertifySettings::open_boxes)
    }
}

/// Lets a flag that was not given leave the library's default in place.
pub trait Builder: Sized {
    fn with<T>(self, flag: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match flag {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl Builder for CertifySettings {}
impl Builder for cpgd::FitSettings {}
impl Builder for cpgd::SolveSettings {}

#[derive(Clone)]
struct Names(Vec<String>);

fn names(text: &str) -> Result<Names, String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    match reader.records().collect::<Result<Vec<_>, _>>().as_deref() {
        Ok([record]) if record.iter().all(|name| !name.trim().is_empty()) => Ok(Names(
            record.iter().map(|name| name.trim().to_owned()).collect(),
        )),
        _ => Err("expected column names with commas between them".into()),
    }
}

fn number(text: &str, range: RangeInclusive<f64>, expected: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value| range.contains(value))
        .ok_or_else(|| format!("expected {expected}"))
}

pub fn length(text: &str) -> Result<f64, String> {
    number(
        text,
        1e-130..=1e130,
        "a positive number, between 1e-130 and 1e130",
    )
}

pub fn penalty(text: &str) -> Result<f64, String> {
    number(
        text,
        0f64.next_up()..=1e152,
        "a positive number, at most 1e152",
    )
}

pub fn step_size(text: &str) -> Result<f64, String> {
    number(text, 0.0..=f64::MAX, "a finite number that is not negative")
}

pub fn fraction(text: &str) -> Result<f64, String> {
    number(text, 0.0..=1.0, "a number between 0 and 1, such as 1e-6")
}

fn seconds(text: &str) -> Result<f64, String> {
    number(text, 0.0..=f64::INFINITY, "a number of seconds, or inf")
}

pub fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}
