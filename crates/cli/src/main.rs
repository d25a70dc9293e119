//! The `cpgd` program. It converts and calls: the work is in the library. See docs/cli.md.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod diagnostics;
mod input;
mod interrupt;
mod json;
mod output;
mod plot;
mod progress;
mod text;

use args::{Cli, Command};
use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = Cli::parse();
    text::set_quiet(cli.quiet);
    interrupt::install();
    let result = match &cli.command {
        Command::Fit(args) => commands::fit::run(args),
        Command::Solve(args) => commands::solve::run(args),
        Command::Certify(args) => commands::certify::run(args),
        Command::Predict(args) => commands::predict::run(args),
        Command::Sample(args) => commands::sample::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            text::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
