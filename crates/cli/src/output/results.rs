//! Delivering a result in each form that was asked for.

use super::destination::Destination;
use crate::{interrupt, text};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

/// The outputs of `fit`, `solve` and `certify`: a report, a JSON file and a plot.
pub struct Outputs<'a> {
    inputs: &'a [&'a Path],
    printed: Printed,
    /// Where the JSON is saved. It is never standard output, which `printed` speaks for.
    file: Option<Destination>,
    plot: Option<Destination>,
}

/// What standard output gets.
#[derive(Clone, Copy)]
enum Printed {
    Report,
    Json,
    Plot,
}

impl<'a> Outputs<'a> {
    /// Checks the outputs that the flags `--json`, `--output` and `--plot` ask for.
    pub fn new(
        inputs: &'a [&'a Path],
        json: bool,
        file: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<Self> {
        let check = |path: Option<&Path>| match path {
            Some(path) => Destination::new(path, inputs).map(Some),
            None => Ok(None),
        };
        let mut file = check(file)?;
        let plot = check(plot)?;

        // `--output -` is another way to say `--json`.
        let mut prints_json = json;
        if file == Some(Destination::Stdout) {
            prints_json = true;
            file = None;
        }

        let clash = match &plot {
            Some(Destination::Stdout) => prints_json,
            Some(Destination::File(_)) => plot == file,
            _ => false,
        };
        ensure!(
            !clash,
            "the JSON and the plot would go to the same place; give --plot another name"
        );

        let printed = if prints_json {
            Printed::Json
        } else if plot == Some(Destination::Stdout) {
            Printed::Plot
        } else {
            Printed::Report
        };

        Ok(Self {
            inputs,
            printed,
            file,
            plot,
        })
    }

    /// Tries every output, so that one failure does not lose the result of long work.
    pub fn deliver(
        &self,
        json: &str,
        report: impl FnOnce() -> String,
        plot: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let saved = match &self.file {
            Some(destination) => self.save(destination, json),
            None => Ok(()),
        };

        let stdout = Destination::Stdout;
        let printed = match self.printed {
            Printed::Report => stdout.write_text(&report()),
            Printed::Json if stdout.is_terminal() => stdout.write_text(&text::safe_json(json)),
            Printed::Json => stdout.write_text(json),
            Printed::Plot => Ok(()),
        };

        let drawn = match &self.plot {
            Some(destination) => plot().and_then(|svg| self.save(destination, &svg)),
            None => Ok(()),
        };

        saved.and(printed).and(drawn)
    }

    /// The result of an interrupted run does not displace an earlier one, which may be better.
    fn save(&self, destination: &Destination, contents: &str) -> Result<()> {
        let earlier = match destination {
            Destination::File(path) if interrupt::requested() && path.exists() => path,
            _ => return destination.write_text(contents),
        };

        let other = interrupted_name(earlier);
        Destination::new(&other, self.inputs)?.write_text(contents)?;
        text::warning(format_args!(
            "left {} as it was, and wrote {}",
            earlier.display(),
            other.display()
        ));
        Ok(())
    }
}

/// `model.interrupted.json` for `model.json`.
fn interrupted_name(path: &Path) -> PathBuf {
    match path.extension() {
        Some(extension) => path.with_extension(format!("interrupted.{}", extension.display())),
        None => path.with_extension("interrupted"),
    }
}
