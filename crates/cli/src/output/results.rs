//! Delivering a result in each form that was asked for.

use super::destination::Destination;
use crate::{interrupt, text};
use anyhow::{Result, ensure};
use cpgd::Proof;
use std::path::{Path, PathBuf};

/// The outputs of `fit`, `prove`, `solve` and `certify`: a report, a JSON file and a plot, and for
/// a proof the mixture that refutes the model.
pub struct Outputs<'a> {
    inputs: &'a [&'a Path],
    printed: Printed,
    /// Where the JSON is saved. It is never standard output, which `printed` speaks for.
    file: Option<Destination>,
    plot: Option<Destination>,
    better: Option<Destination>,
}

/// What standard output gets.
#[derive(Clone, Copy, PartialEq)]
enum Printed {
    Report,
    Json,
    Plot,
    Better,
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
            better: None,
        })
    }

    /// Checks the output that the flag `--better` asks for too.
    pub fn with_better(mut self, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else {
            return Ok(self);
        };
        let better = Some(Destination::new(path, self.inputs)?);

        let clash = match &better {
            Some(Destination::Stdout) => self.printed != Printed::Report,
            Some(Destination::File(_)) => better == self.file || better == self.plot,
            _ => false,
        };
        ensure!(
            !clash,
            "the better mixture and another output would go to the same place; give --better another name"
        );

        if better == Some(Destination::Stdout) {
            self.printed = Printed::Better;
        }
        Ok(Self { better, ..self })
    }

    /// Tries every output, so that one failure does not lose the result of long work.
    pub fn deliver(
        &self,
        json: &str,
        report: impl FnOnce() -> String,
        plot: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let saved = match &self.file {
            Some(destination) => self.save_json(destination, json),
            None => Ok(()),
        };

        let printed = match self.printed {
            Printed::Report => Destination::Stdout.write_text(&report()),
            Printed::Json => self.save_json(&Destination::Stdout, json),
            Printed::Plot | Printed::Better => Ok(()),
        };

        let drawn = match &self.plot {
            Some(destination) => plot().and_then(|svg| self.save(destination, &svg)),
            None => Ok(()),
        };

        saved.and(printed).and(drawn)
    }

    /// Saves the mixture that refutes the model of a `proof`, if it was asked for and there is one.
    pub fn deliver_better(&self, proof: &Proof) -> Result<()> {
        let Some(destination) = &self.better else {
            return Ok(());
        };
        let below_floor = proof.below_floor.as_ref().map(|below| &below.mixture);
        let Some(better) = proof.better.as_ref().or(below_floor) else {
            text::note("the model is not refuted, so --better writes nothing");
            return Ok(());
        };
        self.save_json(destination, &better.to_json())
    }

    fn save_json(&self, destination: &Destination, json: &str) -> Result<()> {
        if destination.is_terminal() {
            destination.write_text(&text::safe_json(json))
        } else {
            self.save(destination, json)
        }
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
