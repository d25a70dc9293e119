//! The `cpgd` program. It converts and calls: the work is in the library. See docs/cli.md.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod tilt;

mod text;

mod interrupt;

mod args;

mod progress;

mod input;

mod output;

mod diagnostics;
mod verdict;

mod plot;

mod commands;

use args::UsageError;
use clap::Parser;
use commands::Cli;
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = Cli::parse();
    text::set_quiet(cli.quiet);
    interrupt::install();

    let Err(error) = cli.command.run() else {
        return ExitCode::SUCCESS;
    };

    if let Some(usage) = error.downcast_ref::<UsageError>() {
        Cli::exit_with(usage);
    }
    text::error(format_args!("{error:#}"));
    ExitCode::FAILURE
}
